"""Show that two formulas are equal, region by region. This is the only source of the verdict "proved".

`prove` runs `_Comparison.in_region` in each region. That returns an `Attempt` for the region, or raises
`Undecidable` with the reason. A new test for zero belongs in `_vanishes`, and a new closed form in
`normal_form`. Whatever is proved here is still put to the evaluator, by `checked_proofs`.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import variables_of
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.notation.writing.printer import text
from exactsub.prover.atoms import Value
from exactsub.prover.cases import in_each, regions_of
from exactsub.prover.domain import Domain
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import DividesByZero, Infinite, NoDerivativeFound, Undecidable, Undefined
from exactsub.prover.regions import Region, Thin, relation
from exactsub.prover.singularities import (
    Removal,
    has_limit,
    has_value_there,
    is_continuous,
    is_crossing,
    possible_zeros,
    removal,
)

_MAX_FAILURES = 20
_LONG_DIVISOR = 50  # terms; such a one is not shown
_LONG_VALUE = 12  # likewise, for the other side's value at a singularity
# The largest number whose minimal polynomial is sought.
_MAX_RADICALS = 5
_MAX_RADICAL_TERMS = 30
_MAX_ROOT_ORDER = 4
_NO_LIMIT = "one side divides by zero for {}, and is not shown to tend to the other"
_INFINITIES = (tree.INFINITY, tree.Negate(tree.INFINITY))


@dataclass
class Attempt:
    """What the prover found, in one region or in many."""

    proved_in: list[Region] = field(default_factory=list)
    failures: list[tuple[Region, str]] = field(default_factory=list)  # each with its reason
    singularities: list[str] = field(default_factory=list)  # the removable ones
    outside: list[Region] = field(default_factory=list)  # where there is nothing to compare
    underived: list[Region] = field(default_factory=list)  # boundaries on which no derivative is found
    poles: list[str] = field(default_factory=list)  # divisions by zero that are not shown removable
    doubts: list[str] = field(default_factory=list)  # where a part that was taken as an atom has no value
    by_continuity: list[Region] = field(default_factory=list)  # these rest on the regions beside them
    methods: set[str] = field(default_factory=set)

    @property
    def proved(self) -> bool:
        return bool(self.proved_in) and not self.failures

    @property
    def method(self) -> str:
        return "normal form: " + ", ".join(["rational functions", *sorted(self.methods)])

    @property
    def exceptions(self) -> list[str]:
        """Where nothing is claimed."""
        return [
            *(f"for {region}, where there is no value" for region in self.outside),
            *(f"for {region}, where no derivative is found" for region in self.underived),
            *(f"for {place}, where a side divides by zero" for place in self.poles),
            *(f"where {doubt}" for doubt in self.doubts),
        ]

    def include(self, part: "Attempt") -> None:
        """Add the outcome in a region where nothing failed."""
        self.proved_in += part.proved_in
        self.outside += part.outside
        self.underived += part.underived
        self.by_continuity += part.by_continuity
        self.singularities = list(dict.fromkeys(self.singularities + part.singularities))
        self.poles = list(dict.fromkeys(self.poles + part.poles))
        self.doubts = list(dict.fromkeys(self.doubts + part.doubts))
        self.methods |= part.methods


def prove(
    claim: Node, truth: Node, domain: Domain, truth_limits_domain: bool = False, patience: float = 20
) -> Attempt:
    """With `truth_limits_domain`, nothing is claimed where `truth` has no value. `patience` is in seconds."""
    deadline = time.monotonic() + patience
    comparison = _Comparison(claim, truth, truth_limits_domain, deadline)
    try:
        regions = regions_of(domain)
    except Undecidable as reason:
        return Attempt(failures=[(Region({}, {}), str(reason))])
    attempt = Attempt()
    for region, outcome in in_each(regions, comparison.in_region, deadline):
        if isinstance(outcome, Attempt):
            attempt.include(outcome)
        elif attempt.failures or not _is_empty(region, domain):
            attempt.failures.append((region, str(outcome)))
        if len(attempt.failures) > _MAX_FAILURES:
            break
    if any(region.thin < Thin.EDGE for region in attempt.outside):
        # A region beside a singularity may be one of these, so continuity shows nothing.
        attempt.failures += [(x, f"one side divides by zero for {x}") for x in attempt.by_continuity]
    return attempt


def _is_empty(region: Region, domain: Domain) -> bool:
    """Signs that were assumed one at a time may contradict each other."""
    may_contradict = region.assumed or (region.fixed and domain.conditions)
    if not may_contradict:
        return False
    from exactsub.prover.feasibility import feasibility  # z3 is slow to load

    return feasibility(domain, region).is_empty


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
                return Attempt(proved_in=[region], methods={"both sides are infinite"})
        raise Undecidable(f"one side is infinite for {region}")

    def _is_excused(self, normaliser: Normaliser) -> bool:
        """A closed form is 0/0 on special sets. Where one is curved, or two cross, no limit is sought."""
        algebra = normaliser.algebra
        on_a_curve = bool(algebra.vanishing) and algebra.region.thin == Thin.BOUNDARY
        return self.truth_limits_domain and (on_a_curve or is_crossing(algebra, self.claim))

    def _equal(self, normaliser: Normaliser, left: _Side, right: _Side) -> Attempt:
        """Where both sides have a normal form."""
        algebra, region = normaliser.algebra, normaliser.algebra.region
        if not _vanishes(normaliser, left.value - right.value):
            raise Undecidable(f"the difference does not reduce to zero for {region}")
        result = Attempt(proved_in=[region], methods=set(normaliser.methods), doubts=list(algebra.doubts))
        result.singularities, result.poles = self._divisions_by_zero(normaliser, left, right)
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
        other_has_value = has_value_there(algebra, zero, other_zeros)
        if not is_crossing(algebra, side.node, zero):
            return other_has_value or has_limit(normaliser, side.node, side.value, zero, self.deadline)
        if other_has_value and is_continuous(normaliser, other.node, corners=True):
            return True
        if other_has_value and not self.truth_limits_domain:
            raise Undecidable(_NO_LIMIT.format(_place(normaliser, zero)))
        return False


def _place(normaliser: Normaliser, zero: fmpq_mpoly) -> str:
    algebra, region = normaliser.algebra, normaliser.algebra.region
    shown = relation(region.shown(algebra.expr(zero))) if len(zero) < _LONG_DIVISOR else "a long divisor = 0"
    return " and ".join([*region.labels, shown])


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
    return Attempt(singularities=[place], by_continuity=[region] if how == Removal.BY_CONTINUITY else [])


def _vanishes(normaliser: Normaliser, difference: Value) -> bool:
    """Each test for zero, the cheapest first. True must be a proof, for the whole region."""
    return normaliser.algebra.is_zero(difference) or _is_zero_number(normaliser, difference)


def _is_zero_number(normaliser: Normaliser, value: Value) -> bool:
    """Nested radicals of numbers, by their minimal polynomial."""
    algebra = normaliser.algebra
    atoms = [algebra.atoms[n].meaning for n in variables_of(value.num)]
    is_small = 0 < len(atoms) <= _MAX_RADICALS and len(value.num) <= _MAX_RADICAL_TERMS
    if not is_small or algebra.doubts:
        return False
    if not all(atom.is_number and atom.is_algebraic for atom in atoms):
        return False
    if algebra.known_sign(value) or not all(map(_has_only_low_roots, atoms)):
        return False
    normaliser.methods.add("the minimal polynomial")
    return sp.minimal_polynomial(algebra.expr(value.num)).is_Symbol


def _has_only_low_roots(number: sp.Expr) -> bool:
    exponents = (power.exp for power in number.atoms(sp.Pow))
    return all(isinstance(x, sp.Rational) and x.q <= _MAX_ROOT_ORDER for x in exponents)
