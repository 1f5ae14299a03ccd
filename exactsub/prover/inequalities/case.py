"""A goal within one region, in normal form: what each rule works on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.tree import Node
from exactsub.prover.atoms import PowerAtom, Value
from exactsub.prover.inequalities.abstraction import Abstraction
from exactsub.prover.inequalities.goals import Goal, sign_claim
from exactsub.prover.inequalities.places import Known, Place
from exactsub.prover.obstacles import DividesByZero, Undecidable
from exactsub.prover.summation.relating import related

_LONGEST_SHOWN = 60  # terms


@dataclass(frozen=True)
class Case:
    """To show: `value` is at least 0 in the place, or above 0 if `strict`. It is enough that `core` is."""

    place: Place
    value: Value
    core: Value  # a polynomial: the factors whose signs are not plain
    strict: bool
    plain: tuple[tuple[Value, str], ...] = ()  # the other factors, each with > or >= for its sign

    @property
    def is_short(self) -> bool:
        """Whether a step of the proof can show it."""
        return len(self.value.num) + len(self.value.den) <= _LONGEST_SHOWN

    def goal(self, gap: Node) -> Goal:
        return Goal(gap, self.place.domain, self.strict)

    def strictness_of_two(self) -> list[tuple[bool, bool]]:
        """The ways to ask for two goals, of which one must be strict if this is."""
        return [(True, False), (False, True)] if self.strict else [(False, False)]

    def claim(self, value: Value) -> Node:
        return sign_claim(self.place.written(value), strict=self.strict)


def everywhere_value(place: Place, node: Node, solver: Abstraction) -> Value:
    """The normal form, once it is seen that it and the formula have the same value at every point.

    An identity may pass over the zeros of a divisor, by continuity. A strict inequality may fail just there,
    so each zero becomes a region of its own.
    """
    algebra = place.algebra
    algebra.allows_generic = False
    value, divisors = place.normaliser.side(node)
    value = related(place.normaliser, value)
    if algebra.doubts:
        raise Undecidable(f"it is not ruled out that {algebra.doubts[0]}")
    if _vanishes(place, list(divisors), solver):
        raise DividesByZero
    value = algebra.reduced(value)
    if _vanishes(place, place.denominators(value), solver):
        raise Undecidable("a denominator may vanish")
    return value


def _vanishes(place: Place, polynomials: Sequence[fmpq_mpoly], solver: Abstraction) -> bool:
    """Whether one of them is zero throughout. If not, then none has a zero."""
    algebra = place.algebra
    for polynomial in polynomials:
        for irreducible, _ in algebra.factors(RationalFunction(polynomial))[1]:
            factor = RationalFunction(irreducible)
            if place.sign(factor):
                continue
            _split_powers_at_one(place, factor)
            is_mixed = len(place.reachable(factor)) > 1
            if is_mixed and solver.rules_out(place, Known(factor, "==")):
                continue
            if algebra.sign(factor) == 0:
                return True
    return False


def _split_powers_at_one(place: Place, value: Value) -> None:
    """The cases t < 0, t = 0 and t > 0 are more useful than those of the sign of e^t - 1."""
    algebra = place.algebra
    for n in sorted(value.variables()):
        atom = algebra.atoms[n]
        if isinstance(atom, PowerAtom) and atom.exponent.variables():
            with suppress(Undecidable):
                algebra.sign(atom.exponent if atom.base is None else atom.exponent * (atom.base - 1))
