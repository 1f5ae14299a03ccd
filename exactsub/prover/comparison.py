"""Compare two formulas by their normal forms, region by region, with the places where they divide by zero.

`compare` runs `_Comparison.in_region` in each region. That returns an `Attempt` for the region, or raises
`Undecidable` with the reason.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from flint import fmpq_mpoly

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.notation.writing.printer import text
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.attempts import Attempt
from exactsub.prover.cases import in_each, is_empty, regions_of
from exactsub.prover.contradictions import Contradictions
from exactsub.prover.domain import Domain
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import DividesByZero, Infinite, NoDerivativeFound, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.regions import Region, Thin, relation
from exactsub.prover.showing import shown
from exactsub.prover.singularities import (
    Removal,
    has_limit,
    has_value_there,
    is_continuous,
    is_crossing,
    possible_zeros,
    removal,
    split_at_whole_zeros,
)
from exactsub.prover.summation.relating import range_atoms
from exactsub.prover.zeros import WantsInduction, require_zero

_MAX_FAILURES = 20
_LONG_DIVISOR = 50  # terms; such a one is not shown
_LONG_VALUE = 12  # likewise, for the other side's value at a singularity
_NO_LIMIT = "one side divides by zero for {}, and is not shown to tend to the other"
_ROUNDINGS = (tree.Function.FLOOR, tree.Function.CEILING)
_INFINITIES = (tree.INFINITY, tree.Negate(tree.INFINITY))


def compare(
    claim: Node,
    truth: Node,
    domain: Domain,
    deadline: float,
    *,
    truth_limits_domain: bool = False,
    known_equal: bool = False,
) -> Attempt:
    """With `truth_limits_domain`, nothing is claimed where `truth` has no value.

    With `known_equal`, the sides have been proved equal wherever both have a value, and it is left to find
    where that is.
    """
    comparison = _Comparison(claim, truth, truth_limits_domain, known_equal, deadline)
    try:
        regions = regions_of(domain)
    except Undecidable as reason:
        return Attempt(failures=[(Region({}, {}), str(reason))])
    attempt = Attempt()
    contradictions = Contradictions(domain, deadline)
    for region, outcome in in_each(regions, comparison.in_region, deadline):
        if isinstance(outcome, Attempt):
            attempt.include(outcome)
        elif not attempt.failures and is_empty(region, domain):
            continue
        elif not attempt.failures and (denial := contradictions.rule_out(region)):
            attempt.include(denial)
        else:
            attempt.failures.append((region, str(outcome)))
            attempt.wants_induction = isinstance(outcome, WantsInduction)
        if attempt.wants_induction or len(attempt.failures) > _MAX_FAILURES:
            break
    if any(region.thin < Thin.EDGE for region in attempt.outside):
        # A region beside a singularity may be one of these, so continuity shows nothing.
        attempt.failures += [(x, f"one side divides by zero for {x}") for x in attempt.by_continuity]
    return attempt


@dataclass(frozen=True)
class _Side:
    """A formula, its normal form in a region, and what it divides by."""

    node: Node
    value: Value
    divisors: Sequence[fmpq_mpoly]


@dataclass(frozen=True)
class _Comparison:
    claim: Node
    truth: Node
    truth_limits_domain: bool
    known_equal: bool
    deadline: float

    def in_region(self, normaliser: Normaliser) -> Attempt:
        """It raises `Undecidable` if the sides are not shown to agree."""
        region = normaliser.algebra.region
        right = _side(normaliser, self.truth)
        if self.truth_limits_domain and isinstance(right, Undefined):
            return _left_out(region, right)
        left = _side(normaliser, self.claim)
        match left, right:
            case _Side(), _Side():
                return self._equal(normaliser, left, right)
            case Undefined(), Undefined():
                return _left_out(region, left, right)
            case DividesByZero(), _Side() if self._is_excused(normaliser):
                return Attempt(poles=[str(region)])
            case Undefined(), _Side():
                return _one_sided(normaliser, self.claim, left, right)
            case _Side(), Undefined():
                return _one_sided(normaliser, self.truth, right, left)
            case Node(), Node() if left == right:
                steps = [
                    *normaliser.steps(),
                    ProofStep(StepKind.NORMAL_FORM, "Both sides are {value}.", {"value": left}),
                ]
                return Attempt(proved_in=[region], methods={"both sides are infinite"}, steps=steps)
        raise Undecidable(f"one side is infinite for {region}")

    def _is_excused(self, normaliser: Normaliser) -> bool:
        """A closed form is 0/0 on special sets. Where one is curved, or two cross, no limit is sought."""
        algebra = normaliser.algebra
        on_a_curve = bool(algebra.vanishing) and algebra.region.thin == Thin.BOUNDARY
        return self.truth_limits_domain and (on_a_curve or is_crossing(algebra, self.claim))

    def _equal(self, normaliser: Normaliser, left: _Side, right: _Side) -> Attempt:
        """Where both sides have a normal form."""
        algebra, region = normaliser.algebra, normaliser.algebra.region
        if self.known_equal:
            split_at_whole_zeros(normaliser, [*left.divisors, *right.divisors])
        else:
            require_zero(normaliser, left.value - right.value)
        result = Attempt(proved_in=[region], methods=set(normaliser.methods), doubts=list(algebra.doubts))
        result.singularities, result.poles = self._divisions_by_zero(normaliser, left, right)
        if not self.known_equal:
            result.steps = [*normaliser.steps(), _agreement(normaliser, left.value, right.value)]
        return result

    def _divisions_by_zero(
        self, normaliser: Normaliser, left: _Side, right: _Side
    ) -> tuple[list[str], list[str]]:
        """The places where a side divides by zero: those shown to be removable, and the others."""
        left_zeros = possible_zeros(normaliser, left.divisors)
        right_zeros = possible_zeros(normaliser, right.divisors)
        removable: list[str] = []
        poles: list[str] = []

        def classify(
            side: _Side, zeros: Sequence[fmpq_mpoly], other: _Side, other_zeros: Sequence[fmpq_mpoly]
        ) -> None:
            for zero in zeros:
                if self._is_removable(normaliser, side, zero, other, other_zeros):
                    removable.append(_place(normaliser, zero))
                else:
                    poles.append(_place(normaliser, zero))

        classify(left, left_zeros, right, right_zeros)
        if not self.truth_limits_domain:
            classify(right, right_zeros, left, left_zeros)
        return removable, [place for place in poles if place not in removable]

    def _is_removable(
        self,
        normaliser: Normaliser,
        side: _Side,
        zero: fmpq_mpoly,
        other: _Side,
        other_zeros: Sequence[fmpq_mpoly],
    ) -> bool:
        algebra = normaliser.algebra
        if algebra.doubts or any(_has_floor_of_reals(algebra, x.node) for x in (side, other)):
            return False  # the other side may have a pole in a term, and a floor may jump
        other_has_value = has_value_there(algebra, zero, other_zeros)
        if not is_crossing(algebra, side.node, zero):
            return other_has_value or has_limit(normaliser, side.node, side.value, zero, self.deadline)
        if other_has_value and is_continuous(normaliser, other.node, corners=True):
            return True
        if other_has_value and not self.truth_limits_domain:
            raise Undecidable(_NO_LIMIT.format(_place(normaliser, zero)))
        return False


def _has_floor_of_reals(algebra: Algebra, node: Node) -> bool:
    whole = {symbol.name for symbol in algebra.region.lower}
    return any(
        isinstance(part, tree.Call) and part.function in _ROUNDINGS and not part.free_names <= whole | bound
        for part, bound in tree.walk_with_bound(node)
    )


def _agreement(normaliser: Normaliser, left: Value, right: Value) -> ProofStep:
    algebra = normaliser.algebra
    for value in (right, left):
        if len(value.num) + len(value.den) < _LONG_DIVISOR and not range_atoms(algebra, [value]):
            return ProofStep(
                StepKind.NORMAL_FORM, "Both sides reduce to {value}.", {"value": shown(algebra, value)}
            )
    return ProofStep(StepKind.NORMAL_FORM, "Over a common denominator, all terms of the difference cancel.")


def _place(normaliser: Normaliser, zero: fmpq_mpoly) -> str:
    algebra, region = normaliser.algebra, normaliser.algebra.region
    where = relation(region.shown(algebra.expr(zero))) if len(zero) < _LONG_DIVISOR else "a long divisor = 0"
    return " and ".join([*region.labels, where])


def _side(normaliser: Normaliser, node: Node) -> _Side | Undefined | Node:
    """Its normal form; or why it has no value; or, if it is infinite, the node oo or -oo."""
    chosen = node
    try:
        if (chosen := normaliser.branch(node)) in _INFINITIES:
            return chosen
        return _Side(node, *normaliser.side(node))
    except Undefined as undefined:
        return undefined
    except Infinite as infinite:
        if not isinstance(chosen, tree.Limit):
            raise
        return tree.INFINITY if infinite.sign > 0 else tree.MINUS_INFINITY


def _left_out(region: Region, *causes: Undefined) -> Attempt:
    """Where there is nothing to compare."""
    if not any(isinstance(cause, NoDerivativeFound) for cause in causes):
        return Attempt(outside=[region])
    if region.thin < Thin.EDGE:
        raise Undecidable(f"one side {NoDerivativeFound()} for {region}")
    return Attempt(underived=[region])


def _one_sided(normaliser: Normaliser, singular: Node, cause: Undefined, other: _Side) -> Attempt:
    """Where only `singular` has no value. That must be a removable singularity."""
    region = normaliser.algebra.region
    if not isinstance(cause, DividesByZero):
        raise Undecidable(f"one side {cause} for {region}")
    how = removal(normaliser, singular, other.node, other.value)
    if how == Removal.NOT_SHOWN:
        raise Undecidable(_NO_LIMIT.format(region))
    place = str(region)
    if len(other.value.num) < _LONG_VALUE:
        other_value = sp.factor(region.shown(normaliser.algebra.expr(other.value)))
        place += f", where the other side is {text(other_value)}"
    by_continuity = [region] if how == Removal.BY_CONTINUITY else []
    sentence = "For {region}, one side is 0/0, and its limit is the other side."
    step = ProofStep(StepKind.CASE, sentence, {"region": str(region)})
    return Attempt(singularities=[place], by_continuity=by_continuity, last_steps=[step])
