"""Slow, obvious answers, from enumerating every word. Nothing here uses exactsub."""

import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction

from hypothesis import strategies as st

chances = st.fractions(0, 1, max_denominator=12)


def percolation(k, p):
    digits = map("".join, itertools.product("10", repeat=k))
    return {
        "1": {w: p ** w.count("1") * (1 - p) ** w.count("0") for w in digits},
        "0": {"0" * k: Fraction(1)},
    }


def words(rule, start, iterations):
    law = {start: Fraction(1)}
    for _ in range(iterations):
        following = defaultdict(Fraction)
        for word, chance in law.items():
            for images in itertools.product(*(rule[letter].items() for letter in word)):
                following["".join(w for w, _ in images)] += chance * math.prod(c for _, c in images)
        law = following
    return {word: chance for word, chance in law.items() if chance}


def expect(law, function):
    return sum(chance * function(word) for word, chance in law.items())


def counts(law, letter, length):
    return [expect(law, lambda word, x=x: word.count(letter) == x) for x in range(length)]


def entropy(word):
    return -sum(n / len(word) * math.log2(n / len(word)) for n in Counter(word).values())


def run_lengths(word, letter):
    return [len(list(run)) for value, run in itertools.groupby(word) if value == letter]


@st.composite
def rules(draw, shortest=0, longest=2):
    letters = draw(st.sampled_from(["a", "ab", "ab", "abc"]))
    rule = {}
    for letter in letters:
        images = draw(
            st.lists(
                st.text(letters, min_size=shortest, max_size=longest), min_size=1, max_size=3, unique=True
            )
        )
        weights = [draw(st.integers(1, 3)) for _ in images]
        rule[letter] = {image: Fraction(weight, sum(weights)) for image, weight in zip(images, weights)}
    return rule
