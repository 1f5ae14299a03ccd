"""Whether linear inequalities in whole numbers contradict each other, by Fourier-Motzkin elimination."""

import math
from collections.abc import Iterable
from typing import TypeAlias

Row: TypeAlias = tuple[int, ...]  # (a, b, ..., c) stands for a x + b y + ... + c >= 0
_MAX_ROWS = 200


def contradict(inequalities: Iterable[Row]) -> bool:
    """True is a proof. False says only that none was found."""
    rows = {_tightened(row) for row in inequalities}
    for column in range(max(map(len, rows), default=1) - 1):
        rising = [row for row in rows if row[column] > 0]
        falling = [row for row in rows if row[column] < 0]
        if len(rising) * len(falling) > _MAX_ROWS:
            return False
        rows = {row for row in rows if row[column] == 0}
        rows |= {_without(column, up, down) for up in rising for down in falling}
    return any(row[-1] < 0 for row in rows)


def _without(column: int, up: Row, down: Row) -> Row:
    return _tightened(tuple(a * -down[column] + b * up[column] for a, b in zip(up, down)))


def _tightened(row: Row) -> Row:
    """2x - 1 >= 0 is x - 1 >= 0, since x is whole."""
    divisor = math.gcd(*row[:-1]) or 1
    return tuple(entry // divisor for entry in row)
