"""Limits, from asymptotic expansions of the normal form."""
