"""Prove one inequality. Whoever gives a verdict on it must still put it to the evaluator."""

import math
from dataclasses import dataclass, field
from functools import partial

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.cases import in_each
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.values import Point
from exactsub.prover.inequalities.goals import Goal, Proof
from exactsub.prover.inequalities.places import Place
from exactsub.prover.inequalities.search import NoRuleApplies, Search, by_cases
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import DividesByZero, NoDerivativeFound, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep
from exactsub.prover.regions import Region

DEPTHS = (1, 2, 4, 8)  # short proofs are sought first


@dataclass
class InequalityAttempt:
    """What the prover found. It is `proved` if there is no `reason` why not."""

    reason: str | None = None
    steps: tuple[ProofStep, ...] = ()
    methods: frozenset[str] = frozenset()
    exceptions: list[str] = field(default_factory=list)  # where nothing is claimed
    proved_in: list[Region] = field(default_factory=list)
    failed_in: list[Region] = field(default_factory=list)
    leads: list[Point] = field(default_factory=list)  # points at which it may be false

    @property
    def proved(self) -> bool:
        return self.reason is None


def prove_inequality(
    larger: Node,
    smaller: Node,
    domain: Domain,
    *,
    strict: bool,
    deadline: float,
    allow_exceptions: bool = False,
    patience: float = math.inf,
    depths: tuple[int, ...] = DEPTHS,
) -> InequalityAttempt:
    """Show that both sides have a value, and are in this order, at every point. An empty domain will do.

    With `allow_exceptions`, nothing is claimed where a side divides by zero or neither has a value. It gives
    up when `clock.now()` passes `deadline`, and takes up no further goal after `patience` seconds
    of the processor's time.
    """
    goal = Goal(larger if smaller == tree.ZERO else tree.minus(larger, smaller), domain, strict)
    search = Search(deadline, patience)
    attempt = InequalityAttempt()
    parts: list[tuple[Region, Proof]] = []
    try:
        pending = search.regions(domain)
    except Undecidable as reason:
        return InequalityAttempt(str(reason))

    def work(depth: int, normaliser: Normaliser) -> Proof | str:
        """A proof, or why nothing is claimed."""
        try:
            return search.in_place(Place(normaliser, domain), goal, depth, attempt.leads)
        except Undefined as undefined:
            if allow_exceptions and (excuse := _excuse(normaliser, undefined, larger, smaller)):
                return excuse
            raise _NoValue(f"one side {undefined}") from None

    for depth in depths:
        search.was_cut_short = False
        failures = []
        for region, outcome in in_each(pending, partial(work, depth), deadline):
            if isinstance(outcome, Undecidable):
                failures.append((region, outcome))
            elif isinstance(outcome, str):
                attempt.exceptions.append(f"for {region}, where {outcome}")
            else:
                parts.append((region, outcome))
        pending = [region for region, _ in failures]
        if not failures or not search.was_cut_short or search.is_spent:
            break
    attempt.proved_in = [region for region, _ in parts]
    attempt.failed_in = pending
    if failures:
        attempt.reason = _reason(failures)
    else:
        proof = by_cases(parts)
        attempt.steps, attempt.methods = proof.steps, proof.methods
    return attempt


class _NoValue(Undecidable):
    """A side is not real in a region, which the user can leave out."""


def _excuse(normaliser: Normaliser, cause: Undefined, *sides: Node) -> str | None:
    if isinstance(cause, DividesByZero):
        return "a side divides by zero"
    for side in sides:
        try:
            normaliser.side(side)
        except NoDerivativeFound:
            return None
        except Undefined:
            continue
        return None
    return "there is no value"


def _reason(failures: list[tuple[Region, Undecidable]]) -> str:
    """The one that is easiest to act on."""
    region, reason = min(
        failures, key=lambda x: (not isinstance(x[1], _NoValue), isinstance(x[1], NoRuleApplies))
    )
    if isinstance(reason, _NoValue):
        return f"{reason} for {region}; an assumption can leave that out"
    if isinstance(reason, NoRuleApplies):
        return (
            f"no proof was found for {region} by signs, polynomial algebra, induction or derivatives; "
            "try a chain with a step in between, a narrower assumption, or a value for a letter"
        )
    return f"{reason}, for {region}" if region.labels else str(reason)
