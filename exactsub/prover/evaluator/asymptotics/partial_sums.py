"""Long sums of a term that is a series in powers of 1/j, such as the harmonic numbers."""

from dataclasses import dataclass

from flint import arb, fmpq

from exactsub.notation import tree
from exactsub.prover.evaluator import jets, reals, slow_tails
from exactsub.prover.evaluator.asymptotics.expansions import Arithmetic, Expansion
from exactsub.prover.evaluator.asymptotics.scalars import Scalar
from exactsub.prover.evaluator.inverse_powers import InversePowers
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.surroundings import Surroundings


@dataclass(frozen=True)
class PartialSums:
    """The terms from `start` up to z - 1 add up to a constant less `tail(z)`, even if the series diverges."""

    series: tree.Sum
    start: int
    parts: list[InversePowers]
    around: Surroundings

    @classmethod
    def of(cls, series: tree.Sum, low: int, around: Surroundings) -> "PartialSums":
        for start, parts in slow_tails.expansions(series, low, around.value, around.budget):
            if all(part.is_power and len(part.coefficients) - part.degree > 1 for part in parts):
                return cls(series, start, parts, around)
        raise Unknown

    def constant(self) -> Scalar:
        """That for the series' own lower limit. It is the sum, if there is one."""
        head = tree.Sum(self.series.body, self.series.index, self.series.low, tree.number(self.start - 1))
        try:
            total = arb(jets.constant_term(self.around.value(head)))
        except NoValue:
            raise Unknown from None
        start = arb(self.start)
        for part in self.parts:
            for n, c in enumerate(part.coefficients):
                s = n - part.degree
                total += c * (-start.digamma() if s == 1 else arb(s).zeta(start))
            remainder = part.rest * arb(len(part.coefficients) - part.degree).zeta(start)
            total += arb(0, remainder.abs_upper())
        return Scalar.named(self.series, reals.finite(total))

    def tail(self, z: Expansion, do: Arithmetic) -> Expansion:
        """For a z that tends to infinity."""
        pieces = []
        for part in self.parts:
            known = part.coefficients[: do.length]
            for n, c in enumerate(known):
                weight = Scalar.named((self.series, part.degree - n, part.kind), c)
                pieces.append(do.multiply(Expansion.of(weight), _hurwitz(n - part.degree, z, do)))
            # What is left out is O(j^-s). Its sum is within O(z^(1 - s)) of a constant, unless s is 1.
            s = len(known) - part.degree
            left_out = do.log(z) if s == 1 else do.power(z, 1 - s)
            pieces.append(Expansion((), left_out.size))
        return do.add(*pieces)


def _hurwitz(s: fmpq, z: Expansion, do: Arithmetic) -> Expansion:
    """zeta(s, z) by Euler and Maclaurin, and minus the digamma function for s = 1."""

    def correction(n: int) -> fmpq:
        rising = fmpq(1)
        for step in range(n):
            rising *= s + step
        return fmpq.bernoulli(n + 1) * rising / reals.whole_factorial(n + 1) if n else fmpq(1, 2)

    integral = -do.log(z) if s == 1 else do.power(z, 1 - s).scaled(Scalar.of(1 / (s - 1)))
    return do.add(integral, do.multiply(do.power(z, -s), do.composed(do.power(z, fmpq(-1)), correction)))
