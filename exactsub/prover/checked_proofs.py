"""Put each proof to the evaluator before it counts."""

from itertools import chain, islice

from exactsub.notation.tree import Node
from exactsub.prover.attempts import Attempt
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.reals import Cause
from exactsub.prover.evaluator.values import QUICK, Point
from exactsub.prover.points import points_in_each, simplest_points
from exactsub.prover.prover import prove
from exactsub.prover.second_opinion import Counterexample, Gap, Trial

FIRST_POINTS = 4
UNCHECKED = "the independent evaluator could compute these at no point, so the proof stands alone"
_POINTS_FOR_REGIONS = 12  # shared among them, though each has its corner tried
_MORE_POINTS = 60
_MORE_POINTS_FOR_REGIONS = 200
_SECONDS = 2
FAULT = "the prover and the independent evaluator disagree, which is a fault in exactsub; please report it: "


def objection(
    attempt: Attempt, trial: Trial, found: Counterexample | None = None, seconds: float = 1
) -> str | None:
    """Why a finished proof does not count, if it does not. `found` is a counterexample that is known."""
    found = found or trial.search(
        points_in_each(attempt.proved_in, trial.domain, _POINTS_FOR_REGIONS), QUICK, seconds
    )
    if not found and not trial.agreements:
        simple = islice(simplest_points(trial.domain), _MORE_POINTS)
        aimed = points_in_each(attempt.proved_in, trial.domain, _MORE_POINTS_FOR_REGIONS)
        found = trial.search(chain(simple, aimed), seconds=_SECONDS)
    if found:
        return f"{FAULT}the sides were proved equal, but they differ{at_point(found.point)}"
    for gap in trial.gaps:
        if _is_listed(gap, attempt):
            continue
        complaint = f"{'one' if gap.one_sided else 'each'} side {gap.cause}{at_point(gap.point)}"
        return complaint if attempt.doubts or attempt.underived else FAULT + complaint
    if not trial.agreements and (attempt.exceptions or attempt.singularities):
        return "no point was found at which both sides have a value"
    if not trial.agreements and not has_point(trial.domain):
        return "no point was found that meets the assumptions"
    return None


def _is_listed(gap: Gap, attempt: Attempt) -> bool:
    """Whether the proof lists an exception of the kind that would leave this gap."""
    if gap.one_sided:
        return gap.cause == Cause.DIVISION and bool(attempt.singularities or attempt.poles)
    return bool(attempt.exceptions or attempt.singularities)


def holds(claim: Node, truth: Node, domain: Domain) -> bool:
    """A quick, checked proof, wherever `truth` has a value."""
    trial = Trial(claim, truth, domain, truth_limits_domain=True)
    if trial.search(islice(simplest_points(domain), FIRST_POINTS), seconds=0.2):
        return False
    attempt = prove(claim, truth, domain, truth_limits_domain=True, patience=_SECONDS)
    return attempt.proved and not objection(attempt, trial) and trial.agreements > 0


def has_point(domain: Domain) -> bool:
    if next(simplest_points(domain), None) is not None:
        return True
    from exactsub.prover.feasibility import feasibility  # z3 is slow to load

    return feasibility(domain).has_point


def at_point(point: Point) -> str:
    return " at " + ", ".join(f"{name} = {value}" for name, value in point.items()) if point else ""
