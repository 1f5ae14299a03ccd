"""A plain number is read without the grammar, and must mean the same."""

import random

from exactsub.notation.reading.arguments import exact
from exactsub.notation.reading.reader import read


def test_a_plain_number_is_what_the_reader_makes_of_it():
    chance = random.Random(3)
    for _ in range(300):
        whole, part = (chance.randrange(10 ** chance.randrange(1, 20)) for _ in range(2))
        text = chance.choice([f"{whole}", f"{whole}.{part}", f"{whole}.00{part}", f"{whole}/{part + 1}"])
        assert exact(text, "p") == read(text).value
