"""Runs, counted as letters less neighbouring pairs: a run of n letters holds n - 1 pairs."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.rules.rule import Rule

WordCounts: TypeAlias = dict[str, RationalFunction]  # the expected number of each word of one or two letters


def expected_runs(rule: Rule, ring: Field) -> Iterator[RationalFunction]:
    """For i = 0, 1, ... No image may be empty."""
    letters = rule.occurring()
    images = {a + b: _across_images(rule, ring, a, b) for a, b in itertools.product(letters, repeat=2)}
    for a in letters:
        draws = ring.of(rule[a].draws)
        within_pieces = [(draws * ring.of(chance), _inside(ring, word)) for word, chance in rule[a].pieces]
        between_pieces = (draws - 1, images[a + a])
        images[a] = _weighted_sum(ring, [*within_pieces, between_pieces])

    counts = _inside(ring, rule.start)
    while True:
        yield counts.get(rule.letter, ring.zero) - counts.get(rule.letter + rule.letter, ring.zero)
        counts = _weighted_sum(ring, [(count, images[word]) for word, count in counts.items()])


def _across_images(rule: Rule, ring: Field, a: str, b: str) -> WordCounts:
    """The law of the pair that forms where the image of a meets that of b."""
    parts = []
    for (left, left_chance), (right, right_chance) in itertools.product(rule[a].pieces, rule[b].pieces):
        parts.append((ring.of(left_chance) * ring.of(right_chance), {left[-1] + right[0]: ring.one}))
    return _weighted_sum(ring, parts)


def _inside(ring: Field, word: str) -> WordCounts:
    pairs = [a + b for a, b in itertools.pairwise(word)]
    return {part: ring.of(count) for part, count in Counter([*word, *pairs]).items()}


def _weighted_sum(ring: Field, parts: Iterable[tuple[RationalFunction, WordCounts]]) -> WordCounts:
    total: WordCounts = {}
    for weight, counts in parts:
        for word, count in counts.items():
            total[word] = total.get(word, ring.zero) + weight * count
    return total
