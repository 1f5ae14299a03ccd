"""Real roots of rational polynomials, isolated and compared exactly."""

from dataclasses import dataclass
from functools import cmp_to_key
from typing import cast

from flint import acb, arb, ctx, fmpq, fmpq_poly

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
        """-1, 0 or 1, as this root is below, at or above the other."""
        if self.index == other.index and self.poly == other.poly:
            return 0
        a, b = self.rational(), other.rational()
        if a is not None and b is not None:
            return -1 if a < b else 1
        bits = 64
        while True:
            mine, theirs = self.ball(bits), other.ball(bits)
            if not mine.overlaps(theirs):
                return -1 if mine < theirs else 1
            bits *= 2


def real_roots(poly: fmpq_poly, low: RealRoot | None = None, high: RealRoot | None = None) -> list[RealRoot]:
    """The distinct roots strictly between the ends, in increasing order."""
    roots = []
    for factor, _ in poly.factor()[1]:
        monic = factor / factor.leading_coefficient()
        count = 1 if monic.degree() == 1 else len(_real_balls(monic))
        roots += [RealRoot(monic, index) for index in range(count)]
    if low is not None:
        roots = [root for root in roots if root.compare(low) > 0]
    if high is not None:
        roots = [root for root in roots if root.compare(high) < 0]
    return sorted(roots, key=cmp_to_key(RealRoot.compare))


def simple_point(low: RealRoot | None, high: RealRoot | None) -> fmpq:
    """A rational with a small denominator strictly between the ends; None is infinite."""
    bits = 64
    if low is None:
        return fmpq(1, 2) if high is None else fmpq(_lower_end(high.ball(bits)).ceil() - 1)
    if high is None:
        return fmpq(_upper_end(low.ball(bits)).floor() + 1)
    while not low.ball(bits) < high.ball(bits):
        bits *= 2
    return _simplest(_upper_end(low.ball(bits)), _lower_end(high.ball(bits)))


def _lower_end(ball: arb) -> fmpq:
    """Exactly. FLINT separates close roots with more bits than were asked, so rounded ends can cross."""
    return to_rational(ball) - to_rational(ball.rad())


def _upper_end(ball: arb) -> fmpq:
    return to_rational(ball) + to_rational(ball.rad())


def _simplest(low: fmpq, high: fmpq) -> fmpq:
    """The continued fraction that the two ends share, with the least last term that falls between them."""
    shared = []
    while True:
        whole = low.floor()
        if whole + 1 < high:
            result = fmpq(whole + 1)
            break
        if low == whole:
            result = whole + fmpq(1, (1 / (high - whole)).floor() + 1)
            break
        shared.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    for whole in reversed(shared):
        result = whole + 1 / result
    return result


def complex_roots(poly: fmpq_poly) -> list[tuple[acb, int]]:
    """A ball around each root, at the working precision, with its multiplicity."""
    return cast(
        "list[tuple[acb, int]]", poly.numer().complex_roots()
    )  # FLINT's stub omits the multiplicities


def _real_balls(poly: fmpq_poly) -> list[arb]:
    # The real roots come first, in order, with an imaginary part that is exactly zero.
    return [root.real for root, _ in complex_roots(poly) if root.imag.is_zero()]
