"""The sentence around a formula: its cue words, what it supposes, and the letters that it introduces."""

from collections.abc import Iterator, Sequence

from exactsub.manuscripts.documents.parts import Boundary, Display, Inline, Part, Prose, Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import parse, visible
from exactsub.manuscripts.formulas.chains import Chain, chains_of
from exactsub.manuscripts.formulas.layout import without_layout
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.formulas.usage import Use
from exactsub.manuscripts.meanings.conditions import comparisons_in
from exactsub.manuscripts.meanings.cues import FORMULA, Cues, sentences_ended
from exactsub.manuscripts.meanings.scope import Hypothesis, Scope

_LONGEST_SENTENCE = 12  # parts that are looked at after a formula


def rest_of_sentence(formula: str, following: Sequence[Part], scope: Scope) -> tuple[str, list[Hypothesis]]:
    """The words after a formula, and what they suppose, as in "for $n > 1$"."""
    words = ""
    hypotheses: list[Hypothesis] = []
    if without_layout(formula).rstrip(" \n\\,;").endswith("."):
        return words, hypotheses
    for part in following[:_LONGEST_SENTENCE]:
        if not isinstance(part, Prose | Inline) or sentences_ended(words):
            break
        if isinstance(part, Inline) and Cues.of(words, "").supposes:
            hypotheses += hypotheses_in(chains_in(part), scope)
        words += part.text if isinstance(part, Prose) else f" {FORMULA} "
    return words, hypotheses


def chains_in(inline: Inline) -> list[Chain]:
    return chains_of([Row(inline.text, inline.offset)]).chains


def hypotheses_in(chains: Sequence[Chain], scope: Scope) -> list[Hypothesis]:
    written = (part for chain in chains for part in (chain, *chain.conditions))
    comparisons = (comparison for chain in written for comparison in comparisons_in(chain, scope.functions))
    return [
        Hypothesis(comparison)
        for comparison in comparisons
        if comparison.free_names and is_closed(comparison)
    ]


def introduced_by(chains: Sequence[Chain], cues: Cues) -> Iterator[Use]:
    """As in "let $f$ be", "let $f: A \\to B$" and "let $X \\sim N(0, 1)$"."""
    for chain in chains:
        first, *rest = chain.sides
        is_described = bool(rest) and rest[0].relation in (spellings.OTHER, spellings.MEMBER)
        is_typed = not rest and len(chains) > 1
        if (not rest and cues.introduces) or (cues.defines and (is_described or is_typed)):
            yield from (Use.of(side.atoms[0]) for side in (first, *chain.listed) if side.is_symbol)


def is_continued(following: Sequence[Part]) -> bool:
    """Whether the next display starts with an operator, and so goes on with the last side of this one."""
    for part in following[:_LONGEST_SENTENCE]:
        if isinstance(part, Display) and part.rows:
            atoms = visible(parse(without_layout(part.rows[0].text)).atoms)
            return bool(atoms) and atoms[0].mark in spellings.OPERATORS
        if not isinstance(part, Boundary) and not (isinstance(part, Prose) and not part.text.strip()):
            break
    return False
