"""Formula text to sympy, and sympy to text."""
