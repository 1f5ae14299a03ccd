"""Walk through a manuscript in order, with a scope, and check each chain in it."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from exactsub.catalogue.settings import Settings, bind
from exactsub.manuscripts import annotations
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
from exactsub.manuscripts.formulas.atoms import Kind, parse, visible, walk
from exactsub.manuscripts.formulas.chains import Chain, Side, chains_of
from exactsub.manuscripts.formulas.layout import without_layout
from exactsub.manuscripts.formulas.usage import Use
from exactsub.manuscripts.judging.chains import Places, Step, check_chain
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.situations import Situation, comparisons_in
from exactsub.manuscripts.meanings import directives
from exactsub.manuscripts.meanings.cues import FORMULA, Cues
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.scope import Hypothesis, Scope
from exactsub.manuscripts.recording import model_warnings, record_of_inline, records_of_display
from exactsub.manuscripts.reports.records import CheckedEquation, ManuscriptReport
from exactsub.prover.assumptions import Assumed
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, InvalidInput
from exactsub.support.progress import track

_LONGEST_SENTENCE = 12  # parts that are looked at after a formula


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
    model = Process(
        letter, rule, given, description, is_given=rule_is_given or bool(given) or process is not None
    )
    scope = Scope(model, directives.assumptions_for(assume, rule))
    return check_document(read_document(Path(path)), scope)


def check_document(document: Document, scope: Scope) -> ManuscriptReport:
    reader = _Walk(document, scope)
    formulas = [n for n, part in enumerate(document.parts) if isinstance(part, Display | Inline)]
    done = 0
    for n in track(formulas, "checking equations", len(formulas)):
        for m in range(done, n + 1):
            reader.visit(m)
        done = n + 1
    for m in range(done, len(document.parts)):
        reader.visit(m)
    warnings = (*document.warnings, *model_warnings(reader.claims, reader.processes))
    return ManuscriptReport(tuple(reader.claims), warnings, reader.unchecked_inline)


class _Walk:
    def __init__(self, document: Document, scope: Scope) -> None:
        self.document, self.scope = document, scope
        self.claims: list[CheckedEquation] = []
        self.unchecked_inline = 0
        self.processes: dict[Process, None] = {scope.model: None}
        self.places = Places(self._place, self._label)
        self._words = ""  # since the last display or boundary
        self._open_side: Side | None = None  # the last of a display that the next may go on from

    def _place(self, side: Side) -> str:
        return str(self.document.origin(side.offset))

    def _label(self, side: Side) -> str:
        return f"the equation at {self._place(side)}" if side.row.number is None else f"({side.row.number})"

    def visit(self, n: int) -> None:
        part = self.document.parts[n]
        match part:
            case Prose(text):
                self._words += text
                self.scope.hear(text)
                if text.strip():
                    self._open_side = None
            case Boundary():
                self.scope.cross(part)
                if part.edge is not Edge.PARAGRAPH or self._words.rstrip().endswith((".", "!", "?")):
                    self._words = ""
            case Directive():
                self._obey(part)
            case Inline():
                self.scope.settle()
                self._inline(part, n)
                self._words += f" {FORMULA} "
            case Display(rows):
                self.scope.settle()
                self._display(rows, n)
                self._words = ""

    def _obey(self, directive: Directive) -> None:
        origin = self.document.origin(directive.offset)
        try:
            directives.obey(directive, self.scope, str(origin))
        except ExactsubError as error:
            raise InvalidInput(f"{origin}: in the exactsub comment, {error}") from None
        self.processes |= dict.fromkeys(self.scope.declared.values())

    def _rest_of_sentence(self, n: int) -> Iterator[Part]:
        for part in self.document.parts[n + 1 : n + _LONGEST_SENTENCE]:
            if not isinstance(part, Prose | Inline):
                return
            yield part
            if (
                isinstance(part, Prose)
                and Cues.of("", f"{part.text} x").after != f"{part.text} x".lower().strip()
            ):
                return

    def _context(self, n: int, *, ends_sentence: bool) -> tuple[Cues, list[Hypothesis]]:
        """The cues for the nth part, and what the rest of its sentence supposes."""
        words = ""
        hypotheses = []
        for part in () if ends_sentence else self._rest_of_sentence(n):
            if isinstance(part, Inline) and Cues.of(words, "").supposes:
                hypotheses += self._hypotheses(chains_of([Row(part.text, part.offset)]).chains)
            words += part.text if isinstance(part, Prose) else f" {FORMULA} "
        return Cues.of(self._words, words), hypotheses

    def _hypotheses(self, chains: Sequence[Chain]) -> list[Hypothesis]:
        written = [x for chain in chains for x in (chain, *chain.conditions)]
        found = [Hypothesis(x, chain.text) for chain in written for x in comparisons_in(chain, self.scope)]
        return [x for x in found if x.comparison.free_names and annotations.is_plain(x.comparison)]

    def _inline(self, inline: Inline, n: int) -> None:
        chains = chains_of([Row(inline.text, inline.offset)]).chains
        cues, afterwards = self._context(n, ends_sentence=inline.text.rstrip().endswith("."))
        if cues.introduces or (cues.defines and _is_distributed(chains)):
            for use in _introduced(chains):
                self.scope.introduce(use)
        if any(chain.sides[1:] for chain in chains):
            is_hypothesis = cues.supposes and not cues.defines
            for chain in (x for x in chains if len(x.sides) > 1):
                is_passing = (not cues.defines or cues.before.endswith("where")) and not any(
                    x.kind is Kind.LETTER for x in walk(chain.sides[1].atoms)
                )
                is_marked = chain.sides[1].relation == spellings.DEFINES
                if (
                    (is_hypothesis or is_passing)
                    and len(chain.sides) == 2
                    and chain.sides[0].letter
                    and not is_marked
                ):
                    continue
                self._inline_chain(
                    Situation(chain, self.scope, cues, is_inline=True, afterwards=afterwards), inline
                )
            if (
                cues.supposes
                or cues.defines
                or len(chains[0].sides) == 2
                and chains[0].sides[0].letter
                and chains[0].sides[1].relation == "=="
            ):
                for hypothesis in self._hypotheses(chains):
                    self.scope.suppose(hypothesis)
        else:
            self.scope.hear(f" {FORMULA} " if len(inline.text) > 12 else " it ")

    def _inline_chain(self, situation: Situation, inline: Inline) -> None:
        steps = check_chain(situation, self.places)
        if record := record_of_inline(steps, inline, self.document):
            self.claims.append(record)
        elif any(
            step.result.verdict is not VerdictKind.DEFINITION and step.right.relation == "=="
            for step in steps
        ):
            self.unchecked_inline += 1

    def _display(self, rows: list[Row], n: int) -> None:
        found = chains_of(rows)
        cues, afterwards = self._context(
            n, ends_sentence=without_layout(rows[-1].text).rstrip().endswith(".")
        )
        steps: list[list[Step]] = []
        for number, chain in enumerate(found.chains):
            if number == 0 and self._open_side and not chain.sides[0].text and len(chain.sides) > 1:
                chain.sides[0] = replace(self._open_side, relation="", row=chain.sides[0].row)
            chain.may_be_cut |= (
                found.unbalanced is not None and False or (chain is found.chains[-1] and self._goes_on(n))
            )
            own = (
                cues
                if number == 0
                else replace(cues, before="" if chain.row or chain.implied else cues.before)
            )
            situation = Situation(chain, self.scope, own, afterwards=afterwards)
            steps.append(annotations.checked(situation, self.places, self.document))
        if found.unbalanced:
            stray = Result(VerdictKind.SUSPECT, Reason.UNBALANCED, f"{found.unbalanced.text} has no partner")
            steps = [
                [
                    replace(x, result=not_checked(Reason.UNKNOWN_NOTATION)) if x.result.is_flagged else x
                    for x in chain
                ]
                for chain in steps
            ]
            if not annotations.is_skipped(found.unbalanced.row):
                steps.append([Step(None, found.unbalanced, stray)])
        self.claims += records_of_display(steps, rows, self.document)
        self._open_side = found.chains[-1].sides[-1] if found.chains else None

    def _goes_on(self, n: int) -> bool:
        """Whether the next display starts with an operator, and so continues this one's last side."""
        following = (x for x in self.document.parts[n + 1 : n + 4] if not isinstance(x, Boundary))
        part = next((x for x in following if not isinstance(x, Prose) or x.text.strip()), None)
        atoms = (
            visible(parse(without_layout(part.rows[0].text)).atoms)
            if isinstance(part, Display) and part.rows
            else []
        )
        return bool(atoms) and atoms[0].mark in spellings.OPERATORS


def _is_distributed(chains: Sequence[Chain]) -> bool:
    """As in "let X ~ Poisson(1)", or "let f: R -> R"."""
    return bool(chains) and (
        len(chains[0].sides) == 1
        and len(chains) > 1
        or chains[0].sides[1:2] != []
        and chains[0].sides[1].relation in (spellings.OTHER, spellings.MEMBER)
    )


def _introduced(chains: Sequence[Chain]) -> Iterator[Use]:
    for chain in chains:
        if len(chain.sides) == 1 or chain.sides[1].relation in (spellings.OTHER, spellings.MEMBER):
            for side in (chain.sides[0], *chain.listed):
                atoms = side.atoms
                if (
                    atoms
                    and atoms[0].kind is Kind.LETTER
                    and all(x.kind is Kind.BRACKET for x in atoms[1:])
                    and len(atoms) <= 2
                ):
                    yield Use.of(atoms[0])
