"""Two classical arguments for polynomials in many letters, where z3 is slow and a reader learns more."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from exactsub.notation import tree
from exactsub.prover.atoms import Value
from exactsub.prover.inequalities.case import Case
from exactsub.prover.inequalities.goals import Goal, Proof, Showing
from exactsub.prover.proof_steps import StepKind

_MAX_ORDERED = 6  # letters
_MAX_ORDERS = 24
_MAX_DEGREE = 12
_MAX_TERMS = 300


def by_discriminant(case: Case, show: Showing) -> Proof | None:
    """A x^2 + B x + C is never negative if A, C and 4 A C - B^2 are not. With the last positive, so is it."""
    place, core = case.place, case.core
    if len(core.num) > _MAX_TERMS or len(core.variables()) < 2:
        return None
    for n in sorted(core.variables()):
        parts = core.coefficients(n)
        if max(parts) != 2 or 0 not in parts:
            continue
        a, b, c = parts[2], parts.get(1, place.algebra.zero), parts[0]
        outer = [Goal(place.written(x), place.domain) for x in (a, c)]
        if proof := show(case.goal(place.written(4 * a * c - b * b)), *outer):
            formulas = {"claim": case.claim(core), "letter": place.written(place.algebra.generators[n])}
            sentence = "{claim}, by its discriminant and its outer coefficients as a quadratic in {letter}."
            return proof.under(StepKind.SIGN, sentence, formulas).by("a discriminant")
    return None


def by_ordering(case: Case) -> Proof | None:
    """Positive letters, in any order, are sums of a positive least one and of gaps that are not negative."""
    place, algebra = case.place, case.place.algebra
    core = place.in_roots(case.core)
    variables = sorted(core.variables())
    is_small = len(core.num) <= _MAX_TERMS and core.num.total_degree() <= _MAX_DEGREE
    if not is_small or not 1 < len(variables) <= _MAX_ORDERED:
        return None
    if unsigned := [n for n in variables if place.sign(algebra.generators[n]) != 1]:
        if case.strict:  # their sizes may be 0
            return None
        core = _in_sizes(core, unsigned)
    is_symmetric = all(_swapped(core, m, n) == core for m, n in pairwise(variables))
    orders = [tuple(variables)] if is_symmetric else list(permutations(variables))
    if len(orders) > _MAX_ORDERS or not all(
        _is_plain_in(core, order, strict=case.strict) for order in orders
    ):
        return None
    letters = {f"letter{n}": place.written(algebra.generators[n]) for n in variables}
    names = ", ".join(f"{{{name}}}" for name in letters)
    how = "which symmetry allows" if is_symmetric else "in each possible way"
    sizes = "take each term of unknown sign as negative, " if unsigned else ""
    sentence = (
        f"{{claim}}: {sizes}put the sizes of {names} in order, {how}, and write each as the one before "
        "plus a gap. Expanded in the least and the gaps, it has no negative coefficient."
    )
    formulas: dict[str, tree.Node] = {"claim": case.claim(case.core), **letters}
    return Proof().under(StepKind.SIGN, sentence, formulas).by("coefficients of one sign")


def _in_sizes(value: Value, unsigned: Sequence[int]) -> Value:
    """A lower bound, in the absolute values of these variables."""
    terms = {
        degrees: -abs(coefficient) if any(degrees[n] % 2 for n in unsigned) else coefficient
        for degrees, coefficient in value.num.terms()
    }
    return Value(value.num.context().from_dict(terms))


def _swapped(value: Value, m: int, n: int) -> Value:
    letters = list(value.num.context().gens())
    letters[m], letters[n] = letters[n], letters[m]
    return Value(value.num.compose(*letters))


def _is_plain_in(value: Value, order: Sequence[int], *, strict: bool) -> bool:
    letters = list(value.num.context().gens())
    for before, n in pairwise(order):
        letters[n] = letters[before] + letters[n]
    expanded = value.num.compose(*letters)
    has_positive_term = any(not any(degrees[n] for n in order[1:]) for degrees in expanded.monoms())
    return all(c > 0 for c in expanded.coeffs()) and (has_positive_term or not strict)
