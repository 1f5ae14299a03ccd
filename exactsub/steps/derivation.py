"""A derivation: equalities with their reasons, each with the verdict of its check."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from exactsub.notation.symbols import Label
from exactsub.notation.writing.latex import LINE_WIDTH, equation_rows, escape, formula
from exactsub.notation.writing.line_breaking import width_of
from exactsub.notation.writing.printer import TextPrinter, exact_string
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import Verdict
from exactsub.support.keywords import methods_check_keywords

_LABEL_WIDTH = 6  # in digits: a left side up to this wide takes no room from the right side
_NOTEBOOK_WIDTH = 90


@methods_check_keywords
@dataclass(frozen=True)
class Step:
    """One equality of a derivation. Its reason explains it, and its verdict says whether it was checked.

    - `left`: the left side, or None where the step continues the one before.
    - `right`: the right side. On both sides, a name such as E(X_i) is a sympy symbol.
    - `reason`: why the equality holds, in words. No program reads it.
    - `check`: the `Verdict` on the equality, with values in place of the names.

    >>> import exactsub as es
    >>> step = es.Percolation().steps("mean").steps[-1]
    >>> step.left, step.right, step.reason
    (None, (k*p)**i, 'repeating, from one letter')
    >>> bool(step.check)
    True
    """

    left: sp.Expr | None
    right: sp.Expr
    reason: str
    check: Verdict

    @property
    def verdict(self) -> VerdictKind:
        """How its check ended: proved, cited, argued, undecided or refuted.

        >>> import exactsub as es
        >>> [step.verdict for step in es.Percolation().steps("dimension")]
        ['cited', 'proved']
        """
        return self.check.verdict

    @property
    def method(self) -> str:
        """What its check was. Several parts are separated by semicolons.

        >>> import exactsub as es
        >>> es.Percolation().steps("dimension").steps[0].method
        'the dimension theorem for fractal percolation; ...'
        """
        return self.check.method


@methods_check_keywords
@dataclass(frozen=True)
class Derivation:
    """The way to a quantity, as a model's `steps` gives it.

    `steps` holds each `Step` in order. Iterating over the derivation gives the same.

    >>> import exactsub as es
    >>> print(es.Percolation().steps("mean"))
    E(X_i) = ...
          every counted letter has the same expected offspring [proved]
        = (k*p)**i
          repeating, from one letter [proved]
    """

    steps: tuple[Step, ...]

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    @property
    def proved(self) -> bool:
        """Whether every step is proved. One that is argued or cited makes this false.

        >>> import exactsub as es
        >>> es.Percolation().steps("mean").proved, es.Percolation().steps("dimension").proved
        (True, False)
        """
        return all(step.check for step in self.steps)

    def __str__(self) -> str:
        lines = []
        for step in self.steps:
            left = _left_text(step) or "   "
            lines.append(f"{left} = {_right_text(step)}")
            lines.append(f"      {step.reason} [{step.verdict}]")
        return "\n".join(lines)

    __repr__ = __str__

    def latex(self, width: float = LINE_WIDTH) -> str:
        r"""An `align` environment, with the reasons between its rows. It needs amsmath.

        A step that is not proved has its verdict in bold. Rows are broken at `width`, counted in digits.

        >>> import exactsub as es
        >>> print(es.Percolation().steps("mean").latex())
        Every counted letter has the same expected offspring:
        \begin{align}
        E(X_i) &= ...
        \intertext{Repeating, from one letter:}
        &= (k p)^i
        \end{align}
        """
        widest_left = max(width_of(_left_latex(step)) for step in self.steps)
        room = width - max(0, widest_left - _LABEL_WIDTH)
        sentences = [_sentence(step) for step in self.steps]
        body = _rows(self.steps[0], room)
        for before, sentence, step in zip(sentences, sentences[1:], self.steps[1:]):
            separator = " \\\\" if sentence == before else f"\n\\intertext{{{sentence}}}"
            body += f"{separator}\n{_rows(step, room)}"
        return f"{sentences[0]}\n\\begin{{align}}\n{body}\n\\end{{align}}"

    def _repr_latex_(self) -> str:
        rows = []
        for step in self.steps:
            remark = rf"\small\text{{{escape(step.reason)} ({step.verdict})}}"
            rows.append(rf"{_rows(step, _NOTEBOOK_WIDTH)} \\ &\qquad {remark}")
        body = " \\\\[1ex]\n".join(rows).replace(r"\notag", "")
        return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"

    def as_json(self) -> list[dict[str, str | None]]:
        """One record for each step, ready for `json.dumps`.

        "left" and "right" are as printed. "value" is the right side in sympy's syntax, with values in place
        of the names. "reason", "verdict" and "method" are those of the `Step`.

        >>> import exactsub as es
        >>> record = es.Percolation().steps("mean").as_json()[-1]
        >>> record["left"], record["value"], record["verdict"]
        (None, '(k*p)**i', 'proved')
        """
        return [
            {
                "left": _left_text(step),
                "right": _right_text(step),
                "value": exact_string(step.check.read_as),
                "reason": step.reason,
                "verdict": str(step.verdict),
                "method": step.method,
            }
            for step in self.steps
        ]


def _is_result(step: Step) -> bool:
    """Only a result is rearranged. Intermediate forms keep their shape, since it is the point of the step."""
    return not step.right.atoms(Label, sp.Sum)


def _left_text(step: Step) -> str | None:
    return None if step.left is None else TextPrinter().write(step.left, arrange=False)


def _right_text(step: Step) -> str:
    return TextPrinter().write(step.right, arrange=_is_result(step))


def _left_latex(step: Step) -> str:
    return "" if step.left is None else formula(step.left, arrange=False)


def _rows(step: Step, width: float) -> str:
    return equation_rows(_left_latex(step), step.right, width, arrange=_is_result(step))


def _sentence(step: Step) -> str:
    warning = "" if step.check else rf" \textbf{{({step.verdict})}}"
    return escape(step.reason[0].upper() + step.reason[1:]) + warning + ":"
