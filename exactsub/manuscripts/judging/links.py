"""One link of a chain, and the search for a sense in which it holds."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.reading import Formula
from exactsub.manuscripts.judging import sequences
from exactsub.manuscripts.judging.proving import Attempt, attempt
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.senses import Sense, senses_of
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.views import Reach
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.scoping import NothingLeft
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.errors import FormulaError

OTHER_BASES = (2, 10)


@dataclass(frozen=True)
class Link:
    texts: tuple[str, str]
    formulas: tuple[Formula, Formula]
    relation: str  # as `spellings.RELATIONS` names it
    is_later: bool = False  # another link leads to its left side
    is_named: bool = False  # its chain starts with a name
    is_bridge: bool = False  # its sides are no neighbours: what stands between them is not understood
    is_qualified: bool = False  # something stands over or under its sign
    is_asserted: bool = False  # a comment says which quantity it is about

    @property
    def trees(self) -> tuple[Node, Node]:
        return self.formulas[0].tree, self.formulas[1].tree

    @property
    def comparison(self) -> str:
        """The relation as the prover knows it."""
        return self.relation if self.relation in spellings.INEQUALITIES else "=="

    @property
    def guesses(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(guess for formula in self.formulas for guess in formula.guesses))

    @property
    def has_bare_log(self) -> bool:
        return any(formula.bare_log for formula in self.formulas)

    @property
    def has_decimals(self) -> bool:
        return any(re.search(r"(\.|\{,\})\d", text) for text in self.texts)

    def with_trees(self, left: Node, right: Node) -> Link:
        """No text wrote them, so none can be edited."""
        return replace(self, texts=("", ""), formulas=(Formula(left), Formula(right)))

    def reread(self, texts: Sequence[str], situation: Situation, log_base: int | None = None) -> Link | None:
        """With other texts. A side that no text wrote stays."""
        try:
            left, right = (
                situation.read(new, log_base) if new and (new != old or log_base) else formula
                for new, old, formula in zip(texts, self.texts, self.formulas)
            )
        except FormulaError:
            return None
        return replace(self, texts=(texts[0], texts[1]), formulas=(left, right))


@dataclass
class Finding:
    """`result` is there if the link holds. Otherwise the rest tells how it failed."""

    result: Result | None = None
    attempts: list[Attempt] = field(default_factory=list)
    obstacle: Result | None = None  # why some sense could not be tried

    @property
    def is_about_process(self) -> bool:
        return any(x.sense.account.processes and not x.sense.is_opaque for x in self.attempts)


def examine(link: Link, situation: Situation) -> Finding:
    finding = _examine(link, situation)
    if finding.result is None and link.has_bare_log:
        for base in OTHER_BASES:
            other = link.reread(link.texts, situation, base)
            if other and (result := _examine(other, situation).result):
                return Finding(replace(result, assuming=(*result.assuming, f"log is to base {base}")))
    return finding


def _examine(link: Link, situation: Situation) -> Finding:
    """What holds for every value of the letters is tried before the numbers that they were given."""
    finding = Finding()
    later = []
    for sense in senses_of(link.trees, situation):
        if sense.reach is Reach.SUPPOSED or any(x.is_number for x in sense.account.definitions):
            later.append(sense)
        elif _tried(sense, link, finding):
            return finding
    pending = [x.sense for x in finding.attempts if x.sense.is_opaque and x.sense.account.pending]
    if pending and link.comparison == "==":
        _without_closed_form(pending, link, situation, finding)
    for sense in later if finding.result is None else ():
        if _tried(sense, link, finding):
            break
    return finding


def _tried(sense: Sense, link: Link, finding: Finding) -> bool:
    """Whether the link is proved in this sense."""
    if not _have_one_shape(sense.sides, link.comparison):
        finding.obstacle = not_checked(Reason.UNKNOWN_NOTATION, "its sides are not of one shape")
        return False
    if sense.is_opaque and not _are_finite(sense.sides):  # a stand-in is a finite number
        return False
    is_borrowed = any(not process.is_given for process in sense.account.processes)
    is_condition = link.comparison != "==" and not link.is_later
    try:
        tried = attempt(sense, link.comparison, may_narrow=not is_condition)
    except NothingLeft:
        if sense.reach < Reach.SUPPOSED:
            finding.obstacle = not_checked(Reason.OUTSIDE_ASSUMPTIONS)
        return False
    except FormulaError as error:
        finding.obstacle = not_checked(Reason.UNKNOWN_NOTATION, error.reason)
        return False
    finding.attempts.append(tried)
    if tried.result and tried.result.holds and not (is_borrowed and (sense.is_opaque or sense.definitions)):
        finding.result = _with_reading(tried.result, link)
    return finding.result is not None


def _are_finite(sides: Sequence[Node]) -> bool:
    return not any(side in (tree.INFINITY, tree.MINUS_INFINITY) for side in sides)


def _with_reading(result: Result, link: Link) -> Result:
    notes = (note for formula in link.formulas for note in formula.notes)
    return replace(result, assuming=tuple(dict.fromkeys([*result.assuming, *link.guesses, *notes])))


def _have_one_shape(sides: Sequence[Node], comparison: str) -> bool:
    shapes = [(x.rows, x.columns) if isinstance(x, tree.Matrix) else None for x in sides]
    if shapes[0] is None or shapes[1] is None:
        return shapes[0] == shapes[1]
    return comparison == "==" and (
        shapes[0] == shapes[1] or (1 in shapes[0] and shapes[0] == shapes[1][::-1])
    )


def _without_closed_form(senses: Sequence[Sense], link: Link, situation: Situation, finding: Finding) -> None:
    is_named = situation.is_in_papers_letters
    senses = [
        x for x in senses if is_named or all(y.is_given for y in x.account.processes) and not _is_borrowed(x)
    ]
    if not senses:
        return
    for sense in senses:
        if result := sequences.by_recurrence(sense) or sequences.by_induction(sense, situation):
            finding.result = _with_reading(result, link)
            return
    cases: list[Mapping[str, int]] = []
    assuming: dict[str, None] = {}
    for sense in sequences.small_cases(link.trees, senses[-1], situation):
        small = Finding()
        if not _tried(sense, link, small) or small.result is None:
            finding.attempts += small.attempts
            return
        cases.append(sense.case)
        assuming |= dict.fromkeys(small.result.assuming)
    if cases:
        detail = f"proved for {_described(cases)} only"
        finding.result = Result(VerdictKind.NUMERIC_AGREEMENT, detail=detail, assuming=tuple(assuming))
    elif senses[-1].account.processes or any(x.is_given for x in senses[-1].view.processes):
        finding.obstacle = not_checked(Reason.NO_CLOSED_FORM)


def _is_borrowed(sense: Sense) -> bool:
    """Whether only the paper's rule, which nobody named, leaves its terms without a closed form."""
    return not any(x.is_given for x in sense.view.processes) and not any(
        x.order for x in sense.view.definitions
    )


def _described(cases: Sequence[Mapping[str, int]]) -> str:
    if len(cases[0]) > 1:
        return f"{len(cases)} small values of {' and '.join(cases[0])}"
    ((letter, first),), (last,) = cases[0].items(), cases[-1].values()
    return f"{letter} = {first}" + (f" to {last}" if last > first else "")
