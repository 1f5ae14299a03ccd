"""Monotonic and concave functions of one real letter are least at an end of its interval.

A goal on a derivative also says that the derivative exists, at every point of the way from that end.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.tree import Node, Side
from exactsub.prover.atoms import LogAtom, PowerAtom, Value
from exactsub.prover.domain import Domain
from exactsub.prover.inequalities.case import Case
from exactsub.prover.inequalities.goals import Goal, Proof, Showing
from exactsub.prover.inequalities.places import SETBACKS, Place
from exactsub.prover.inequalities.rays import Ray, rays, with_letter_at
from exactsub.prover.inequalities.turning_points import turning_points
from exactsub.prover.proof_steps import StepKind

_BY_SLOPE = "the sign of a derivative"


def by_monotonicity(case: Case, show: Showing) -> Proof | None:
    for letter, value in _functions(case):
        for direction in (1, -1):
            for ray in rays(case.place, letter, direction):
                if proof := _from_end(case, value, ray, show):
                    return proof
    return None


def _from_end(case: Case, value: Value, ray: Ray, show: Showing) -> Proof | None:
    function = case.place.written(value)
    slope = tree.Derivative(function, ray.letter, tree.ONE)
    growth = slope if ray.direction > 0 else tree.Negate(slope)
    end, domain = _end_value(case.place, value, ray)
    for strict_slope, strict_end in case.strictness_of_two():
        if proof := show(Goal(end, domain, strict_end), Goal(growth, ray.along, strict_slope)):
            motion = "rises from" if ray.direction > 0 else "falls from"
            sentence = f"{{claim}}, since it does not decrease as {{letter}} {motion} {{start}}."
            formulas = {
                "claim": case.claim(value),
                "letter": tree.Name(ray.letter),
                "start": _start(case.place, ray),
            }
            return _with_weight(case, value, proof.under(StepKind.MONOTONIC, sentence, formulas)).by(
                _BY_SLOPE
            )
    return None


def by_concavity(case: Case, show: Showing) -> Proof | None:
    place = case.place
    for letter, value in _functions(case):
        up, down = (next(rays(place, letter, direction)) for direction in (1, -1))
        if up.start is None or down.start is None:
            continue
        between = _between(place, up, down)
        bend = tree.Negate(tree.Derivative(place.written(value), letter.name, tree.number(2)))
        ends = [Goal(*_end_value(place, value, ray)) for ray in (up, down)]
        if proof := show(*ends, Goal(bend, between, case.strict)):
            sentence = "{claim}, since it is concave in {letter} between {low} and {high}."
            formulas = {
                "claim": case.claim(value),
                "letter": tree.Name(letter.name),
                "low": _start(place, up),
                "high": _start(place, down),
            }
            return _with_weight(case, value, proof.under(StepKind.MONOTONIC, sentence, formulas)).by(
                "concavity"
            )
    return None


def _between(place: Place, up: Ray, down: Ray) -> Domain:
    """All that lies between the two starts, whatever other bounds the letter has."""
    letter = tree.Name(up.letter)
    span = replace(up.along.ranges[up.letter], high=down.along.ranges[up.letter].high)
    bounds = [
        tree.Comparison(letter, ">", _start(place, up)),
        tree.Comparison(letter, "<", _start(place, down)),
    ]
    return Domain({**place.ranges, up.letter: span}, up.others.conditions).narrowed(bounds)


def by_turning_point(case: Case, show: Showing) -> Proof | None:
    """Cut the interval where the derivative seems to vanish, which gives each part a new end."""
    place = case.place
    for letter, value in _functions(case, with_weights=False):
        for point in turning_points(place, value, letter):
            function, name, cut = place.written(value), tree.Name(letter.name), place.written(point)
            parts = [place.domain.narrowed([tree.Comparison(name, side, cut)]) for side in ("<", ">")]
            span = place.ranges[letter.name]
            inside = [
                tree.Comparison(cut, side, tree.Number(end))
                for side, end in ((">", span.low), ("<", span.high))
                if end is not None
            ]
            there = [tree.replaced(condition, {letter.name: cut}) for condition in place.domain.conditions]
            at_cut = Goal(
                tree.replaced(function, {letter.name: cut}),
                Domain(place.ranges, (*inside, *there)),
                case.strict,
            )
            if proof := show(at_cut, *(Goal(function, part, case.strict) for part in parts)):
                formulas = {"claim": case.claim(value), "cut": tree.Comparison(name, "==", cut)}
                return proof.under(StepKind.CASE, "{claim} at {cut}, and on each side.", formulas)
    return None


def by_real_letter(case: Case, show: Showing) -> Proof | None:
    """What holds for all real numbers in a range holds for the whole ones."""
    place = case.place
    for letter in place.letters(case.core):
        if letter in place.region.lower and _is_smooth(place, case.core, letter):
            ranges = {**place.ranges, letter.name: replace(place.ranges[letter.name], whole=False)}
            if proof := show(
                Goal(place.written(case.core), replace(place.domain, ranges=ranges), case.strict)
            ):
                formulas = {"claim": case.claim(case.core), "letter": tree.Name(letter.name)}
                return proof.under(StepKind.CASE, "{claim} even if {letter} need not be whole.", formulas)
    return None


def _is_smooth(place: Place, value: Value, letter: sp.Symbol) -> bool:
    """Whether the letter stands in some logarithm or positive power, and in no other kind of atom."""
    algebra = place.algebra
    inner = (n for n in place.reachable(value) if not algebra.is_symbol(n))
    atoms = [algebra.atoms[n] for n in inner if letter in algebra.symbols({n})]
    return bool(atoms) and all(
        isinstance(x, LogAtom) or (isinstance(x, PowerAtom) and x.positive) for x in atoms
    )


def _functions(case: Case, *, with_weights: bool = True) -> Iterator[tuple[sp.Symbol, Value]]:
    """Real letters, each with positive multiples of the core whose derivatives may be simpler."""
    place = case.place
    for letter in place.letters(case.core):
        if letter not in place.region.intervals or not _is_smooth(place, case.core, letter):
            continue
        forms = [case.value, case.core] if _is_smooth(place, case.value, letter) else [case.core]
        if with_weights:
            freed = list(_with_a_lone_logarithm(place, case.core, letter))
            forms = [*freed, *forms] if len(freed) == 1 else [*forms, *freed]
        distinct: list[Value] = []
        for form in forms:
            if all(place.varies(form / other, letter) for other in distinct):
                distinct.append(form)
                yield letter, form


def _with_a_lone_logarithm(place: Place, value: Value, letter: sp.Symbol) -> Iterator[Value]:
    """Divided by the size of a logarithm's coefficient, so that one derivative is rid of that logarithm."""
    weights: list[Value] = []
    for n in place.atoms_with(value, letter):
        if isinstance(place.algebra.atoms[n], LogAtom):
            parts = value.coefficients(n)
            weight = parts[max(parts)]
            is_new = all(place.varies(weight / other, letter) for other in weights)
            if is_new and (sign := place.sign(weight)):
                weights.append(weight)
                yield value / weight * sign if place.varies(weight, letter) else value


