"""The constants of an expansion. They are kept as formulas, since equal balls never surely cancel."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from flint import arb, fmpq, fmpz

from exactsub.prover.evaluator import reals
from exactsub.prover.evaluator.reals import Real, Unknown

_MAX_FACTORED_BITS = 80
_MAX_EXPANDED_POWER = 8


@dataclass(frozen=True)
class Atom:
    """A real number. Two with the same `meaning` are the same number."""

    meaning: Hashable
    ball: arb = field(compare=False)
    prime: fmpq | None = field(default=None, compare=False)  # if it is that prime
    log: Scalar | None = field(default=None, compare=False)  # if it was made as an exponential
    exp: Scalar | None = field(default=None, compare=False)  # if it was made as a logarithm


Powers: TypeAlias = frozenset[tuple[Atom, fmpq]]
_NO_POWERS: Powers = frozenset()


class Scalar:
    """A sum of rationals times powers of atoms. Only a positive atom has a power that is not whole."""

    def __init__(self, terms: Iterable[tuple[Powers, fmpq]]) -> None:
        total: dict[Powers, fmpq] = {}
        for powers, c in terms:
            total[powers] = total[powers] + c if powers in total else c
        self._terms = {powers: c for powers, c in total.items() if c}

    @classmethod
    def of(cls, x: fmpq | int) -> Scalar:
        return cls([(_NO_POWERS, fmpq(x))])

    @classmethod
    def named(cls, meaning: Hashable, value: Real) -> Scalar:
        if isinstance(value, fmpq):
            return cls.of(value)
        return -_power_of(Atom(("minus", meaning), -value)) if value < 0 else _power_of(Atom(meaning, value))

    def __eq__(self, other: object) -> bool:
        """Whether they are written alike, which is more than being equal."""
        return isinstance(other, Scalar) and self._terms == other._terms

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __add__(self, other: Scalar) -> Scalar:
        return Scalar([*self._terms.items(), *other._terms.items()])

    def __neg__(self) -> Scalar:
        return self.scaled(fmpq(-1))

    def __mul__(self, other: Scalar) -> Scalar:
        pairs = ((a, x, b, y) for a, x in self._terms.items() for b, y in other._terms.items())
        return Scalar(_term([*a, *b], x * y) if a and b else (a or b, x * y) for a, x, b, y in pairs)

    def scaled(self, factor: fmpq) -> Scalar:
        return Scalar((powers, c * factor) for powers, c in self._terms.items())

    @cached_property
    def value(self) -> Real:
        total: Real = fmpq(0)
        for powers, c in self._terms.items():
            term: Real = c
            for atom, exponent in powers:
                term *= reals.power(atom.ball, exponent)
            total += term
        return total

    @property
    def sign(self) -> int:
        return reals.sign(self.value)

    @property
    def rational(self) -> fmpq | None:
        return self.value if isinstance(self.value, fmpq) else None

    def power(self, exponent: fmpq) -> Scalar:
        value = reals.power(self.value, exponent)  # which also shows that there is one
        if isinstance(value, fmpq):
            return Scalar.of(value)
        if exponent.q == 1 and 0 < exponent <= _MAX_EXPANDED_POWER:
            return self * self.power(exponent - 1)
        if self.sign < 0:
            return (-self).power(exponent).scaled(fmpq(-1 if exponent.p % 2 else 1))
        return Scalar([_term(((atom, n * exponent) for atom, n in self._factors()), fmpq(1))])

    def log(self) -> Scalar:
        reals.log(self.value)  # to show that there is one
        return sum((_log_of(atom).scaled(n) for atom, n in self._factors()), ZERO)

    def exp(self) -> Scalar:
        result = ONE
        for powers, c in self._terms.items():
            result *= _exp_of(powers).power(c)
        return result

    def through(self, function: Callable[[Real], Real]) -> Scalar:
        return Scalar.named((function, self), function(self.value))

    def _factors(self) -> list[tuple[Atom, fmpq]]:
        """A positive scalar as a product of powers of positive atoms."""
        if not self.value > 0:
            raise Unknown
        if len(self._terms) == 1:
            ((powers, c),) = self._terms.items()
            if c.height_bits() <= _MAX_FACTORED_BITS and all(atom.ball > 0 for atom, _ in powers):
                return [*powers, *_primes(c.p, 1), *_primes(c.q, -1)]
        return [(Atom(self, arb(self.value)), fmpq(1))]


ZERO = Scalar.of(0)
ONE = Scalar.of(1)


def _power_of(atom: Atom) -> Scalar:
    return Scalar([_term([(atom, fmpq(1))], fmpq(1))])


def _primes(n: fmpz, sign: int) -> list[tuple[Atom, fmpq]]:
    return [(Atom(int(p), arb(p), prime=fmpq(p)), fmpq(sign * count)) for p, count in n.factor()]


def _term(factors: Iterable[tuple[Atom, fmpq]], c: fmpq) -> tuple[Powers, fmpq]:
    """The whole part of a prime's power goes into the rational, so that sqrt(2) sqrt(2) is 2."""
    exponents: dict[Atom, fmpq] = {}
    for atom, n in factors:
        exponents[atom] = exponents.get(atom, 0) + n
    for atom, n in exponents.items():
        if atom.prime and isinstance(whole := reals.integer_power(atom.prime, int(n.floor())), fmpq):
            c *= whole
            exponents[atom] = n - n.floor()
    return frozenset((atom, n) for atom, n in exponents.items() if n), c


def _log_of(atom: Atom) -> Scalar:
    if atom.log is not None:
        return atom.log
    return _power_of(Atom((reals.log, atom), arb(reals.log(atom.ball)), exp=_power_of(atom)))


def _exp_of(powers: Powers) -> Scalar:
    exponent = Scalar([(powers, fmpq(1))])
    if len(powers) == 1:
        ((atom, n),) = powers
        if n == 1 and atom.exp is not None:
            return atom.exp
    return _power_of(Atom((reals.exp, exponent), arb(reals.exp(exponent.value)), log=exponent))
