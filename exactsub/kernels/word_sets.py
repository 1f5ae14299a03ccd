"""Finite sets of words as one acyclic automaton whose nodes are shared, so that no word is ever listed.

A set is the number of its node, and equal sets have the same number. A node comes after all its children.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from exactsub.support.limits import require_memory, require_steps_so_far

NOTHING, EMPTY_WORD = 0, 1
# Whether the set holds the empty word, as 0 or 1, and then what is left of it after each letter.
Node: TypeAlias = tuple[int, ...]

_NODES_BETWEEN_CHECKS = 2048


class NodeCost(NamedTuple):
    steps: float
    memory: float


SET_NODE = NodeCost(steps=6, memory=400)


def require_nodes(count: float, cost: NodeCost = SET_NODE) -> None:
    """How many nodes a set needs shows only as it is built."""
    job, advice = "the automaton of these words", "choose a smaller i or m"
    require_memory(cost.memory * count, job, advice)
    require_steps_so_far(cost.steps * count, job, advice)


def descendants(root: int, children: Callable[[int], Iterable[int]]) -> list[int]:
    """The node and all that follow it, each after its children."""
    seen = {root}
    waiting = [root]
    while waiting:
        for child in children(waiting.pop()):
            if child not in seen:
                seen.add(child)
                waiting.append(child)
    return sorted(seen)


class WordSets:
    """Letters are the numbers below `letters`."""

    def __init__(self, letters: int) -> None:
        self.letters = letters
        self.nodes: list[Node] = [(0,) * (letters + 1), (1,) + (NOTHING,) * letters]
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._unions: dict[tuple[int, int], int] = {}
        self._cuts: dict[tuple[int, int], int] = {}
        self._longest = [0, 0]  # the length of each set's longest word
        self._work = 0

    def made(self, node: Node) -> int:
        self._work += 1
        if not self._work % _NODES_BETWEEN_CHECKS:
            require_nodes(self._work)
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
            self._longest.append(1 + max([self._longest[child] for child in node[1:]]))
        return number

    def letter(self, letter: int) -> int:
        return self.made((0, *(EMPTY_WORD if x == letter else NOTHING for x in range(self.letters))))

    def _known_union(self, a: int, b: int) -> int | None:
        if a == b or b == NOTHING:
            return a
        return b if a == NOTHING else self._unions.get((a, b))

    def union(self, first: int, second: int) -> int:
        waiting = [(first, second)]  # words are too long for recursion
        while (result := self._known_union(first, second)) is None:
            a, b = (self.nodes[number] for number in waiting[-1])
            children = []
            for pair in zip(a[1:], b[1:]):
                child = self._known_union(*pair)
                if child is None:
                    waiting.append(pair)
                    break
                children.append(child)
            else:
                self._unions[waiting.pop()] = self.made((a[0] | b[0], *children))
        return result

    def _known_cut(self, number: int, length: int) -> int | None:
        if self._longest[number] <= length:
            return number
        return self._cuts.get((number, length)) if length else self.nodes[number][0]

    def cut(self, root: int, length: int) -> int:
        """Its words of at most that length."""
        waiting = [(root, length)]
        while (result := self._known_cut(root, length)) is None:
            number, room = waiting[-1]
            may_end, *children = self.nodes[number]
            shorter = [self._known_cut(child, room - 1) for child in children]
            if None in shorter:
                waiting.append((children[shorter.index(None)], room - 1))
            else:
                self._cuts[waiting.pop()] = self.made((may_end, *(x or NOTHING for x in shorter)))
        return result

    def _followed_by(self, head: int, tail: int) -> int:
        joined = {NOTHING: NOTHING}
        for number in self._descendants(head):
            may_end, *children = self.nodes[number]
            longer = self.made((0, *[joined[child] for child in children]))
            joined[number] = self.union(longer, tail) if may_end else longer
        return joined[head]

    def joined(self, sets: Sequence[int]) -> int:
        """A word of each set, one after another."""
        return reduce(lambda tail, head: self._followed_by(head, tail), sets[-2::-1], sets[-1]) if sets else 1

    def _descendants(self, root: int) -> list[int]:
        return descendants(root, lambda number: self.nodes[number][1:])

    def count(self, root: int, length: int | None = None) -> int:
        """Of all its words, or of those of one length."""
        if length is not None:
            paths = {root: 1}
            for _ in range(length):
                longer: dict[int, int] = {}
                for number, ways in paths.items():
                    for child in filter(None, self.nodes[number][1:]):
                        longer[child] = longer.get(child, 0) + ways
                paths = longer
            return sum(ways for number, ways in paths.items() if self.nodes[number][0])
        counts = {NOTHING: 0}
        numbers = self._descendants(root)
        last_parent = {child: number for number in numbers for child in self.nodes[number][1:]}
        for number in numbers:
            may_end, *children = self.nodes[number]
            counts[number] = may_end + sum([counts[child] for child in children])
            for child in children:  # a count has as many digits as its words have letters
                if child != NOTHING and last_parent[child] == number:
                    counts.pop(child, None)
        return counts[root]

    def words(self, root: int, length: int) -> Iterator[tuple[int, ...]]:
        """Those of one length, in the alphabet's order."""
        waiting: list[tuple[tuple[int, ...], int]] = [((), root)]
        while waiting:
            word, number = waiting.pop()
            may_end, *children = self.nodes[number]
            if len(word) < length:
                waiting += [((*word, x), children[x]) for x in reversed(range(self.letters)) if children[x]]
            elif may_end:
                yield word
