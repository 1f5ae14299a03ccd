"""Laws on words as one acyclic automaton whose nodes are shared, so that an entropy needs no list of words.

A law is the number of its node, and equal laws have the same number. A node comes after all its children.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

from exactsub.kernels.word_sets import NodeCost, descendants, require_nodes

EMPTY_WORD = 0
LAW_NODE = NodeCost(steps=18, memory=800)  # its chances are rationals
_NODES_BETWEEN_CHECKS = 256
_BITS_PER_COST = 500

# A numerator and a denominator. FLINT's own rationals are slow to hash.
Chance: TypeAlias = tuple[int, int]
Mixture: TypeAlias = tuple[tuple[int, Chance], ...]  # laws, in order, with weights that sum to 1


class Branch(NamedTuple):
    letter: int
    chance: Chance
    rest: int


Node: TypeAlias = tuple[Branch, ...]  # the word ends with the chance that they leave


def _chance(value: fmpq) -> Chance:
    return int(value.p), int(value.q)


def _mixture(weights: dict[int, fmpq]) -> Mixture:
    total = sum(weights.values(), fmpq(0))
    return tuple((law, _chance(weights[law] / total)) for law in sorted(weights))


class WordLaws:
    def __init__(self) -> None:
        self._nodes: list[Node] = [()]
        self._numbers: dict[Node, int] = {(): EMPTY_WORD}
        self._mixed: dict[Mixture, int] = {}
        self._work = 0.0
        self._made_count = 0

    def _made(self, node: Node) -> int:
        self._made_count += 1
        self._work += 1 + sum(branch.chance[1].bit_length() for branch in node) / _BITS_PER_COST
        if not self._made_count % _NODES_BETWEEN_CHECKS:
            require_nodes(self._work, LAW_NODE)
        number = self._numbers.setdefault(node, len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(node)
        return number

    def letter(self, letter: int) -> int:
        return self._made((Branch(letter, (1, 1), EMPTY_WORD),))

    def mixed(self, parts: Iterable[tuple[int, fmpq]]) -> int:
        """One of these laws, chosen with these weights."""
        weights: dict[int, fmpq] = {}
        for law, weight in parts:
            weights[law] = weights.get(law, 0) + weight
        whole = _mixture(weights)
        waiting = [whole]  # words are too long for recursion
        branches: dict[Mixture, list[tuple[int, Chance, Mixture]]] = {}
        while waiting:
            mixture = waiting[-1]
            if len(mixture) == 1:
                self._mixed[mixture] = mixture[0][0]
            if mixture in self._mixed:
                waiting.pop()
            elif mixture in branches:
                node = tuple(
                    Branch(x, chance, self._mixed[rest]) for x, chance, rest in branches.pop(mixture)
                )
                self._mixed[mixture] = self._made(node)
            else:
                branches[mixture] = self._after_each_letter(mixture)
                waiting += [rest for _, _, rest in branches[mixture]]
        return self._mixed[whole]

    def _after_each_letter(self, mixture: Mixture) -> list[tuple[int, Chance, Mixture]]:
        by_letter: dict[int, dict[int, fmpq]] = {}
        for law, weight in mixture:
            for letter, chance, rest in self._nodes[law]:
                weights = by_letter.setdefault(letter, {})
                weights[rest] = weights.get(rest, 0) + fmpq(*weight) * fmpq(*chance)
        return [(x, _chance(sum(w.values(), fmpq(0))), _mixture(w)) for x, w in sorted(by_letter.items())]

    def _followed_by(self, head: int, tail: int) -> int:
        joined = {EMPTY_WORD: tail}
        for number in self._descendants(head)[1:]:
            node = self._nodes[number]
            going_on = sum((fmpq(*branch.chance) for branch in node), fmpq(0))
            longer = tuple(
                Branch(x, _chance(fmpq(*chance) / going_on), joined[rest]) for x, chance, rest in node
            )
            joined[number] = self._made(longer)
            if going_on != 1:
                joined[number] = self.mixed([(joined[number], going_on), (tail, 1 - going_on)])
        return joined[head]

    def joined(self, laws: Sequence[int]) -> int:
        """Independent words, one after another."""
        return reduce(lambda tail, head: self._followed_by(head, tail), laws[-2::-1], laws[-1])

    def _descendants(self, root: int) -> list[int]:
        return descendants(root, lambda number: (branch.rest for branch in self._nodes[number]))

    def entropy(self, root: int) -> arb:
        """In nats, by the chain rule, at the working precision."""
        entropies = {EMPTY_WORD: arb(0)}
        for number in self._descendants(root)[1:]:
            outcomes = [(fmpq(*chance), entropies[rest]) for _, chance, rest in self._nodes[number]]
            outcomes.append((1 - sum((chance for chance, _ in outcomes), fmpq(0)), arb(0)))
            terms = (arb(chance) * (rest - arb(chance).log()) for chance, rest in outcomes if chance)
            entropies[number] = sum(terms, arb(0))
        return entropies[root]
