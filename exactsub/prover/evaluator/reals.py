"""Real numbers: exact rationals where that is easy, and otherwise balls that hold the true value."""

from enum import Enum, StrEnum
from typing import TypeAlias

from flint import arb, fmpq, fmpz

from exactsub.kernels.balls import ball_power

Real: TypeAlias = fmpq | arb
_MAX_EXACT_BITS = 4_000_000
_MAX_RUNNING_BITS = _MAX_EXACT_BITS // 20  # of a sum or product that is still growing
_MAX_EXACT_FACTORIAL = 100_000
_MAX_EXPONENT_BITS = 64
_MAX_FLOOR = 2**4096  # FLINT aborts the process if it cannot write an integer out


class Cause(StrEnum):
    DIVISION = "divides by zero"
    NOT_REAL = "is not a real number"
    DIVERGENCE = "has a sum that diverges"
    NO_CASE = "has no case"
    NO_LIMIT = "has a limit that does not exist"
    INFINITE_LIMIT = "has a limit that is infinite"


class Infinity(Enum):
    """Its value is its sign."""

    PLUS = 1
    MINUS = -1


class NoValue(Exception):
    """The formula certainly has no value here."""

    def __init__(self, cause: Cause) -> None:
        super().__init__(cause)
        self.cause = cause


class Diverges(NoValue):
    """A series certainly diverges: to `towards`, if that is known. Its terms from `start` on have values."""

    def __init__(self, start: int, towards: Infinity | None) -> None:
        super().__init__(Cause.DIVERGENCE)
        self.start = start
        self.towards = towards


class Unknown(Exception):
    """The value, or whether there is one, could not be found."""


class TooShort(Unknown):
    """A longer expansion may tell."""


def sign(x: Real) -> int:
    if x > 0:
        return 1
    if x < 0:
        return -1
    if isinstance(x, arb) and not x.is_zero():
        raise Unknown
    return 0


def whole(x: object) -> int | None:
    """The integer that x is known to be."""
    return int(x.p) if isinstance(x, fmpq) and x.q == 1 else None


def finite(x: arb) -> arb:
    if not x.is_finite():
        raise Unknown
    return x


def absolute(x: Real) -> Real:
    return x.__abs__()  # mypy would widen the type of abs(x) to FLINT's base class


def floor(x: Real) -> fmpq:
    if isinstance(x, fmpq):
        return fmpq(x.floor())
    if not abs(x) < _MAX_FLOOR or (n := x.floor().unique_fmpz()) is None:
        raise Unknown
    return fmpq(n)


def inverse(x: Real) -> Real:
    if not sign(x):
        raise NoValue(Cause.DIVISION)
    return 1 / x


def integer_power(x: Real, n: int) -> Real:
    if n == 0:
        return fmpq(1)
    if n < 0:
        return integer_power(inverse(x), -n)
    if isinstance(x, fmpq) and x.height_bits() <= 1:  # it is -1, 0 or 1
        return x if n % 2 else abs(x)
    if n.bit_length() > _MAX_EXPONENT_BITS:
        raise Unknown
    if isinstance(x, fmpq) and x.height_bits() * n <= _MAX_EXACT_BITS:
        return x**n
    return finite(ball_power(arb(x), n))


def power(x: Real, exponent: Real) -> Real:
    if (n := whole(exponent)) is not None:
        return integer_power(x, n)
    if sign(x) < 0:
        may_be_whole = isinstance(exponent, arb) and exponent.contains_integer()
        raise Unknown if may_be_whole else NoValue(Cause.NOT_REAL)
    if not sign(x):
        return integer_power(fmpq(0), sign(exponent))
    if isinstance(x, fmpq) and isinstance(exponent, fmpq):
        root = _rational_root(x, exponent.q)
        if root is not None:
            return integer_power(root, int(exponent.p))
    return exp(exponent * log(x))


def _rational_root(x: fmpq, order: fmpz) -> fmpq | None:
    """For a positive x. No root is sought of an order that is too high for its size."""
    if order >= x.height_bits() + 2:
        return None
    root = fmpq(x.p.root(int(order)), x.q.root(int(order)))
    return root if root**order == x else None


def exp(x: Real) -> Real:
    return fmpq(1) if x == 0 else finite(arb(x).exp())


def log(x: Real) -> Real:
    if sign(x) <= 0:
        raise NoValue(Cause.NOT_REAL)
    return fmpq(0) if x == 1 else finite(arb(x).log())


def whole_factorial(n: int) -> fmpz:
    return fmpz.fac_ui(n)  # type: ignore[arg-type]  # FLINT's stub misses that the method is static


def factorial(x: Real) -> Real:
    n = whole(x)
    if n is not None and n < 0:
        raise NoValue(Cause.NOT_REAL)
    if n is not None and n <= _MAX_EXACT_FACTORIAL:
        return fmpq(whole_factorial(n))
    return finite(arb(x + 1).gamma())


def extreme(a: Real, b: Real, *, greatest: bool) -> Real:
    """The greater or the lesser. Balls that overlap are in neither order."""
    if a >= b:
        return a if greatest else b
    if a <= b:
        return b if greatest else a
    return arb(a).max(arb(b)) if greatest else arb(a).min(arb(b))


def lightened(x: Real) -> Real:
    """A long sum of fractions grows too large to keep exact."""
    return arb(x) if isinstance(x, fmpq) and x.height_bits() > _MAX_RUNNING_BITS else x
