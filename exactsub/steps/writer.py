"""Collect the steps of a derivation, and check each as it is written."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import sympy as sp

from exactsub.notation.symbols import Label
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.steps.checks.outcomes import all_of, equal, resting_on, undecided
from exactsub.steps.derivation import Derivation, Step

Check: TypeAlias = Callable[[sp.Expr], Verdict]  # it is given the right side, as the step states it


@dataclass(frozen=True)
class Meaning:
    """What a label stands for: a computed value with its `check`, or a value from a second `route`."""

    value: sp.Expr
    check: Verdict | None = None
    route: str = ""


@dataclass
class Writer:
    """Unless a step brings its own check, it is compared with the start of its chain."""

    rule: Rule
    meanings: dict[Label, Meaning] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def name(
        self, label: str | Label, value: sp.Expr, check: Verdict | None = None, route: str = ""
    ) -> Label:
        """Give a label its `Meaning`."""
        label = Label(label) if isinstance(label, str) else label
        self.meanings[label] = Meaning(value, check, route)
        return label

    def written_out(self, side: sp.Expr) -> sp.Expr:
        return side.xreplace({label: meaning.value for label, meaning in self.meanings.items()})

    def start(self, left: sp.Expr, right: sp.Expr, reason: str, check: Check | None = None) -> Verdict:
        """Begin a chain of equalities."""
        return self._add(left, right, reason, check)

    def then(self, right: sp.Expr, reason: str, check: Check | None = None) -> None:
        """Continue the chain, unless that would only repeat its last side."""
        if right != self.steps[-1].right:
            self._add(None, right, reason, check)

    def _add(self, shown: sp.Expr | None, right: sp.Expr, reason: str, check: Check | None) -> Verdict:
        left = self._start_of_chain() if shown is None else shown
        verdict = check(right) if check else self.compare(left, right)
        verdict = replace(verdict, read_as=self.written_out(right), compared_with=self.written_out(left))
        self.steps.append(Step(shown, right, reason, verdict))
        return verdict

    def _start_of_chain(self) -> sp.Expr:
        return next(step.left for step in reversed(self.steps) if step.left is not None)

    def compare(self, left: sp.Expr, right: sp.Expr) -> Verdict:
        """An equality between computed values says nothing by itself, so it rests on their own checks."""
        labels = sorted(left.atoms(Label) | right.atoms(Label), key=str)
        used = [self.meanings[label] for label in labels]
        premises = [meaning.check for meaning in used if meaning.check is not None]
        routes = dict.fromkeys(f"against {meaning.route}" for meaning in used if meaning.route)
        claim, truth = self.written_out(right), self.written_out(left)
        # A step that only states a label's value is false if that value is.
        states_a_value = labels == [left] and not right.atoms(Label)

        if claim == truth and not routes:
            if not premises:
                return undecided("none applies", "it compares a value with itself")
            return premises[0] if states_a_value else resting_on(premises[0], *premises)

        verdict = equal(claim, truth, self.rule)
        verdict = replace(verdict, method="; ".join([*routes, verdict.method]))
        if verdict and states_a_value:
            return all_of(verdict, *premises)
        return resting_on(verdict, *premises)

    def done(self) -> Derivation:
        return Derivation(tuple(self.steps))
