"""What is to be shown, and the proof that it was."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.domain import Domain
from exactsub.prover.proof_steps import ProofStep, Shown, StepKind


@dataclass(frozen=True)
class Goal:
    """At every point of the domain, `gap` has a value that is at least 0, or above 0 if `strict`."""

    gap: Node
    domain: Domain
    strict: bool = False

    @property
    def key(self) -> Hashable:
        return self.gap, domain_key(self.domain), self.strict

    @property
    def claim(self) -> Node:
        return sign_claim(self.gap, strict=self.strict)

    def without_idle_letters(self) -> "Goal":
        """The same goal, or a stronger one if the range of such a letter is empty."""
        used = self.gap.free_names.union(*(condition.free_names for condition in self.domain.conditions))
        ranges = {name: span for name, span in self.domain.ranges.items() if name in used}
        return Goal(self.gap, Domain(ranges, self.domain.conditions), self.strict)


@dataclass(frozen=True)
class Proof:
    steps: tuple[ProofStep, ...] = ()
    methods: frozenset[str] = frozenset()

    def then(self, other: "Proof") -> "Proof":
        return Proof(self.steps + other.steps, self.methods | other.methods)

    def under(self, kind: StepKind, sentence: str, formulas: Mapping[str, Shown]) -> "Proof":
        """As one step, which rests on these."""
        return Proof((ProofStep(kind, sentence, formulas, self.steps),), self.methods)

    def by(self, method: str) -> "Proof":
        return Proof(self.steps, self.methods | {method})


class Showing(Protocol):
    def __call__(self, *goals: Goal) -> Proof | None:
        """A proof of all the goals, with one step for each, if one is found."""


def joined(proofs: Iterable[Proof]) -> Proof:
    result = Proof()
    for proof in proofs:
        result = result.then(proof)
    return result


def sign_claim(gap: Node, *, strict: bool) -> Node:
    return tree.Comparison(gap, ">" if strict else ">=", tree.ZERO)


def domain_key(domain: Domain) -> Hashable:
    return frozenset(domain.ranges.items()), domain.conditions
