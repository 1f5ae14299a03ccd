"""Closed forms of sums and products, and the relations between those that have none."""
