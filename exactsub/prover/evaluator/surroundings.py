"""What the evaluation of a sum, a limit or a coefficient is given by the formula around it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from exactsub.notation.tree import Node
from exactsub.prover.evaluator import reals
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import Unknown
from exactsub.support import clock

Scope: TypeAlias = Mapping[str, Value]


class Budget:
    """It raises `Unknown` once it is spent."""

    def __init__(self, terms: int, seconds: float) -> None:
        self._terms_left = terms
        self._deadline = clock.now() + seconds

    def spend_term(self) -> None:
        self._terms_left -= 1
        if self._terms_left < 0:
            raise Unknown
        self.check_time()

    def check_time(self) -> None:
        if clock.now() > self._deadline:
            raise Unknown


@dataclass(frozen=True)
class Surroundings:
    evaluate: Callable[[Node, Scope], Value]
    scope: Scope
    budget: Budget

    def value(self, node: Node, bound: Scope | None = None) -> Value:
        return self.evaluate(node, {**self.scope, **bound} if bound else self.scope)

    def whole(self, node: Node) -> int:
        if (n := reals.whole(self.value(node))) is None:
            raise Unknown
        return n

    @property
    def moving(self) -> frozenset[str]:
        """The names that an open derivative moves."""
        return frozenset(name for name, value in self.scope.items() if isinstance(value, Jet))

    def moves(self, node: Node) -> bool:
        return not node.free_names.isdisjoint(self.moving)
