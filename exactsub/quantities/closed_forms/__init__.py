"""Solve recurrences and polynomials, and write the solutions compactly."""
