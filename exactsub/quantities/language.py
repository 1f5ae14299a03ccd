"""Which words a rule can make: how many there are at one level, and the legal ones of each length."""

import itertools
from collections.abc import Iterable, Iterator
from functools import reduce

import sympy as sp

from exactsub.kernels.word_sets import EMPTY_WORD, NOTHING, NodeCost, WordSets, require_nodes
from exactsub.quantities.geometry import has_empty_image
from exactsub.quantities.words import image_law
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import capped, expect_steps, require_memory
from exactsub.support.progress import track

_BYTES_PER_LISTED_WORD = 200  # beside its letters
_STEPS_PER_LISTED_LETTER = 0.3
_COST_OF_STATE = NodeCost(steps=100, memory=2400)

# What is left of an image, and the legal words whose images may follow it.
_Place = tuple[str, int]
_State = tuple[_Place, ...]


def _image_sets(rule: Rule, sets: WordSets, earlier: dict[str, int], letters: str) -> dict[str, int]:
    """The words that each of these letters becomes, if each letter of its image becomes one of `earlier`."""
    following = {}
    for letter in letters:
        pieces = (sets.joined([earlier[b] for b in word]) for word in rule[letter].words)
        require_nodes(capped(int(rule[letter].draws)))
        following[letter] = sets.joined([reduce(sets.union, pieces)] * int(rule[letter].draws))
    return following


def word_count(rule: Rule, iterations: int) -> sp.Integer:
    rule = rule.support()
    rule.require_length()
    if all(len(rule[letter].pieces) == 1 for letter in rule.occurring()):
        return sp.Integer(1)
    require_nodes(capped(rule.greatest_count(iterations, rule.letters)))
    generations = [rule.start]  # the letters that can occur in each
    for _ in range(iterations):
        generations.append("".join(dict.fromkeys(b for a in generations[-1] for b in rule.children(a))))
    sets = WordSets(len(rule.letters))
    becomes = {letter: sets.letter(n) for n, letter in enumerate(rule.letters)}
    for letters in track(generations[-2::-1], "counting words", iterations):
        becomes = _image_sets(rule, sets, becomes, "".join(dict.fromkeys(letters)))
    return sp.Integer(sets.count(sets.joined([becomes[letter] for letter in rule.start])))


def counts_by_level(rule: Rule) -> Iterator[list[int]]:
    """How many words each letter can become, at the levels 1, 2, ..."""
    sets = WordSets(len(rule.letters))
    becomes = {letter: sets.letter(n) for n, letter in enumerate(rule.letters)}
    while True:
        becomes = _image_sets(rule, sets, becomes, rule.letters)
        yield [sets.count(number) for number in becomes.values()]


def complexity(rule: Rule, length: int) -> sp.Integer:
    language = _Language(rule, length)
    return sp.Integer(language.sets.count(language.closure(), length))


def legal_words(rule: Rule, length: int) -> list[str]:
    language = _Language(rule, length)
    legal = language.closure()
    words = capped(language.sets.count(legal, length))
    job, cheaper = "the list of these words", "choose a smaller m, or use complexity"
    require_memory(words * (_BYTES_PER_LISTED_WORD + 4 * length), job, cheaper)
    expect_steps(words * length * _STEPS_PER_LISTED_LETTER, job, cheaper)
    spelt = (
        rule.spelt("".join(rule.letters[n] for n in word)) for word in language.sets.words(legal, length)
    )
    return sorted(spelt)


class _Language:
    """The words up to some length that occur within what any letter can become, at any level.

    With no empty image, such a word lies in the image of one that is no longer. So they are the least set
    that holds the letters, and all windows on the images of its members.
    """

    def __init__(self, rule: Rule, length: int) -> None:
        rule = rule.support()
        if has_empty_image(rule.counting(None, rule.letters)):
            raise NotAvailable(
                "with an empty image, distant letters become neighbours, so no window is enough"
            )
        require_nodes(capped(length))
        self.letters = rule.letters
        self.length = length
        self.sets = WordSets(len(rule.letters))
        field = rule.field()
        self.images = [list(image_law(rule, letter, field)) for letter in rule.letters]
        self._shortest = min(len(image) for own in self.images for image in own)
        self._states = 0

    def closure(self) -> int:
        legal = NOTHING
        longer = self.sets.made((1, *[EMPTY_WORD] * len(self.letters)))
        while longer != legal:
            legal, longer = longer, self.sets.union(longer, self._windows(longer))
        return legal

    def _images_after(self, words: int) -> Iterator[_Place]:
        for images, rest in zip(self.images, self.sets.nodes[words][1:]):
            yield from ((image, rest) for image in images if rest)

    def _state(self, places: Iterable[_Place], room: int) -> _State:
        """One place for each rest of an image, with only as much after it as `room` letters can reach."""
        following: dict[str, int] = {}
        for image, rest in places:
            reached = self.sets.cut(rest, max(-((len(image) - room) // self._shortest), 0))
            following[image[:room]] = self.sets.union(following.get(image[:room], NOTHING), reached)
        return tuple(sorted(following.items()))

    def _after(self, state: _State, letter: str, room: int) -> _State | None:
        """None if the letter cannot come next."""
        matching = [(image[1:], rest) for image, rest in state if image[0] == letter]
        following = ([(image, rest)] if image else self._images_after(rest) for image, rest in matching)
        return self._state(itertools.chain(*following), room) if matching else None

    def _windows(self, legal: int) -> int:
        """By the subset construction, one length after another, and then back from the longest."""
        starts = ((image[n:], rest) for image, rest in self._images_after(legal) for n in range(len(image)))
        start = self._state(starts, self.length)
        layers: list[dict[_State, list[_State | None]]] = []
        states = {start}
        for room in reversed(range(self.length)):
            self._states += len(states)
            require_nodes(self._states, _COST_OF_STATE)
            layers.append(
                {state: [self._after(state, letter, room) for letter in self.letters] for state in states}
            )
            states = {state for row in layers[-1].values() for state in row if state is not None}
        numbers = dict.fromkeys(states, EMPTY_WORD)
        for layer in reversed(layers):
            rows = (
                (state, [NOTHING if x is None else numbers[x] for x in row]) for state, row in layer.items()
            )
            numbers = {state: self.sets.made((1, *children)) for state, children in rows}
        return numbers[start]
