"""Frequencies of words, against the Perron vector of the whole matrix, in floating point."""

import itertools
import math
import random

import numpy as np
import pytest
import sympy as sp

import exactsub as es


def random_images(draw):
    """Primitive, since the first image of each letter holds the next, and that of a holds a too."""
    letters = draw.choice(["ab", "ab", "abc"])
    images = {}
    for letter, following in zip(letters, letters[1:] + "a"):
        first = following + "a" * (letter == "a") + draw.choice(["", *letters])
        second = "".join(draw.choices(letters, k=draw.randint(1, 3)))
        is_random = second != first and draw.random() < 0.6
        chance = sp.Rational(draw.randint(1, 4), 5)
        images[letter] = {first: chance, second: 1 - chance} if is_random else {first: sp.S.One}
    return images


def plain_frequencies(images, length):
    start = "a"
    while len(start) < length:
        start = "".join(next(iter(images[letter])) for letter in start)
    words, means = [start[:length]], {}
    for word in words:
        for choice in itertools.product(*(images[letter].items() for letter in word)):
            image = "".join(piece for piece, _ in choice)
            chance = math.prod(float(chance) for _, chance in choice)
            for at in range(len(choice[0][0])):
                window = image[at : at + length]
                means[window, word] = means.get((window, word), 0) + chance
                if window not in words:
                    words.append(window)
    values, vectors = np.linalg.eig([[means.get((v, u), 0) for u in words] for v in words])
    perron = vectors[:, values.real.argmax()].real
    return dict(zip(words, perron / perron.sum()))


@pytest.mark.parametrize("seed", range(16))
def test_random_rules_match_the_whole_matrix(seed):
    images = random_images(random.Random(seed))
    rule = "; ".join(
        f"{letter} -> " + " | ".join(f"{image}: {chance}" for image, chance in law.items())
        for letter, law in images.items()
    )
    length = 5 if len(images) == 2 else 3
    found = es.Substitution(rule).frequencies(length, digits=12)
    expected = plain_frequencies(images, length)
    assert {word: float(x) for word, x in found.items()} == pytest.approx(expected, abs=1e-9)


def test_long_words_with_a_symbolic_probability():
    found = es.Substitution("random-fibonacci").frequencies(8)
    third = sp.Rational(1, 3)
    expected = plain_frequencies({"a": {"ab": third, "ba": 1 - third}, "b": {"a": 1}}, 8)
    assert {word: float(x.subs(es.p, third)) for word, x in found.items()} == pytest.approx(expected)


def test_letters_that_fade_away_are_not_counted_among_the_words():
    fading = es.Substitution("c -> cd | dc | ca | cc; d -> dd | cb; a -> ab; b -> ba", start="c")
    assert fading.frequencies(25) == es.Substitution("a -> ab; b -> ba").frequencies(25)


def test_too_many_words_are_refused():
    with pytest.raises(es.TooLarge, match="these frequencies"):
        es.Substitution("random-fibonacci").frequencies(40)
