"""The positive root of w + w^2 + ... + w^n = r, in real radicals, for n up to 4."""

import sympy as sp


def geometric_root(degree: int, r: sp.Expr) -> sp.Expr:
    """For r >= 0. Every radicand is positive there, so no branch has to be chosen."""
    if degree == 1:
        return r
    if degree == 2:
        return (sp.sqrt(sp.together(1 + 4 * r)) - 1) / 2
    y = sp.Dummy()
    shift = sp.Rational(1, degree)
    depressed = sp.Poly(sum((y - shift) ** n for n in range(1, degree + 1)), y).all_coeffs()
    if degree == 3:
        return _cardano(depressed[2], depressed[3] - r) - shift
    # Ferrari: y^4 + a y^2 + b y + c splits into two real quadratics, and with b > 0 this one has the roots.
    a, b, c = depressed[2], depressed[3], depressed[4] - r
    square = _cardano(-(a**2) / 3 - 4 * c, -2 * a**3 / 27 + 8 * a * c / 3 - b**2) - 2 * a / 3
    return (sp.sqrt(2 * b / sp.sqrt(square) - square - 2 * a) - sp.sqrt(square)) / 2 - shift


def _cardano(linear: sp.Expr, constant: sp.Expr) -> sp.Expr:
    """The one real root of t^3 + linear t + constant, where linear > 0."""
    u = sp.cbrt(sp.factor(-constant / 2) + sp.sqrt(sp.factor(constant**2 / 4 + linear**3 / 27)))
    return u - sp.factor(linear / 3) / u
