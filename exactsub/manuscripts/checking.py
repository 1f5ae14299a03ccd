"""Walk through a manuscript in order, with a scope, and check each chain in it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from exactsub.catalogue.settings import Settings, bind
from exactsub.manuscripts import annotations, context
from exactsub.manuscripts.documents.parts import (
    Boundary,
    Directive,
    Display,
    Document,
    Edge,
    Inline,
    Part,
    Prose,
    Row,
)
from exactsub.manuscripts.documents.reading import read_document
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.chains import chains_of
from exactsub.manuscripts.formulas.statements import Chain, Side
from exactsub.manuscripts.judging.chains import Step, check_chain
from exactsub.manuscripts.judging.lessons import Places
from exactsub.manuscripts.judging.results import Reason, Result
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings import directives
from exactsub.manuscripts.meanings.cues import FORMULA, Cues
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.scope import Hypothesis, Scope
from exactsub.manuscripts.meanings.topics import Topic, topics_in_formula
from exactsub.manuscripts.recording import model_warnings, record_of_inline, records_of_display
from exactsub.manuscripts.reports.records import CheckedEquation, ManuscriptReport
from exactsub.prover.assumptions import Assumed
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, InvalidInput
from exactsub.support.progress import track

_LOOK_AHEAD = 16  # parts


def check_manuscript(
    path: str | os.PathLike[str],
    rule: Rule,
    settings: Settings,
    assume: Assumed = None,
    *,
    process: str | None = None,
    rule_is_given: bool = False,
) -> ManuscriptReport:
    """A k in `settings` applies only to the equations that have none in them."""
    bind(rule, settings)  # it refuses settings that do not fit the rule
    given = {name: value for name, value in settings.items() if value is not None}
    letter = directives.letter_of_count("X" if process is None else process)
    description = f"{letter} is the rule that was given" if rule_is_given else f"{letter} is the paper's rule"
    is_given = rule_is_given or bool(given) or process is not None
    scope = Scope(
        Process(letter, rule, given, description, is_given), directives.assumptions_for(assume, rule)
    )
    return check_document(read_document(Path(path)), scope)


def check_document(document: Document, scope: Scope) -> ManuscriptReport:
    """The scope is left as it is at the document's end."""
    walk = _Walk(document, scope)
    parts = document.parts
    for n in track(range(len(parts)), "checking equations", len(parts)):
        walk.visit(parts[n], following=parts[n + 1 : n + _LOOK_AHEAD])
    warnings = (*document.warnings, *model_warnings(walk.claims, walk.processes))
    return ManuscriptReport(tuple(walk.claims), warnings, walk.unchecked_inline)