def _with_weight(case: Case, value: Value, proof: Proof) -> Proof:
    if value in (case.value, case.core):
        return proof
    weight = case.place.written(case.core / value)
    formulas = {"claim": case.claim(case.core), "weight": tree.Comparison(weight, ">", tree.ZERO)}
    return proof.under(StepKind.SIGN, "To show {claim}, divide by {weight}.", formulas)


def _start(place: Place, ray: Ray) -> Node:
    if ray.start is None:
        return tree.MINUS_INFINITY if ray.direction > 0 else tree.INFINITY
    return place.written(ray.start)


def _end_value(place: Place, value: Value, ray: Ray) -> tuple[Node, Domain]:
    """The limit at the ray's start, and the domain of the other letters."""
    function, start = place.written(value), _start(place, ray)
    if ray.start is None:
        return tree.Limit(function, ray.letter, start), ray.others
    domain = with_letter_at(ray, start)
    if _is_continuous_at(place, value, sp.Symbol(ray.letter), ray.start):
        return tree.replaced(function, {ray.letter: start}), domain
    return tree.Limit(function, ray.letter, start, Side.ABOVE if ray.direction > 0 else Side.BELOW), domain


def _is_continuous_at(place: Place, value: Value, letter: sp.Symbol, point: Value) -> bool:
    """A smooth value is, wherever it has a value, except that a power may jump at 0^0."""
    algebra = place.algebra
    with suppress(*SETBACKS):
        place.normaliser.substituted(value, letter, point)
        for n in place.reachable(value):
            atom = algebra.atoms[n]
            if (
                not isinstance(atom, PowerAtom)
                or atom.base is None
                or not place.varies(atom.exponent, letter)
            ):
                continue
            if algebra.sign(place.normaliser.substituted(atom.base, letter, point)) <= 0:
                return False
        return True
    return False
