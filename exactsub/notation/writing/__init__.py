"""Formulas as text, code and LaTeX."""
