"""FLINT, GMP, mpmath and numpy arithmetic. Nothing here imports sympy."""
