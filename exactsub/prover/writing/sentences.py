"""The steps of a proof in reading order, and the sentence of each as prose and formulas."""

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from exactsub.notation.tree import Node
from exactsub.notation.writing.as_written import TreeWriter
from exactsub.notation.writing.printer import Printer, TextPrinter
from exactsub.prover.proof_steps import ProofStep, Shown
from exactsub.prover.writing.tidying import tidied
from exactsub.prover.writing.wording import text_sign

Number = tuple[int, ...]  # (2, 1) is the first step on which step 2 rests

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_PUNCTUATION = re.compile(r"[.,;:)]*")


class ProsePrinter(TextPrinter):
    def relation(self, left: str, operator: str, right: str) -> str:
        return super().relation(left, text_sign(operator), right)

    def call(self, name: str, *arguments: str) -> str:
        """A tree's natural logarithm is spelt as a sympy formula's is."""
        return super().call("ln" if name == "log" and len(arguments) == 1 else name, *arguments)


def numbered(steps: Sequence[ProofStep], above: Number = ()) -> Iterator[tuple[Number, ProofStep]]:
    for place, step in enumerate(steps, 1):
        yield (*above, place), step
        yield from numbered(step.steps, (*above, place))


def label(number: Number) -> str:
    return "".join(f"{place}." for place in number)


def shown(formula: Shown) -> Shown:
    return tidied(formula) if isinstance(formula, Node) else formula


def parts(step: ProofStep) -> Iterator[tuple[Shown, str]]:
    """Prose and formulas in turn. Each formula has the punctuation after it, which must stay on its line."""
    opening, *rest = _PLACEHOLDER.split(step.sentence)
    yield opening[:1].upper() + opening[1:], ""
    for name, prose in zip(rest[::2], rest[1::2]):
        after = _PUNCTUATION.sub("", prose, count=1)
        yield shown(step.formulas[name]), prose.removesuffix(after)
        yield after, ""


def written(formula: Node | sp.Basic, printer: Printer) -> str:
    """On one line, in the form that the prover chose."""
    if isinstance(formula, Node):
        return TreeWriter(printer).write(formula)
    return printer.write(formula, arrange=False)
