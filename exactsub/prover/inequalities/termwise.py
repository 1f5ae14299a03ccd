"""A sum whose terms all have one sign has that sign. Sums over one range are taken together."""

from dataclasses import replace

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.atoms import RangeAtom, Value
from exactsub.prover.domain import COUNTS, Domain
from exactsub.prover.inequalities.as_trees import fresh_letter
from exactsub.prover.inequalities.case import Case
from exactsub.prover.inequalities.goals import Goal, Proof, Showing
from exactsub.prover.inequalities.places import Place
from exactsub.prover.proof_steps import StepKind

_METHOD = "the signs of a sum's terms"


def by_terms(case: Case, show: Showing) -> Proof | None:
    if product := _lone_product(case):
        return _by_factors(case, product, show)
    if (parts := _as_one_sum(case)) is None:
        return None
    for goals, sentence in _ways(case, *parts):
        if proof := show(*goals):
            return proof.under(StepKind.SIGN, sentence, {"claim": case.claim(case.core)}).by(_METHOD)
    return None


def by_whole_series(case: Case, show: Showing) -> Proof | None:
    """A sum of negative terms is above the series that continues it."""
    place = case.place
    parts = _as_one_sum(case)
    if parts is None or parts[0].count is None:
        return None
    span, term, rest = parts
    each, domain = _for_each_index(place, replace(span, count=None), term)
    (index,) = set(domain.ranges) - set(place.ranges)
    bound = tree.Add((tree.Sum(each, index, tree.ZERO, tree.INFINITY), place.written(rest)))
    for strict_terms, strict_bound in case.strictness_of_two():
        if proof := show(
            Goal(tree.Negate(each), domain, strict_terms), Goal(bound, place.domain, strict_bound)
        ):
            sentence = "{claim}, since further terms of the sum only lower it, and the whole series will do."
            return proof.under(StepKind.SIGN, sentence, {"claim": case.claim(case.core)}).by(_METHOD)
    return None


def _as_one_sum(case: Case) -> tuple[RangeAtom, Value, Value] | None:
    """A sum for its range, the term and the rest, if the core is linear in the sums over that range."""
    algebra = case.place.algebra
    atoms = {n: algebra.atoms[n] for n in sorted(case.core.variables())}
    sums = {n: atom for n, atom in atoms.items() if isinstance(atom, RangeAtom) and atom.is_sum}
    if not sums:
        return None
    last = sums[max(sums)]
    alike = {n: atom for n, atom in sums.items() if _have_one_range(atom, last)}
    term = rest = algebra.zero
    for degrees, coefficient in case.core.by_powers(list(alike)).items():
        if sum(degrees) > 1:
            return None
        if sum(degrees) == 0:
            rest = coefficient
        else:
            term += coefficient * list(alike.values())[degrees.index(1)].term
    return last, term, rest


def _have_one_range(first: RangeAtom, second: RangeAtom) -> bool:
    if first.count is None or second.count is None:
        return first.count is second.count and first.index == second.index
    return first.count == second.count and first.index == second.index


def _ways(case: Case, span: RangeAtom, term: Value, rest: Value) -> list[tuple[list[Goal], str]]:
    place = case.place
    each, domain = _for_each_index(place, span, term)
    remainder = place.written(rest)
    apart = "{claim}, since no term of the sum is negative, and nor is the rest."
    ways = [([Goal(each, domain), case.goal(remainder)], apart)]
    # The sum is at least its first term, if it has one.
    has_terms = [] if span.count is None else [Goal(place.written(span.count), place.domain, strict=True)]
    (index,) = set(domain.ranges) - set(place.ranges)
    with_first = tree.Add((tree.replaced(each, {index: tree.ZERO}), remainder))
    by_first = "{claim}, since no term of the sum is negative, and the first makes up for the rest."
    ways.append(([*has_terms, Goal(each, domain), case.goal(with_first)], by_first))
    if case.strict and span.count is None:  # a second term adds to the first
        ways.append(([Goal(each, domain, strict=True), Goal(with_first, place.domain)], by_first))
    if span.count is not None and rest:
        shared, domain = _for_each_index(place, span, term + rest / span.count)
        evenly = "{claim}, term by term, with the rest shared evenly among the terms."
        ways.append(([*has_terms, Goal(shared, domain, case.strict)], evenly))
    return ways


def _lone_product(case: Case) -> RangeAtom | None:
    """The finite product that the core is, if it is one."""
    algebra = case.place.algebra
    for n in case.core.variables():
        atom = algebra.atoms[n]
        if case.core == algebra.generators[n] and isinstance(atom, RangeAtom):
            return None if atom.is_sum or atom.count is None else atom
    return None


def _by_factors(case: Case, product: RangeAtom, show: Showing) -> Proof | None:
    proof = show(Goal(*_for_each_index(case.place, product, product.term), case.strict))
    if proof is None:
        return None
    formulas = {"claim": case.claim(case.core)}
    return proof.under(StepKind.SIGN, "{claim}, since the same holds for each factor.", formulas).by(_METHOD)


def _for_each_index(place: Place, span: RangeAtom, term: Value) -> tuple[Node, Domain]:
    """The term, and the place with the index as a further letter."""
    written = place.written(term)
    bound = {part.index for part in tree.walk(written) if isinstance(part, tree.OverRange)}
    index = tree.Name(fresh_letter({*place.ranges, *bound}))
    domain = replace(place.domain, ranges={**place.ranges, index.name: COUNTS})
    if span.count is not None:
        domain = domain.narrowed([tree.Comparison(index, "<", place.written(span.count))])
    return tree.replaced(written, {span.index.name: index}), domain
