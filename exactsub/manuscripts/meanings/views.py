"""What is taken into account when terms are replaced, and the account of what was used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from exactsub.manuscripts.meanings.definitions import Definition
from exactsub.manuscripts.meanings.processes import Process
from exactsub.notation.tree import Node


@dataclass(frozen=True)
class View:
    definitions: Sequence[Definition] = ()  # the latest first
    processes: Sequence[Process] = ()
    values: Mapping[str, Node] = field(default_factory=dict)  # of letters
    laws: bool = False


@dataclass
class Account:
    """Each dict is a set that keeps its order."""

    definitions: dict[Definition, None] = field(default_factory=dict)
    processes: dict[Process, None] = field(default_factory=dict)
    values: dict[str, Node] = field(default_factory=dict)
    assuming: dict[str, None] = field(default_factory=dict)
    iterations: list[Node] = field(default_factory=list)  # they are whole, and not negative
    pending: list[Node] = field(default_factory=list)  # iterations at which a term lacks a closed form
    is_guess: bool = False  # a name could well mean something else

    def assume(self, text: str) -> None:
        if text:
            self.assuming[text] = None
