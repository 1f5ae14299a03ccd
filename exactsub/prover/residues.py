"""Cases by the remainder of a whole symbol, which take the fractions out of a polynomial's coefficients."""

import math

from exactsub.kernels.integers import factorisation
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.obstacles import Split

_MAX_MODULUS = 60


def split_by_residues(algebra: Algebra, value: Value) -> None:
    """Raise `Split` for a polynomial in the region's whole symbols, until only its constant is a fraction."""
    region = algebra.region
    if not value.den.is_one() or not all(algebra.atoms[n].meaning in region.lower for n in value.variables()):
        return
    fractional = [(degrees, c) for degrees, c in value.num.terms() if any(degrees) and c.q != 1]
    if not fractional or math.lcm(*(int(c.q) for _, c in fractional)) > _MAX_MODULUS:
        return
    degrees, coefficient = fractional[0]
    symbol = min(algebra.symbols({n for n, degree in enumerate(degrees) if degree}), key=str)
    prime, _ = factorisation(int(coefficient.q))[0]
    raise Split(lambda: region.split_residues(symbol, prime), {symbol}, modulus=prime)
