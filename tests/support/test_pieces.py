"""A text in pieces is the same text."""

import random

from exactsub.support.pieces import blocks, joined
from exactsub.support.tables import csv_lines, csv_pieces


def test_joining_pieces_is_joining_text():
    assert "".join(joined(", ", ["a", ["b", "c"], [], "d"])) == "a, bc, , d"


def test_blocks_keep_every_character_in_order():
    chance = random.Random(1)
    pieces = [str(n) * chance.choice([0, 1, 500, 40_000]) for n in range(60)]
    assert "".join(blocks(pieces)) == "".join(pieces)


def test_csv_in_pieces_is_what_the_csv_module_writes():
    chance = random.Random(2)

    def cell():
        return "".join(chance.choices("pp* '\",\n\r", k=chance.randrange(3)))

    rows = [[cell() for _ in range(chance.randrange(4))] for _ in range(2000)]
    assert "".join(csv_pieces(rows)) == csv_lines(rows)
