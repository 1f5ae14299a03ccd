"""Proved, refuted or undecided, from the prover and the evaluator together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.numbers import Approximation
from exactsub.notation.reading.reader import Reading
from exactsub.notation.tree import Node
from exactsub.prover.attempts import Attempt
from exactsub.prover.checked_proofs import FIRST_POINTS, UNCHECKED, objection
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.values import PRECISE, Point
from exactsub.prover.hints import find_hint
from exactsub.prover.points import points_in, simplest_points
from exactsub.prover.prover import prove
from exactsub.prover.second_opinion import Counterexample, Trial
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import NOTHING_CLAIMED, Values, Verdict
from exactsub.prover.witness_values import shown_value


@dataclass(frozen=True)
class Effort:
    """Less effort makes more verdicts undecided, and none wrong."""

    proof_seconds: float = 20
    search_seconds: float = 1.2
    points: int = 1000
    hints: bool = True


FULL = Effort()
WITHOUT_HINTS = Effort(hints=False)
_SIMPLE_POINTS = 60
_SOLVED_REGIONS = 3  # in which z3 is asked for a point
_SHOWN_REGIONS = 3


def decide(
    claim: Reading, truth: Reading, domain: Domain, is_quantity: bool = False, effort: Effort = FULL
) -> Verdict:
    """With `is_quantity`, nothing is claimed where `truth` is undefined."""
    blank = Verdict(VerdictKind.UNDECIDED, "none applies", claim.value, truth.value, str(domain))
    trial = Trial(claim.tree, truth.tree, domain, is_quantity)
    if isinstance(claim.tree, tree.Matrix) or isinstance(truth.tree, tree.Matrix):
        return _decide_entries(blank, trial, replace(effort, hints=False))
    return _decide_numbers(blank, trial, effort)


def _decide_numbers(blank: Verdict, trial: Trial, effort: Effort) -> Verdict:
    claim, truth, domain = trial.claim, trial.truth, trial.domain
    # A few points come first, since a refutation is the simpler evidence. The prover still runs: it gives
    # hints, and it must not prove what they refute.
    found = trial.search(islice(simplest_points(domain), FIRST_POINTS), seconds=effort.search_seconds / 3)
    patience = min(effort.proof_seconds, 1) if found else effort.proof_seconds
    attempt = prove(claim, truth, domain, trial.truth_limits_domain, patience)
    if attempt.proved:
        reason = objection(attempt, trial, found, effort.search_seconds / 2)
        return replace(blank, reason=reason) if reason else _proved(blank, attempt, trial)
    found = found or _search_harder(trial, attempt, effort)
    if not found:
        return replace(blank, reason=_why_undecided(attempt, trial))
    refuted = refuted_at(blank, (claim, truth), trial.shrunk(found))
    if not effort.hints or refuted.values is None:
        return refuted
    return replace(refuted, hint=find_hint(claim, truth, domain, refuted.values, attempt))


def refuted_at(blank: Verdict, sides: tuple[Node, Node], found: Counterexample) -> Verdict:
    """With the point, and the value of each side there."""
    left, right = (shown_value(side, found.point, x) for side, x in zip(sides, found.values))
    exact = not any(isinstance(value, Approximation) for value in (left, right))
    return replace(
        blank,
        verdict=VerdictKind.REFUTED,
        method="exact counterexample" if exact else "certified counterexample",
        counterexample=Values({sp.Symbol(name): from_fmpq(x) for name, x in found.point.items()}),
        values=(left, right),
    )


def _proved(blank: Verdict, attempt: Attempt, trial: Trial) -> Verdict:
    notes = [NOTHING_CLAIMED + place for place in attempt.exceptions]
    if not trial.agreements:
        notes.append(UNCHECKED)
    return replace(
        blank,
        verdict=VerdictKind.PROVED,
        method=attempt.method,
        singularities=tuple(attempt.singularities),
        proof=attempt.proof(),
        notes=tuple(notes),
    )


def _search_harder(trial: Trial, attempt: Attempt, effort: Effort) -> Counterexample | None:
    """Mostly in the regions where the proof failed."""
    domain = trial.domain
    regions = [region for region, _ in attempt.failures]

    def aimed(count: int) -> Iterator[Point]:
        return chain.from_iterable(points_in(region, domain, count) for region in regions)

    def solved() -> Iterator[Point]:
        for region in (region for region in regions[:_SOLVED_REGIONS] if region.assumed or domain.conditions):
            from exactsub.prover.feasibility import feasibility  # z3 is slow to load

            if example := feasibility(domain, region).example:
                yield {name: example[name] for name in domain.names}

    simple = islice(simplest_points(domain), min(effort.points, _SIMPLE_POINTS))
    if found := trial.search(chain(aimed(2), simple), seconds=effort.search_seconds / 2):
        return found
    many = aimed(effort.points // max(len(regions), 1))
    if found := trial.search(chain(solved(), aimed(10), many), seconds=effort.search_seconds / 2):
        return found
    # A difference may also be too small for the usual precision.
    few = chain(islice(simplest_points(domain), 2), aimed(2))
    return trial.search(few, PRECISE, seconds=effort.search_seconds / 4)


def _why_undecided(attempt: Attempt, trial: Trial) -> str:
    if not attempt.failures:
        return "no point was found at which both sides have a value"
    _, reason = attempt.failures[0]
    if attempt.proved_in:
        regions = attempt.proved_in[:_SHOWN_REGIONS]
        reason += "; they are proved equal for " + ", and for ".join(map(str, regions))
    if trial.agreements:
        reason += f"; no difference was seen at {trial.agreements} points, which is no proof"
    return reason


def _shape(node: Node) -> tuple[int, int]:
    return (node.rows, node.columns) if isinstance(node, tree.Matrix) else (1, 1)


def _entries(node: Node) -> tuple[Node, ...]:
    return node.entries if isinstance(node, tree.Matrix) else (node,)


def _decide_entries(blank: Verdict, trial: Trial, effort: Effort) -> Verdict:
    shape, other_shape = _shape(trial.claim), _shape(trial.truth)
    if {shape, other_shape} == {(2, 1), (1, 1)}:
        return replace(blank, reason=r"one side is a column of two entries; for a binomial, write \binom")
    row_against_column = 1 in shape and shape == other_shape[::-1]
    if shape != other_shape and not row_against_column:
        reason = "it has {} x {} entries, not {} x {}".format(*shape, *other_shape)
        return replace(
            blank, verdict=VerdictKind.REFUTED, method="comparing shapes", counterexample={}, reason=reason
        )
    verdicts = []
    for n, (a, b) in enumerate(zip(_entries(trial.claim), _entries(trial.truth))):
        verdict = _decide_numbers(blank, Trial(a, b, trial.domain, trial.truth_limits_domain), effort)
        if verdict.verdict == VerdictKind.REFUTED:
            row, column = divmod(n, shape[1])
            return replace(verdict, hint=f"the first wrong entry is in row {row + 1}, column {column + 1}")
        verdicts.append(verdict)
    # An undecided entry if there is one, and otherwise the proof that needed the most methods.
    weakest = min(verdicts, key=lambda verdict: (bool(verdict), -len(verdict.method)), default=blank)
    return replace(
        weakest,
        singularities=tuple(dict.fromkeys(x for verdict in verdicts for x in verdict.singularities)),
        notes=tuple(dict.fromkeys(x for verdict in verdicts for x in verdict.notes)),
    )
