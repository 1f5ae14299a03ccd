"""A derivation: equalities with their reasons, each with the verdict of its check."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from exactsub.notation.symbols import Label
from exactsub.notation.writing.latex import LINE_WIDTH, equation_rows, escape, formula
from exactsub.notation.writing.line_breaking import width_of
from exactsub.notation.writing.printer import TextPrinter, exact_string
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.steps.checks.outcomes import all_of, equal, outcome, resting_on

Check = Callable[[sp.Basic], Verdict]  # it is given the right side, as the step states it


@dataclass(frozen=True)
class Step:
    """`left` is None where the step continues the one before. The reason explains; the verdict checks."""

    left: Any
    right: Any
    reason: str
    check: Verdict

    @property
    def verdict(self) -> str:
        """One of proved, argued, cited, undecided and refuted."""
        return self.check.verdict

    @property
    def method(self) -> str:
        """What the check was."""
        return self.check.method


@dataclass(frozen=True)
class Derivation:
    steps: tuple[Step, ...]

    def __iter__(self) -> Any:
        return iter(self.steps)

    @property
    def proved(self) -> bool:
        """False if any step is not proved, also if it is argued or cited."""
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
                "method": step.method,
            }
            for step in self.steps
        ]


def _is_result(step: Step) -> bool:
    """Intermediate forms keep their shape, since it is the point of the step."""
    return not step.right.atoms(Label, sp.Sum)


def _sentence(step: Step) -> str:
    warning = "" if step.check else rf" \textbf{{({step.verdict})}}"
    return escape(step.reason[0].upper() + step.reason[1:]) + warning + ":"


@dataclass(frozen=True)
class Meaning:
    """What a label stands for: a computed value with its `check`, or a value from a second `route`."""

    value: sp.Basic
    check: Verdict | None = None
    route: str = ""


@dataclass
class Writer:
    """Collects steps. Unless a step brings its own check, it is compared with the start of its chain."""

    rule: Rule
    meanings: dict[Label, Meaning] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def name(
        self, label: str | Label, value: sp.Basic, check: Verdict | None = None, route: str = ""
    ) -> Label:
        label = Label(label) if isinstance(label, str) else label
        self.meanings[label] = Meaning(value, check, route)
        return label

    def written_out(self, side: sp.Basic) -> sp.Basic:
        return side.xreplace({label: meaning.value for label, meaning in self.meanings.items()})

    def start(self, left: sp.Basic, right: sp.Basic, reason: str, check: Check | None = None) -> Verdict:
        return self._add(left, right, reason, check)

    def then(self, right: sp.Basic, reason: str, check: Check | None = None) -> None:
        if right != self.steps[-1].right:
            self._add(None, right, reason, check)

    def _add(self, shown: sp.Basic | None, right: sp.Basic, reason: str, check: Check | None) -> Verdict:
        left = next(x for x in (shown, *(step.left for step in reversed(self.steps))) if x is not None)
        verdict = check(right) if check else self.compare(left, right)
        verdict = replace(verdict, read_as=self.written_out(right), compared_with=self.written_out(left))
        self.steps.append(Step(shown, right, reason, verdict))
        return verdict

    def compare(self, left: sp.Basic, right: sp.Basic) -> Verdict:
        """An equality between computed values says nothing by itself, so it rests on their own checks."""
        labels = sorted(left.atoms(Label) | right.atoms(Label), key=str)
        used = [self.meanings[label] for label in labels]
        premises = [meaning.check for meaning in used if meaning.check is not None]
        routes = list(dict.fromkeys(meaning.route for meaning in used if meaning.route))
        claim, truth = self.written_out(right), self.written_out(left)
        states_a_value = labels == [left] and not right.atoms(Label)
        if claim == truth and not routes:
            if not premises:
                return outcome("undecided", "none applies", "it compares a value with itself")
            return premises[0] if states_a_value else resting_on(premises[0], *premises)
        verdict = equal(claim, truth, self.rule)
        verdict = replace(verdict, method="; ".join([*(f"against {x}" for x in routes), verdict.method]))
        return all_of(verdict, *premises) if verdict and states_a_value else resting_on(verdict, *premises)

    def done(self) -> Derivation:
        return Derivation(tuple(self.steps))
