"""When an exact value may be rounded, and what to tell the user when it may not."""

import sympy as sp

from exactsub.notation.numbers import approximate
from exactsub.notation.symbols import GENERATING_NAMES
from exactsub.support.errors import InvalidInput

ROOT_DIGITS = 15  # for what is known only as digits, when the user names no number of them


def rounded(value: sp.Expr, digits: int) -> sp.Expr:
    """Certified digits. Infinity stays as it is, and a formula with symbols left is refused."""
    if value in (sp.oo, -sp.oo):
        return value
    if value.free_symbols:
        name = min(map(str, value.free_symbols))
        fix = "use distribution for its coefficients" if name in GENERATING_NAMES else f"give -{name}"
        raise InvalidInput(f"--digits needs a number, and this depends on {name}; {fix}")
    return approximate(value, digits)
