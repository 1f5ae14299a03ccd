"""Induction on a whole letter n: D(n + 1) >= c D(n) with c >= 0 carries the sign of D from its first values.

The multiplier c is chosen to cancel one power, factorial or sum. Any choice is safe.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.atoms import Atom, LogAtom, PowerAtom, RangeAtom, Value
from exactsub.prover.inequalities.case import Case
from exactsub.prover.inequalities.goals import Goal, Proof, Showing
from exactsub.prover.inequalities.places import SETBACKS, Place
from exactsub.prover.inequalities.probes import failures
from exactsub.prover.inequalities.rays import Ray, rays, with_letter_at
from exactsub.prover.proof_steps import StepKind
from exactsub.prover.summation.relating import related

_MAX_BASE_CASES = 4
_MAX_NUMERIC_BASE_CASES = 64  # with no other letter
_MAX_MULTIPLIERS = 4


def by_induction(case: Case, show: Showing) -> Proof | None:
    place = case.place
    for letter in place.letters(case.core):
        if letter not in place.region.lower or not _has_growing_atom(place, case.core, letter):
            continue
        # The value reads better than its core, but a factor that vanishes would spoil the multipliers.
        value = case.value if place.sign(case.value / case.core) else case.core
        for multiplier in _multipliers(place, value, letter):
            for ray in rays(place, letter, 1):
                if proof := _induction(case, value, multiplier, ray, show):
                    return proof
    return None


def _has_growing_atom(place: Place, value: Value, letter: sp.Symbol) -> bool:
    """Whether a step can cancel one of its atoms. It cannot cancel log n, a root or n^n."""

    def grows(atom: Atom) -> bool:
        if isinstance(atom, LogAtom):
            return _has_growing_atom(place, atom.argument, letter)
        return not (isinstance(atom, PowerAtom) and atom.base is not None and place.varies(atom.base, letter))

    return any(grows(place.algebra.atoms[n]) for n in place.atoms_with(value, letter))


def _multipliers(place: Place, value: Value, letter: sp.Symbol) -> list[Value]:
    """The ratio of each term to its predecessor, if that is simple; the simplest come first."""
    algebra = place.algebra
    ratios = []
    for term in _terms(place, value, letter):
        with suppress(*SETBACKS):
            following = place.normaliser.substituted(term, letter, algebra.symbol(letter) + 1)
            ratio = algebra.reduced(related(place.normaliser, following / term))
            if _is_simple(place, ratio, letter):
                ratios.append(ratio)
    ratios.sort(key=lambda ratio: (ratio == 1, place.varies(ratio, letter), len(ratio.num) + len(ratio.den)))
    return list(dict.fromkeys(ratios))[:_MAX_MULTIPLIERS] or [algebra.one]


def _is_simple(place: Place, value: Value, letter: sp.Symbol) -> bool:
    """Whether the letter stands in no atom but roots and powers such as 2^n."""
    atoms = (place.algebra.atoms[n] for n in place.atoms_with(value, letter))
    return all(isinstance(x, PowerAtom) and not _is_tower(place, x, letter) for x in atoms)


def _is_tower(place: Place, atom: PowerAtom, letter: sp.Symbol) -> bool:
    return atom.base is not None and place.varies(atom.base, letter) and place.varies(atom.exponent, letter)


def _terms(place: Place, value: Value, letter: sp.Symbol) -> Iterator[Value]:
    """By the atoms that vary. A sum or logarithm is left out of its term, since it cancels by subtraction."""
    algebra = place.algebra
    varying = place.atoms_with(value, letter)
    for degrees, coefficient in RationalFunction(value.num).by_powers(varying).items():
        term = coefficient / RationalFunction(value.den)
        for n, degree in zip(varying, degrees):
            atom = algebra.atoms[n]
            if not isinstance(atom, LogAtom) and not (isinstance(atom, RangeAtom) and atom.is_sum):
                term *= algebra.generators[n] ** degree
        yield term


def _induction(case: Case, value: Value, multiplier: Value, ray: Ray, show: Showing) -> Proof | None:
    place = case.place
    assert ray.start is not None  # a whole letter has a least value
    letter = tree.Name(ray.letter)
    next_value = {ray.letter: tree.Add((letter, tree.ONE))}
    gap, factor = place.written(value), place.written(multiplier)
    carried = gap if multiplier == 1 else tree.Multiply((factor, gap))
    step = tree.minus(tree.replaced(gap, next_value), carried)
    # The step is taken only towards a point of the place.
    conditions = (tree.replaced(x, next_value) if x in ray.ahead else x for x in ray.along.conditions)
    domain = replace(ray.along, conditions=tuple(conditions))
    skipped = _failing_start([Goal(step, domain), Goal(factor, domain)], ray)
    if skipped is None:
        return None
    firsts = [place.written(ray.start + n) for n in range(skipped + 1)]
    if skipped:
        domain = domain.narrowed([tree.Comparison(letter, ">=", firsts[-1])])
    bases = [Goal(tree.replaced(gap, {ray.letter: x}), with_letter_at(ray, x), case.strict) for x in firsts]
    # To keep D positive, c or the step must be.
    for strict_factor, strict_step in case.strictness_of_two():
        signs = [] if _is_positive_number(multiplier) else [Goal(factor, domain, strict_factor)]
        if proof := show(*bases, *signs, Goal(step, domain, strict_step)):
            return _explained(proof, case.claim(value), letter, factor, firsts)
    return None


def _is_positive_number(value: Value) -> bool:
    return (number := value.constant()) is not None and number > 0


def _failing_start(goals: list[Goal], ray: Ray) -> int | None:
    """For how many first values the step seems to fail, if they are few enough to be base cases."""
    assert ray.start is not None
    start = ray.start.constant()
    if start is None:
        return 0
    skipped = 0
    most = _MAX_BASE_CASES if len(ray.along.ranges) > 1 else _MAX_NUMERIC_BASE_CASES
    for goal in goals:
        while skipped <= most:
            later = tree.Comparison(tree.Name(ray.letter), ">=", tree.Number(start + skipped))
            failing = [
                point[ray.letter] for point in failures(replace(goal, domain=goal.domain.narrowed([later])))
            ]
            if not failing:
                break
            skipped = int(max(failing) - start) + 1
    return skipped if skipped <= most else None


def _explained(proof: Proof, claim: Node, letter: Node, factor: Node, firsts: list[Node]) -> Proof:
    count = len(firsts)
    bases = Proof(proof.steps[:count], proof.methods)
    if count == 1:
        bases = bases.under(
            StepKind.BASE, "The base: {first}.", {"first": tree.Comparison(letter, "==", firsts[0])}
        )
    else:
        ends = {"letter": letter, "first": firsts[0], "last": firsts[-1]}
        bases = bases.under(StepKind.BASE, "The base: {letter} from {first} to {last}.", ends)
    times = "" if factor == tree.ONE else "{factor} times "
    step = Proof(proof.steps[count:]).under(
        StepKind.INDUCTION,
        f"The step: the value at {{next}} is at least {times}that at {{letter}}.",
        {"next": tree.Add((letter, tree.ONE)), "factor": factor, "letter": letter},
    )
    formulas = {"claim": claim, "letter": letter}
    return (
        bases.then(step)
        .under(StepKind.INDUCTION, "{claim}, by induction on {letter}.", formulas)
        .by("induction")
    )
