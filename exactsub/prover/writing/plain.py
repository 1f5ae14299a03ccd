"""A proof as text for a terminal, and as JSON."""

import textwrap
from collections.abc import Sequence

from exactsub.notation.writing.printer import Printer
from exactsub.prover.proof_steps import ProofStep, Shown
from exactsub.prover.writing.sentences import Number, ProsePrinter, label, numbered, parts, shown, written

_WIDTH = 100
_LONGEST_INLINE = 40  # characters; a longer formula has a line to itself
_INDENT = "  "
_HARD_SPACE = "\N{NO-BREAK SPACE}"


def as_text(steps: Sequence[ProofStep]) -> str:
    """No formula is broken across lines, so that each can be copied."""
    return "\n".join(line for number, step in numbered(steps) for line in _lines(number, step))


def as_record(step: ProofStep) -> dict[str, object]:
    formulas = {name: shown(formula) for name, formula in step.formulas.items()}
    return {
        "kind": str(step.kind),
        "text": "".join(_text(part) + punctuation for part, punctuation in parts(step)),
        "verdict": str(step.verdict),
        "formulas": {name: written(x, Printer()) for name, x in formulas.items() if not isinstance(x, str)},
        "steps": list(map(as_record, step.steps)),
    }


def _text(part: Shown) -> str:
    return part if isinstance(part, str) else written(part, ProsePrinter())


def _lines(number: Number, step: ProofStep) -> list[str]:
    head = f"{_INDENT * (len(number) - 1)}{label(number)} "
    margin = " " * len(head)
    lines: list[str] = []
    prose = ""
    for part, punctuation in parts(step):
        text = _text(part)
        if isinstance(part, str):
            prose += text + punctuation
        elif len(text) <= _LONGEST_INLINE:
            prose += text.replace(" ", _HARD_SPACE) + punctuation
        else:
            lines += [*_wrapped(prose, margin), f"{margin}{2 * _INDENT}{text}{punctuation}"]
            prose = ""
    first, *rest = [*lines, *_wrapped(prose, margin)]
    return [head + first.lstrip(), *rest]


def _wrapped(prose: str, margin: str) -> list[str]:
    width = max(_WIDTH - len(margin), _LONGEST_INLINE)
    lines = textwrap.wrap(prose.strip(), width, break_long_words=False, break_on_hyphens=False)
    return [margin + line.replace(_HARD_SPACE, " ") for line in lines]
