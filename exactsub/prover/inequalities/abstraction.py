"""Ask z3 about a place, with each atom a real number of which only `atom_facts` are known.

The true values satisfy those facts, so what z3 rules out cannot happen. A point it finds may be spurious.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from flint import fmpq

from exactsub.notation.from_sympy import from_sympy
from exactsub.prover.atoms import Atom, FloorAtom, SymbolAtom
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import Point, value_at
from exactsub.prover.inequalities.atom_facts import facts_about, has_sign, name_of, tangent_facts
from exactsub.prover.inequalities.places import Known, Place
from exactsub.prover.points import choices
from exactsub.support import clock

if TYPE_CHECKING:
    from exactsub.prover.feasibility import Solution

_PATIENCE = 0.8  # seconds, for all the questions that get no answer
_LEAST_SECONDS = 0.06  # for a question after that; most take a few milliseconds
_MAX_TERMS = 600
_MAX_DEGREE = 80
_MAX_BITS = 4000


class Abstraction:
    """It remembers its answers."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self._patience = _PATIENCE
        self._answers: dict[str, Solution] = {}

    def rules_out(
        self, place: Place, *conditions: Known, leads: list[Point] | None = None, with_tangents: bool = False
    ) -> bool:
        """Whether no point of the place meets the conditions. `leads` gains points that might."""
        from exactsub.prover.feasibility import MAX_WHOLE_DEGREE  # z3 is slow to load

        if not all(map(_is_small, conditions)):
            return False
        known = [*filter(_is_small, place.known), *conditions]
        variables = place.reachable(*(value for value, _ in known))
        facts = [*facts_about(place, variables), *(has_sign(*condition) for condition in known)]
        if with_tangents:
            facts += tangent_facts(place, variables)
        whole = [n for n in variables if _is_whole(place.algebra.atoms[n])]
        solution = self._solved(_script(place, variables, facts), whole=False)
        is_fractional = any(solution.values.get(name_of(n), fmpq(0)).q != 1 for n in whole)
        if is_fractional and all(value.num.total_degree() <= MAX_WHOLE_DEGREE for value, _ in known):
            ties = [f"(= {name_of(n)} (to_real whole{n}))" for n in whole]
            integers = "".join(f"(declare-const whole{n} Int)\n" for n in whole)
            solution = self._solved(integers + _script(place, variables, [*facts, *ties]), whole=True)
        if leads is not None and solution.values:
            leads += _points(place, variables, solution)
        return solution.is_impossible

    def _solved(self, script: str, *, whole: bool) -> "Solution":
        from exactsub.prover.feasibility import solve  # z3 is slow to load

        if script not in self._answers:
            start = clock.now()
            seconds = min(self._deadline - start, max(self._patience, _LEAST_SECONDS))
            self._answers[script] = solution = solve(script, seconds, whole=whole)
            if not solution.is_impossible and not solution.values:
                self._patience -= clock.now() - start
        return self._answers[script]


def _is_whole(atom: Atom) -> bool:
    return isinstance(atom, FloorAtom) or (isinstance(atom, SymbolAtom) and atom.whole)


def _is_small(known: Known) -> bool:
    poly = known.value.num
    has_short_numbers = all(c.height_bits() < _MAX_BITS for c in poly.coeffs())
    return len(poly) <= _MAX_TERMS and poly.total_degree() <= _MAX_DEGREE and has_short_numbers


def _script(place: Place, variables: Sequence[int], facts: Sequence[str]) -> str:
    """A variable that is a power of its own root is written as that, which leaves z3 fewer unknowns."""
    algebra = place.algebra
    definitions: dict[int, str] = {}
    for root in variables:
        if relation := algebra.atoms[root].relation:
            for n in relation.value.variables():
                if relation.value == algebra.generators[n] and not algebra.atoms[n].whole:
                    definitions.setdefault(n, f"(* {' '.join([name_of(root)] * relation.order)})")
    lines = [f"(declare-const {name_of(n)} Real)" for n in variables if n not in definitions]
    # A root is a later atom than its power.
    lines += [
        f"(define-fun {name_of(n)} () Real {definitions[n]})" for n in sorted(definitions, reverse=True)
    ]
    return "\n".join([*lines, *(f"(assert {fact})" for fact in facts)])


def _points(place: Place, variables: Sequence[int], solution: "Solution") -> list[Point]:
    """The solution in the domain's own letters, if they are rational there."""
    algebra = place.algebra
    values = {n: solution.values[name_of(n)] for n in variables if name_of(n) in solution.values}
    for root in reversed(variables):
        if root in values and (relation := algebra.atoms[root].relation):
            for n in relation.value.variables() - set(values):
                values[n] = values[root] ** relation.order
    point = {name: choices(span)[0] for name, span in place.ranges.items()}
    point |= {str(algebra.atoms[n].meaning): x for n, x in values.items() if algebra.is_symbol(n)}
    with suppress(NoValue, Unknown):
        for symbol, formula in reversed(place.region.fixed):
            value = value_at(from_sympy(formula), point)
            if not isinstance(value, fmpq):
                return []
            point[symbol.name] = value
        return [point]
    return []
