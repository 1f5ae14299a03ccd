"""A sequence of rational numbers that obeys a linear recurrence, and whether it converges."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpq_poly


@dataclass(frozen=True)
class NumberSequence:
    annihilator: fmpq_poly  # monic, in the shift
    start: list[fmpq]  # one term for each degree

    def term(self, n: int) -> fmpq:
        """From the n-th power of the shift modulo the annihilator, by repeated squaring."""
        remainder = fmpq_poly([1])
        for bit in f"{n:b}":
            remainder = (remainder * remainder).left_shift(int(bit)) % self.annihilator
        return sum((c * x for c, x in zip(remainder.coeffs(), self.start)), fmpq(0))

    def over(self, first: fmpq, ratio: fmpq) -> NumberSequence:
        """Its quotients by a geometric sequence."""
        scaled = self.annihilator(fmpq_poly([0, ratio])) / ratio ** len(self.start)
        return NumberSequence(scaled, [x / (first * ratio**n) for n, x in enumerate(self.start)])

    def tends_to(self, limit: fmpq) -> bool:
        gaps = [self.term(n) - limit for n in range(len(self.start) + 1)]
        annihilates_constants = fmpq_poly([-1, 1])
        return NumberSequence(self.annihilator * annihilates_constants, gaps).decays()

    def converges(self) -> bool:
        differences = [self.term(n + 1) - x for n, x in enumerate(self.start)]
        return NumberSequence(self.annihilator, differences).decays()

    def decays(self) -> bool:
        """Whether each root of the least recurrence is inside the unit circle, by the Schur-Cohn test."""
        top = (self.annihilator * fmpq_poly(self.start[::-1])).right_shift(len(self.start))
        least_annihilator = self.annihilator / self.annihilator.gcd(top)
        c = least_annihilator.coeffs()
        while len(c) > 1:
            if abs(c[0]) >= abs(c[-1]):
                return False
            c = [a - c[0] / c[-1] * b for a, b in zip(c, c[::-1])][1:]
        return True