class _Walk:
    def __init__(self, document: Document, scope: Scope) -> None:
        self.document, self.scope = document, scope
        self.claims: list[CheckedEquation] = []
        self.unchecked_inline = 0
        self.processes = dict.fromkeys(scope.processes)
        self._places = Places(self._place, self._label)
        self._words = ""  # since the last display or boundary
        self._last_side: Side | None = None  # of the display before, if no words have followed it

    def _place(self, side: Side) -> str:
        return str(self.document.origin(side.offset))

    def _label(self, side: Side) -> str:
        return f"the equation at {self._place(side)}" if side.row.number is None else f"({side.row.number})"

    def visit(self, part: Part, following: Sequence[Part]) -> None:
        match part:
            case Prose(text):
                self._words += text
                self.scope.hear(text)
                self._last_side = None if text.strip() else self._last_side
            case Boundary(edge):
                self.scope.cross(part)
                # A blank line often stands between a sentence and its display.
                if edge is not Edge.PARAGRAPH or self._words.rstrip().endswith((".", "!", "?")):
                    self._words = ""
                self._words += " "
            case Directive():
                self._obey(part)
            case Inline(text):
                self.scope.settle()
                self.scope.topics |= topics_in_formula(text)
                self._inline(part, following)
                self._words += f" {FORMULA} "
            case Display(rows):
                self.scope.settle()
                self.scope.topics |= topics_in_formula(" ".join(row.text for row in rows))
                self._display(rows, following)
                self._words = ""
                if context.ends_sentence(rows[-1].text):
                    self.scope.hear(". ")

    def _obey(self, directive: Directive) -> None:
        origin = self.document.origin(directive.offset)
        try:
            directives.obey(directive, self.scope, origin)
        except ExactsubError as error:
            raise InvalidInput(f"{origin}: in the exactsub comment, {error}") from None
        self.processes |= dict.fromkeys(self.scope.processes)

    def _sentence(self, formula: str, following: Sequence[Part]) -> tuple[Cues, list[Hypothesis]]:
        """The cues for a formula, and what the rest of its sentence supposes."""
        rest = context.rest_of_sentence(formula, following)
        self.scope.domains |= context.domains_in(rest.chains)
        self._suppose_counts(rest.chains, is_passing=True)
        return Cues.of(self._words, rest.words), context.hypotheses_in(rest.chains, self.scope)

    def _suppose_counts(self, chains: Sequence[Chain], *, is_passing: bool) -> None:
        for letter, is_unusual in context.counts_in(chains, self.scope):
            self.scope.counts_supposed.pop(letter, None)
            if is_unusual:
                self.scope.counts_supposed[letter] = is_passing

    def _inline(self, inline: Inline, following: Sequence[Part]) -> None:
        chains = context.chains_in(inline)
        cues, afterwards = self._sentence(inline.text, following)
        for use in context.introduced_by(chains, cues):
            self.scope.introduce(use)
        self.scope.domains |= context.domains_in(chains)
        if cues.supposes or cues.defines:
            self._suppose_counts(chains, is_passing=cues.supposes_in_passing)
        if chains and context.is_continued(following):
            chains[-1].may_be_cut = True
        if cues.defines and any(map(context.defines_an_operation, chains)):
            self.scope.topics.add(Topic.OTHER_ARITHMETIC)
        for chain in (chain for chain in chains if len(chain.sides) > 1):
            is_setting = (
                len(chain.sides) == 2 and chain.sides[0].letter and cues.supposes and not cues.defines
            )
            if is_setting and chain.sides[1].relation != spellings.DEFINES:
                self.scope.hear(f" {FORMULA} ")
                continue
            situation = Situation(chain, self.scope, cues, is_inline=True, afterwards=afterwards)
            self._record_inline(check_chain(situation, self._places), inline)
        if cues.supposes or cues.defines:
            supposed = context.hypotheses_in(chains, self.scope)
            self.scope.suppose([x._replace(is_passing=cues.supposes_in_passing) for x in supposed])

    def _record_inline(self, steps: Sequence[Step], inline: Inline) -> None:
        if record := record_of_inline(steps, inline, self.document):
            self.claims.append(record)
            return
        equalities = (step for step in steps if step.right.relation == spellings.EQUALS)
        self.unchecked_inline += any(step.result.verdict is not VerdictKind.DEFINITION for step in equalities)

    def _display(self, rows: list[Row], following: Sequence[Part]) -> None:
        chains, unbalanced, hole = chains_of(rows)
        flaw = unbalanced or hole
        cues, afterwards = self._sentence(rows[-1].text, following)
        if chains and self._last_side and not chains[0].sides[0].text:  # it starts with = or the like
            chains[0].sides[0] = replace(self._last_side, relation="", row=chains[0].sides[0].row)
        if chains and context.is_continued(following):
            chains[-1].may_be_cut = True
        steps = []
        for chain in chains:
            chain.may_be_cut |= flaw is not None
            own = cues if chain is chains[0] else cues.for_a_further_formula()
            follows = self._last_side is not None if chain is chains[0] else chain.row > chains[0].row
            self.scope.domains |= context.domains_in(chain.conditions)
            situation = Situation(chain, self.scope, own, follows_directly=follows, afterwards=afterwards)
            steps.append(annotations.checked(situation, self._places, self.document))
        if flaw and not annotations.is_skipped(flaw.row):
            reason = Reason.UNBALANCED if unbalanced else Reason.HOLE
            steps.append([Step(None, flaw, Result(VerdictKind.SUSPECT, reason))])
        self.claims += records_of_display(steps, rows, self.document)
        self._last_side = chains[-1].sides[-1] if chains else None
