"""The sentence around a formula: its cue words, what it supposes, and the letters that it introduces."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactsub.manuscripts.documents.parts import Display, Inline, Part, Prose, Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import parse, visible
from exactsub.manuscripts.formulas.chains import chains_of
from exactsub.manuscripts.formulas.layout import without_layout
from exactsub.manuscripts.formulas.statements import Chain
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.formulas.usage import Use
from exactsub.manuscripts.meanings.conditions import comparisons_in
from exactsub.manuscripts.meanings.cues import FORMULA, Cues, sentences_ended
from exactsub.manuscripts.meanings.scope import Hypothesis, Scope
from exactsub.notation import tree

_LONGEST_SENTENCE = 12  # parts that are looked at after a formula


class Rest(NamedTuple):
    """Of a sentence, after a formula."""

    words: str
    chains: list[Chain]  # that it supposes, as in "for $n > 1$"


def ends_sentence(formula: str) -> bool:
    return without_layout(formula).rstrip(" \n\\,;").endswith(".")


def rest_of_sentence(formula: str, following: Sequence[Part]) -> Rest:
    words = ""
    chains: list[Chain] = []
    if ends_sentence(formula):
        return Rest(words, chains)
    for part in following[:_LONGEST_SENTENCE]:
        if not isinstance(part, Prose | Inline) or sentences_ended(words):
            break
        if isinstance(part, Inline):
            found = chains_in(part)
            is_aside = words.strip() in (",", "(") and all(map(_is_bound, found))
            chains += found if is_aside or Cues.of(words, "").supposes else []
        words += part.text if isinstance(part, Prose) else f" {FORMULA} "
    return Rest(words, chains)


def _is_bound(chain: Chain) -> bool:
    return bool(chain.listed) or all(
        side.relation in (*spellings.INEQUALITIES, spellings.MEMBER) for side in chain.sides[1:]
    )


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


def counts_in(chains: Sequence[Chain], scope: Scope) -> Iterator[tuple[str, bool]]:
    """For each Z_n = c, the letter of its process, and whether c departs from the usual start."""
    for chain in chains:
        for comparison in comparisons_in(chain, scope.functions):
            for process in scope.processes:
                if index := process.iteration_of(comparison.left):
                    is_usual = comparison.children[1] == tree.ONE and index == tree.ZERO
                    is_recurrence = not is_closed(comparison.right)
                    if not is_recurrence:
                        yield process.letter, not is_usual


def domains_in(chains: Sequence[Chain]) -> dict[str, str]:
    r"""Of n \in \mathbb{Z} and x \in \mathbb{R}, by letter."""
    domains = {}
    for chain in (part for whole in chains for part in (whole, *whole.conditions)):
        letter, last = chain.sides[0].letter, chain.sides[-1]
        numbers = [atom.name for atom in last.atoms if atom.font == "blackboard" and not atom.has_scripts]
        if (
            letter
            and last.relation == spellings.MEMBER
            and len(last.atoms) == 1
            and numbers in (["Z"], ["R"])
        ):
            domains[letter] = numbers[0]
    return domains


def defines_an_operation(chain: Chain) -> bool:
    """As a * b = a + b + ab does."""
    first = visible(chain.sides[0].atoms)
    is_binary = len(first) == 3 and first[1].mark in spellings.OPERATORS
    return is_binary and len(chain.sides) > 1 and first[0].is_plain_letter and first[2].is_plain_letter


def is_continued(following: Sequence[Part]) -> bool:
    """Whether the next formula starts with an operator, and so goes on with the last side of this one."""
    for part in following[:_LONGEST_SENTENCE]:
        if isinstance(part, Display | Inline):
            text = part.text if isinstance(part, Inline) else " ".join(row.text for row in part.rows[:1])
            atoms = visible(parse(without_layout(text)).atoms)
            return bool(atoms) and atoms[0].mark in spellings.OPERATORS
        if isinstance(part, Prose) and part.text.strip():
            break
    return False
