"""The tally of what a command is expected to cost, by part."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

STEPS_PER_SECOND = 1e6  # of one core: this defines a step
_STEPS_PER_BYTE = 0.02  # for a part with no estimate of its steps: exact laws fill 50 MB a second


class Part(NamedTuple):
    job: str
    alternative: str  # what would be cheaper


@dataclass
class Estimates:
    steps_by_part: dict[Part, float] = field(default_factory=dict)
    memory: float = 0  # the largest estimate, since a part frees its memory when it ends
    largest_in_memory: Part | None = None
    on_change: Callable[[], None] = lambda: None

    @property
    def steps(self) -> float:
        return sum(self.steps_by_part.copy().values())  # a copy, since the notice reads from another thread

    def add_steps(self, count: float, part: Part) -> None:
        self.steps_by_part[part] = self.steps_by_part.get(part, 0) + count
        self.on_change()

    def raise_steps(self, total: float, part: Part) -> None:
        self.steps_by_part[part] = max(self.steps_by_part.get(part, 0), total)
        self.on_change()

    def add_memory(self, size: float, part: Part) -> None:
        if size > self.memory:
            self.memory, self.largest_in_memory = size, part
            self.on_change()

    def largest_part(self) -> Part | None:
        costs = self.steps_by_part.copy()
        if self.largest_in_memory:
            costs.setdefault(self.largest_in_memory, self.memory * _STEPS_PER_BYTE)
        return max(costs, key=costs.__getitem__, default=None)


_estimates: ContextVar[Estimates | None] = ContextVar("estimates", default=None)


def current_estimates() -> Estimates | None:
    return _estimates.get()


@contextmanager
def noting_estimates() -> Iterator[Estimates]:
    """So that a long job can say how long it may be, and what would be cheaper."""
    estimates = Estimates()
    token = _estimates.set(estimates)
    try:
        yield estimates
    finally:
        _estimates.reset(token)
