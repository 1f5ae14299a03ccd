"""Proved, refuted or undecided, for an inequality: from its prover and the evaluator together."""

from dataclasses import replace
from itertools import chain, islice

from exactsub.notation import tree
from exactsub.notation.reading.reader import Reading
from exactsub.notation.tree import Node
from exactsub.prover.checked_proofs import FAULT, UNCHECKED, at_point, has_point
from exactsub.prover.deciding import FULL, Effort, refuted_at
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.values import PRECISE, USUAL
from exactsub.prover.inequalities.counterexamples import OrderTrial, extreme_points
from exactsub.prover.inequalities.probes import spread_points
from exactsub.prover.inequalities.proving import InequalityAttempt, prove_inequality
from exactsub.prover.points import points_in_each, simplest_points
from exactsub.prover.prover import prove
from exactsub.prover.second_opinion import Counterexample
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import NOTHING_CLAIMED, Verdict
from exactsub.support import clock

_PROOF_SECONDS = 6
_PATIENCE = 1.5  # seconds of processor time; nearly every proof that is found takes less than one
_SEARCH_SECONDS = 0.25  # for each kind of point
_BRIEF_SECONDS = 0.05
_FIRST_POINTS = 12
_SIMPLE_POINTS = 60
_POINTS_IN_REGIONS = 24
_CENTRES = 2
_TIES = 3
_COSTLY_POINTS = 8


def decide_order(
    left: Reading, relation: str, right: Reading, domain: Domain, effort: Effort = FULL
) -> Verdict:
    """`relation` is <, <=, >, >= or !=."""
    blank = Verdict(
        VerdictKind.UNDECIDED, "none applies", left.value, right.value, str(domain), relation=relation
    )
    sides = _with_finite_bound(left.tree, relation, right.tree)
    trial = OrderTrial(sides[0], relation, sides[1], domain)
    if found := _search_briefly(trial):
        return _refuted(blank, trial, found)
    deadline = clock.now() + min(effort.proof_seconds, _PROOF_SECONDS)
    attempt = _attempt(trial, deadline, allow_exceptions=sides == (left.tree, right.tree))
    if attempt.proved:
        objection = _objection(attempt, trial)
        return replace(blank, reason=objection) if objection else _proved(blank, attempt, trial)
    if found := _search_harder(trial, attempt) if effort.points else None:
        return _refuted(blank, trial, found)
    reason = attempt.reason
    if trial.agreements and domain.ranges:
        reason = f"{reason}; it failed at none of {trial.agreements} points, which is no proof"
    return replace(blank, reason=reason)


def _search_briefly(trial: OrderTrial) -> Counterexample | None:
    """A refutation is the simpler evidence, and a false statement would keep the prover busy for longest."""
    domain = trial.domain
    first = chain(islice(simplest_points(domain), _FIRST_POINTS), spread_points(domain, _FIRST_POINTS))
    extreme = extreme_points(domain, islice(simplest_points(domain), 1))
    return trial.search(first, _SEARCH_SECONDS) or _exact_tie(trial) or trial.search(extreme, _BRIEF_SECONDS)


def _attempt(trial: OrderTrial, deadline: float, *, allow_exceptions: bool) -> InequalityAttempt:
    larger, smaller = trial.left, trial.right
    if trial.relation == "!=":
        larger, smaller = tree.Power(tree.minus(larger, smaller), tree.number(2)), tree.ZERO
    elif trial.relation in ("<", "<="):
        larger, smaller = smaller, larger
    strict = 0 not in tree.SIGNS_ALLOWED[trial.relation]
    return prove_inequality(
        larger,
        smaller,
        trial.domain,
        strict=strict,
        deadline=deadline,
        patience=_PATIENCE,
        allow_exceptions=allow_exceptions,
    )


def _with_finite_bound(left: Node, relation: str, right: Node) -> tuple[Node, Node]:
    """To be below infinity is to have a value, which is to be below that value plus 1."""
    if (relation, right) in (("<", tree.INFINITY), (">", tree.MINUS_INFINITY)):
        return left, tree.Add((left, tree.number(1 if relation == "<" else -1)))
    if (left, relation) in ((tree.INFINITY, ">"), (tree.MINUS_INFINITY, "<")):
        return tree.Add((right, tree.number(1 if relation == ">" else -1))), right
    return left, right


def _objection(attempt: InequalityAttempt, trial: OrderTrial) -> str | None:
    """Why a finished proof does not count, if it does not."""
    points = points_in_each(attempt.proved_in, trial.domain, _POINTS_IN_REGIONS)
    if found := trial.search(points, _SEARCH_SECONDS):
        return f"{FAULT}the inequality was proved, but it fails{at_point(found.point)}"
    if trial.gaps and not attempt.exceptions:
        point, cause = trial.gaps[0]
        return f"{FAULT}one side {cause}{at_point(point)}"
    if not trial.agreements and (attempt.exceptions or not attempt.proved_in):
        return "no point was found at which both sides have a value"
    if not trial.agreements and not has_point(trial.domain):
        return "no point was found that meets the assumptions"
    return None


def _search_harder(trial: OrderTrial, attempt: InequalityAttempt) -> Counterexample | None:
    domain = trial.domain
    aimed = list(points_in_each(attempt.failed_in, domain, _POINTS_IN_REGIONS))
    centres = islice(filter(domain.contains, chain(simplest_points(domain), aimed)), _CENTRES)
    likely = chain(attempt.leads, aimed, islice(simplest_points(domain), _SIMPLE_POINTS))
    for points in (likely, extreme_points(domain, centres), trial.descents()):
        if found := trial.search(points, _SEARCH_SECONDS):
            return found
    if found := trial.search(trial.costly[:_COSTLY_POINTS], _SEARCH_SECONDS, USUAL):
        return found
    # The sides may also be too close for the usual precision.
    close = [tie.point for tie in trial.ties[:_TIES]]
    return trial.search(close, _SEARCH_SECONDS, PRECISE) or _exact_tie(trial)


def _exact_tie(trial: OrderTrial) -> Counterexample | None:
    """A strict inequality fails where the sides are equal, which balls alone cannot show."""
    if 0 in tree.SIGNS_ALLOWED[trial.relation]:
        return None
    for tie in trial.ties[:_TIES] + trial.ties[_TIES:][-_TIES:]:  # the simplest, and the latest
        values = {name: tree.Number(x) for name, x in tie.point.items()}
        left, right = (tree.replaced(side, values) for side in (trial.left, trial.right))
        equality = prove(left, right, Domain({}), patience=_SEARCH_SECONDS)
        if equality.proved and not equality.exceptions and not equality.singularities:
            return tie
    return None


def _proved(blank: Verdict, attempt: InequalityAttempt, trial: OrderTrial) -> Verdict:
    notes = [NOTHING_CLAIMED + place for place in dict.fromkeys(attempt.exceptions)]
    if not trial.agreements:
        notes.append(UNCHECKED)
    method = "normal form: " + ", ".join(sorted(attempt.methods))
    return replace(blank, verdict=VerdictKind.PROVED, method=method, notes=tuple(notes), proof=attempt.steps)


def _refuted(blank: Verdict, trial: OrderTrial, found: Counterexample) -> Verdict:
    return refuted_at(blank, (trial.left, trial.right), trial.shrunk(found))
