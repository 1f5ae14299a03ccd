"""Prove a link in one sense, on the widest domain on which it holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from exactsub.manuscripts.judging.probing import Probe, probe
from exactsub.manuscripts.judging.results import Reason, Result
from exactsub.manuscripts.judging.senses import Sense
from exactsub.manuscripts.meanings.opaque import is_stand_in
from exactsub.notation import tree
from exactsub.notation.reading.reader import Reading
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node
from exactsub.prover.assumptions import NONE, Assumptions
from exactsub.prover.comparing import decide_in_scope
from exactsub.prover.deciding import Effort, refuted_at
from exactsub.prover.deciding_order import decide_order
from exactsub.prover.domain import REALS, Domain
from exactsub.prover.points import simplest_points
from exactsub.prover.second_opinion import Trial
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import NOTHING_CLAIMED, Verdict

QUICK = Effort(proof_seconds=1.2, search_seconds=0.15, points=40, hints=False)
_WITH_HINTS = replace(QUICK, search_seconds=0.6, points=200, hints=True)
_SIMPLE_POINTS = 12
_LARGE = 2  # a link may hold only from this value of its whole letters on


@dataclass(frozen=True)
class Attempt:
    sense: Sense
    probe: Probe
    result: Result | None  # proved or undecided; None if the link fails somewhere in each domain


def attempt(sense: Sense, relation: str, *, may_narrow: bool = True) -> Attempt:
    """It raises `NothingLeft` if the assumptions leave no point, or `FormulaError` if a side is none."""
    domain = sense.domain()
    seen = probe(sense.closed.examples, relation, domain)
    undecided = None
    # Where no point has a value, a term that stands on one side only will hardly cancel.
    is_hopeless = not seen.holds and len(set(sense.closed.atoms)) > 1 and tree.ZERO not in sense.sides
    if not seen.is_false and not is_hopeless:
        for further in (NONE, *(_narrowings(sense, domain, relation) if may_narrow else ())):
            narrower = domain if further is NONE else sense.domain(further)
            if (seen if further is NONE else probe(sense.closed.examples, relation, narrower)).fails:
                continue
            outcome = decided(sense, relation, further)
            if outcome:
                return Attempt(sense, seen, proved(sense, outcome, narrower))
            if outcome.verdict is VerdictKind.UNDECIDED and undecided is None:
                detail = "" if sense.is_opaque else outcome.reason or ""
                kept = None if sense.is_opaque else outcome
                assuming = sense.assuming(narrower)
                undecided = Result(VerdictKind.UNDECIDED, Reason.UNDECIDED, detail, assuming, outcome=kept)
    return Attempt(sense, seen, undecided)


def proved(sense: Sense, outcome: Verdict, domain: Domain) -> Result:
    has_gaps = any(note.startswith(NOTHING_CLAIMED) for note in outcome.notes)
    gaps = ["both sides have a value"] if has_gaps or (outcome.singularities and sense.is_opaque) else []
    limits = [] if sense.is_opaque else [f"0/0 is taken as a limit at {x}" for x in outcome.singularities]
    assuming = (*sense.assuming(domain), *gaps, *limits)
    return Result(
        VerdictKind.PROVED,
        assuming=assuming,
        outcome=None if sense.is_opaque else outcome,
        rests_on_text=bool(sense.account.values) or any(x.is_number for x in sense.account.definitions),
    )


def decided(sense: Sense, relation: str, further: Assumptions = NONE, effort: Effort = QUICK) -> Verdict:
    if sense.is_opaque:  # no counterexample would count
        effort = replace(effort, points=0, search_seconds=effort.search_seconds / 3)
    left, right = (Reading(side, to_sympy(side)) for side in sense.closed.general)
    if relation != "==":
        return decide_order(left, relation, right, sense.domain(further), effort)
    is_quantity = bool(sense.account.processes) and _is_value_of_rule(left.tree)
    return decide_in_scope(right, left, sense.assumed | further, sense.setting, is_quantity, effort)


def _is_value_of_rule(node: Node) -> bool:
    """Nothing is claimed where that has no value. No text wrote any part of it."""
    return all(part.position is None for part in node.children)


def refutation(sense: Sense, relation: str) -> Verdict | None:
    """With a certified counterexample. The left side is taken for the correct one."""
    outcome = decided(sense, relation, effort=_WITH_HINTS)
    return outcome if outcome.verdict is VerdictKind.REFUTED else None


def simple_witness(sense: Sense) -> str:
    """A counterexample in words, if a simple point is one. The prover is not asked."""
    left, right = sense.closed.general
    if isinstance(left, tree.Matrix):
        return ""
    trial = Trial(right, left, sense.domain())
    found = trial.search(islice(simplest_points(trial.domain), _SIMPLE_POINTS), seconds=QUICK.search_seconds)
    blank = Verdict(VerdictKind.UNDECIDED, "", sp.S.Zero, sp.S.Zero, "")
    return refuted_at(blank, (right, left), found).witness() if found else ""


def _narrowings(sense: Sense, domain: Domain, relation: str) -> Iterator[Assumptions]:
    """What writers leave unsaid: letters are positive, a series converges, n is not too small."""
    parts = [part for side in sense.closed.general for part in tree.walk(side)]
    if any(isinstance(part, tree.Cases) and part.position for part in parts):  # each case is claimed
        return
    free = [x for x in domain.names if x not in sense.given.declared and sense.stated_least(x) is None]
    real = [
        name for name in domain.names if domain.ranges[name] == REALS and name not in sense.given.declared
    ]
    if real:
        yield _bounded(real, ">=", 0)
    if relation != "==":
        return
    letters = [name for name in real if not is_stand_in(name)]
    if letters and any(map(_is_infinite, parts)):
        yield _bounded(letters, ">", 0)
        yield _bounded(letters, ">", 0) | _bounded(letters, "<", 1)
    counts = [name for name in free if domain.ranges[name].whole and domain.ranges[name].high is None]
    if counts and not sense.account.processes and not sense.account.definitions:
        yield _bounded(counts, ">=", _LARGE)


def _is_infinite(node: Node) -> bool:
    return isinstance(node, tree.Limit) or (isinstance(node, tree.OverRange) and node.high == tree.INFINITY)


def _bounded(names: Sequence[str], operator: str, bound: int) -> Assumptions:
    return Assumptions(
        conditions=tuple(tree.Comparison(tree.Name(x), operator, tree.number(bound)) for x in names)
    )
