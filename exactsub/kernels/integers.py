"""Big integers: printing, reading and reducing them without Python's quadratic routines."""

from functools import lru_cache

import gmpy2
from flint import fmpz


def integer_text(number: int) -> str:
    return str(gmpy2.mpz(number))


def read_integer(text: str) -> int:
    return int(gmpy2.mpz(text, 10))


def lowest_terms(numerator: fmpz, denominator: fmpz, radical: int) -> tuple[int, int]:
    """Reduce a fraction when every prime of its denominator divides `radical`.

    A gcd against a small power of the radical takes linear time, unlike a gcd of the two.
    """
    if not numerator:
        return 0, 1
    probe = fmpz(radical) ** 8
    while True:
        common = (numerator % probe).gcd(probe)
        if common != 1:
            common = (denominator % common).gcd(common)
        if common == 1:
            return int(numerator), int(denominator)
        numerator, denominator = numerator // common, denominator // common
        probe = probe * probe


@lru_cache(maxsize=1 << 16)
def factorisation(number: int) -> tuple[tuple[int, int], ...]:
    """(factor, exponent) pairs. Above 2**100 a factor may be composite, since factoring gets slow."""
    value = fmpz(number)
    factors = value.factor() if value.bit_length() <= 100 else value.factor_smooth(15)
    return tuple((int(factor), int(exponent)) for factor, exponent in factors)
