"""What holds for every expectation, probability, sum and integral. Each law gives simpler terms, or None."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from exactsub.manuscripts.formulas.spellings import COVARIANCE, EXPECTATION, PROBABILITY, VARIANCE
from exactsub.manuscripts.formulas.terms import Gathering, Role, Term, may_be_random, terms_in
from exactsub.manuscripts.meanings.linearity import factors_of, monomials, product_of, sum_of
from exactsub.manuscripts.meanings.substitution import rational
from exactsub.notation import tree
from exactsub.notation.tree import Node

_MAX_EVENTS = 64  # intersections in the indicator of one event
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_Indicator = Counter[frozenset[Node]]  # how often each intersection of simple events counts


class Rewritten(NamedTuple):
    value: Node
    assuming: str


class _TooMany(Exception):
    pass


def of_operator(term: Term) -> Rewritten | None:
    subjects, given = (term.inputs[:-1], term.inputs[-1:]) if term.head.conditional else (term.inputs, ())

    def mean(body: Node) -> Term:
        return Term(replace(term.head, letter=EXPECTATION), (*term.indices, body, *given))

    if term.head.letter == PROBABILITY:
        return _of_probability(term)
    if not all(map(may_be_random, subjects)) and term.head.letter != COVARIANCE:
        is_number = term.head.letter == EXPECTATION and not any(terms_in(subjects[0]))
        return Rewritten(subjects[0], "") if is_number and not subjects[0].free_names else None
    if term.head.letter == EXPECTATION:
        return _of_expectation(term, subjects[0], given)
    if len(subjects) != (1 if term.head.letter == VARIANCE else 2) or not any(map(may_be_random, subjects)):
        return None
    first, second = subjects[0], subjects[-1]
    products = mean(tree.Multiply((first, second))), tree.Multiply((mean(first), mean(second)))
    return Rewritten(tree.minus(*products), "the usual laws of E, Var and Cov")


def _of_expectation(term: Term, body: Node, given: tuple[Node, ...]) -> Rewritten | None:
    def mean(inner: Node) -> Node:
        return term.with_inputs(inner, *given)

    match body:
        case tree.Sum(_, _, low, high) if high != tree.INFINITY and not may_be_random(tree.minus(high, low)):
            return Rewritten(replace(body, body=mean(body.body)), "E is linear")
        case Term() if body.is_operator(EXPECTATION) and body.indices == term.indices and not given:
            if may_be_random(body):  # it is conditional, and the mean of that is the mean
                return Rewritten(mean(body.inputs[0]), "the usual laws of E, Var and Cov")
    terms = monomials(body, may_be_random)
    if len(terms) == 1 and terms[0].product == body:
        return None
    pieces = [product_of([x.coefficient, mean(x.product) if x.factors else tree.ONE]) for x in terms]
    constants = sorted({name for x in terms for name in x.coefficient.free_names if name.islower()})
    is_or_are = "is" if len(constants) == 1 else "are"
    aside = f", and {', '.join(constants)} {is_or_are} not random" if constants else ""
    return Rewritten(sum_of(pieces), f"E is linear{aside}")


def _of_probability(term: Term) -> Rewritten | None:
    plain = Term(replace(term.head, conditional=False), term.indices)
    event, *given = term.inputs
    if not all(map(_is_event, term.inputs)):
        return None
    if given:
        quotient = tree.Divide(plain.with_inputs(tree.And((event, *given))), plain.with_inputs(*given))
        return Rewritten(quotient, "the usual laws of P")
    try:
        indicator = _indicator(event)
    except _TooMany:
        return None
    pieces: list[Node] = []
    for events, count in indicator.items():
        parts = tuple(sorted(events, key=repr))
        chance = plain.with_inputs(parts[0] if len(parts) == 1 else tree.And(parts)) if parts else tree.ONE
        if count:
            pieces.append(product_of([tree.number(count), chance]))
    value = sum_of(pieces)
    return None if value == term else Rewritten(value, "the usual laws of P")


def _is_event(node: Node) -> bool:
    """A verbatim part may hide a bar, and so a condition."""
    terms = (term for term in terms_in(node) if term.head.role is Role.VERBATIM)
    return not any(term.head.letter.count("|") % 2 or "mid" in term.head.letter for term in terms)


def _indicator(event: Node) -> _Indicator:
    match event:
        case tree.Not(operand):
            return _complement(_indicator(operand))
        case tree.And(parts):
            result: _Indicator = Counter([frozenset()])
            for part in parts:
                result = _intersection(result, _indicator(part))
            return result
        case tree.Or(parts):
            return _complement(_indicator(tree.And(tuple(map(tree.Not, parts)))))
        case tree.Comparison(left, operator, right):
            return _of_comparison(left, operator, right)
    return Counter([frozenset([event])])


def _of_comparison(left: Node, operator: str, right: Node) -> _Indicator:
    """In terms of < and = alone, with the random side first."""
    if (not may_be_random(left), repr(left)) > (not may_be_random(right), repr(right)):
        left, operator, right = right, _MIRRORED[operator], left
    parts = {"<": ["<"], ">=": ["<"], "==": ["=="], "!=": ["=="]}.get(operator, ["<", "=="])
    indicator: _Indicator = Counter(frozenset([tree.Comparison(left, part, right)]) for part in parts)
    return _complement(indicator) if operator in (">", ">=", "!=") else indicator


def _complement(indicator: _Indicator) -> _Indicator:
    result: _Indicator = Counter([frozenset()])
    result.subtract(indicator)
    return result


def _intersection(first: _Indicator, second: _Indicator) -> _Indicator:
    result: _Indicator = Counter()
    for left, left_count in first.items():
        for right, right_count in second.items():
            if left_count and right_count and not _is_impossible(left | right):
                result[left | right] += left_count * right_count
    if len(result) > _MAX_EVENTS:
        raise _TooMany
    return result


def _is_impossible(events: frozenset[Node]) -> bool:
    comparisons = [event for event in events if isinstance(event, tree.Comparison)]
    return len({(x.left, x.right) for x in comparisons}) < len(comparisons)


def of_gathering(node: Gathering) -> Rewritten | None:
    varying = node.high.free_names | {node.index}
    terms = monomials(node.body, lambda part: not varying.isdisjoint(part.free_names))
    if len(terms) == 1 and terms[0].product == node.body:
        return None
    value = sum_of([product_of([x.coefficient, replace(node, body=x.product)]) for x in terms])
    return Rewritten(value, "each sum, integral or limit exists" if len(terms) > 1 else "")


def has_logarithm(node: Node) -> bool:
    return any(map(_is_logarithm, tree.walk(node)))


def is_zero_log_zero(node: Node) -> bool:
    """As in an entropy, where it is taken for 0."""
    factors = factors_of(node)
    has_log_zero = any(_is_logarithm(x) and rational(x.children[0]) == 0 for x in factors)
    return has_log_zero and any(not _is_logarithm(x) and rational(x) == 0 for x in factors)


def _is_logarithm(node: Node) -> bool:
    return isinstance(node, tree.Call) and node.function is tree.Function.LOG
