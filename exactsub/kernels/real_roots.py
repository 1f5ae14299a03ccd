"""Real roots of rational polynomials, isolated and compared exactly."""

from dataclasses import dataclass
from functools import cmp_to_key

from flint import arb, ctx, fmpq, fmpq_poly

from exactsub.kernels.balls import to_rational


@dataclass(frozen=True)
class RealRoot:
    """Real root number `index`, from the left, of a monic irreducible polynomial."""

    poly: fmpq_poly
    index: int = 0

    @classmethod
    def at(cls, value: fmpq | int) -> "RealRoot":
        return cls(fmpq_poly([-value, 1]))

    def rational(self) -> fmpq | None:
        return -self.poly[0] if self.poly.degree() == 1 else None

    def ball(self, bits: int) -> arb:
        with ctx.workprec(bits):
            value = self.rational()
            return _real_balls(self.poly)[self.index] if value is None else arb(value)

    def compare(self, other: "RealRoot") -> int:
        if self.index == other.index and self.poly == other.poly:
            return 0
        if (a := self.rational()) is not None and (b := other.rational()) is not None:
            return -1 if a < b else 1
        bits = 64
        while (mine := self.ball(bits)).overlaps(theirs := other.ball(bits)):
            bits *= 2
        return -1 if mine < theirs else 1


def real_roots(poly: fmpq_poly, low: RealRoot | None = None, high: RealRoot | None = None) -> list[RealRoot]:
    """The distinct roots strictly between the ends, in increasing order."""
    roots = []
    for factor, _ in poly.factor()[1]:
        monic = factor / factor.leading_coefficient()
        count = 1 if monic.degree() == 1 else len(_real_balls(monic))
        roots += [RealRoot(monic, index) for index in range(count)]
    inside = [
        root
        for root in roots
        if (low is None or root.compare(low) > 0) and (high is None or root.compare(high) < 0)
    ]
    return sorted(inside, key=cmp_to_key(RealRoot.compare))


def simple_point(low: RealRoot | None, high: RealRoot | None) -> fmpq:
    """A rational with a small denominator strictly between the ends; None is infinite."""
    if low is None or high is None:
        if low is not None:
            return fmpq(_ends(low.ball(64))[1].floor() + 1)
        return fmpq(1, 2) if high is None else fmpq(_ends(high.ball(64))[0].ceil() - 1)
    bits = 64
    while not low.ball(bits) < high.ball(bits):
        bits *= 2
    return _simplest(_ends(low.ball(bits))[1], _ends(high.ball(bits))[0])


def _ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Exactly. FLINT separates close roots with more bits than were asked, so rounded ends can cross."""
    middle, radius = to_rational(ball), to_rational(ball.rad())
    return middle - radius, middle + radius


def _simplest(low: fmpq, high: fmpq) -> fmpq:
    """By continued fractions."""
    wholes = []
    while True:
        whole = low.floor()
        if whole + 1 < high or low == whole:
            result = (
                fmpq(whole + 1) if whole + 1 < high else whole + fmpq(1, (1 / (high - whole)).floor() + 1)
            )
            break
        wholes.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result


def _real_balls(poly: fmpq_poly) -> list[arb]:
    # FLINT lists the real roots first, in order, with an imaginary part that is exactly zero.
    return [root.real for root, _ in poly.numer().complex_roots() if root.imag.is_zero()]
