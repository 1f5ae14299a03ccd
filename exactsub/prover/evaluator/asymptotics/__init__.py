"""Limits, from the first terms of an asymptotic expansion in a variable x that grows without bound."""
