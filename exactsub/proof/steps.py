"""A derivation: equalities with their reasons, each one put to the prover."""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from exactsub.notation.latex import LINE_WIDTH, equation_rows, escape, formula
from exactsub.notation.line_breaking import width_of
from exactsub.notation.printer import TextPrinter, exact_string
from exactsub.notation.symbols import Label
from exactsub.proof.domain import default_domain
from exactsub.proof.verdicts import Verdict, decide
from exactsub.quantities.rule import Rule


@dataclass(frozen=True)
class Step:
    """`left` is None where the step continues the one before. The reason explains; the verdict checks."""

    left: Any
    right: Any
    reason: str
    check: Verdict

    @property
    def verdict(self) -> str:
        return self.check.verdict


@dataclass(frozen=True)
class Derivation:
    steps: tuple[Step, ...]

    def __iter__(self) -> Any:
        return iter(self.steps)

    @property
    def proved(self) -> bool:
        return all(step.check for step in self.steps)

    def __str__(self) -> str:
        write = TextPrinter().write
        return "\n".join(
            f"{'   ' if step.left is None else write(step.left, False)} = "
            f"{write(step.right, _is_result(step))}\n"
            f"      {step.reason} [{step.verdict}]"
            for step in self.steps
        )

    __repr__ = __str__

    def latex(self, width: float = LINE_WIDTH) -> str:
        """An `align` environment, with the reasons between its rows."""
        lefts = ["" if step.left is None else formula(step.left, arrange=False) for step in self.steps]
        room = width - max(0, max(map(width_of, lefts)) - 6)
        rows = [
            equation_rows(left, step.right, room, _is_result(step)) for left, step in zip(lefts, self.steps)
        ]
        reasons = [_sentence(step) for step in self.steps]
        body = rows[0]
        for before, reason, row in zip(reasons, reasons[1:], rows[1:]):
            body += (" \\\\" if reason == before else f"\n\\intertext{{{reason}}}") + f"\n{row}"
        return f"{reasons[0]}\n\\begin{{align}}\n{body}\n\\end{{align}}"

    def _repr_latex_(self) -> str:
        rows = (
            equation_rows(
                "" if s.left is None else formula(s.left, arrange=False), s.right, 90, _is_result(s)
            )
            + rf" \\ &\qquad \small\text{{{escape(s.reason)} ({s.verdict})}}"
            for s in self.steps
        )
        return (
            "$$\\begin{aligned}\n" + " \\\\[1ex]\n".join(rows).replace(r"\notag", "") + "\n\\end{aligned}$$"
        )

    def as_json(self) -> list[dict[str, Any]]:
        write = TextPrinter().write
        return [
            {
                "left": None if step.left is None else write(step.left, False),
                "right": write(step.right, _is_result(step)),
                "value": exact_string(step.check.read_as),
                "reason": step.reason,
                "verdict": step.verdict,
                "method": step.check.method,
            }
            for step in self.steps
        ]


def _is_result(step: Step) -> bool:
    """Intermediate forms keep their shape, since it is the point of the step."""
    return not step.right.atoms(Label, sp.Sum)


def _sentence(step: Step) -> str:
    warning = "" if step.check else rf" \textbf{{({step.verdict})}}"
    return escape(step.reason[0].upper() + step.reason[1:]) + warning + ":"


@dataclass
class Writer:
    """Collects steps. Labels stand for values that the package computes by other means."""

    rule: Rule
    meanings: dict[Label, Any] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def name(self, label: str | Label, value: Any) -> Label:
        label = Label(label) if isinstance(label, str) else label
        self.meanings[label] = sp.ImmutableMatrix(value) if isinstance(value, sp.MatrixBase | list) else value
        return label

    def start(self, left: Any, right: Any, reason: str) -> None:
        self._add(left, left, right, reason)

    def then(self, right: Any, reason: str) -> None:
        if right != self.steps[-1].right:
            self._add(None, self.steps[-1].right, right, reason)

    def _add(self, shown: Any, left: Any, right: Any, reason: str) -> None:
        right = sp.ImmutableMatrix(right) if isinstance(right, sp.MatrixBase | list) else right
        a, b = (side.xreplace(self.meanings) for side in (right, left))
        domain = default_domain(
            a.free_symbols | b.free_symbols, self.rule.parameters, constraints=self.rule.chances
        )
        self.steps.append(Step(shown, right, reason, decide(a, b, domain, is_quantity=True, hints=False)))

    def done(self) -> Derivation:
        return Derivation(tuple(self.steps))
