"""The percolation law with symbolic p, as counts of trees.

A history with m ones before the last iteration and x in it has chance p^(m-1+x) q^((k-1)m+1-x).
So the law is the table of how many histories have each (m, x), and T_i = w (1 + T_{i-1})^k counts them.
The table has half the width of the law in powers of p, and smaller entries.
"""

import math

from flint import fmpz, fmpz_poly

from exactsub.support.limits import capped, capped_power
from exactsub.support.progress import track


class TreeTable:
    """The table packed into one polynomial: entry (m, x) stands at m + width * x."""

    def __init__(self, k: int, iterations: int, last: int | None = None) -> None:
        """With `last`, only the rows up to x = last are computed."""
        packed, width = fmpz_poly([0, 1]), 1
        for _ in track(range(iterations), "iterating", iterations):
            wider = k * (width - 1) + 2
            base = _widen(packed, width, wider) + 1
            packed = (base**k if last is None else base.pow_trunc(k, wider * (last + 1))).left_shift(1)
            width = wider
        self.k, self._packed, self._width = k, packed, width

    def _row(self, x: int) -> tuple[list[fmpz], int, int]:
        """The counts from the first that is not zero, and that one's powers of p and q."""
        row = list(map(self._packed.__getitem__, range(self._width * x, self._width * (x + 1))))
        m = next((m for m, count in enumerate(row) if count), len(row))
        return row[m:], m - 1 + x, (self.k - 1) * m + 1 - x

    def terms(self, x: int) -> list[tuple[fmpz, int, int]]:
        """P(X = x) as (count, power of p, power of q)."""
        counts, a, b = self._row(x)
        return [(count, a + n, b + (self.k - 1) * n) for n, count in enumerate(counts) if count]

    def in_p(self, x: int) -> fmpz_poly:
        """P(X = x) in powers of p."""
        counts, a, b = self._row(x)
        if not counts:
            return fmpz_poly()
        q = fmpz_poly([1, -1])
        return (fmpz_poly(counts)((q ** (self.k - 1)).left_shift(1)) * q**b).left_shift(a)


def table_bytes(k: int, iterations: int, last: int | None = None) -> float:
    """Peak memory of the last power, which FLINT takes in a padded transform."""
    length = capped_power(k, iterations)
    width = length / (k - 1) if k > 1 else capped(iterations)
    rows = length if last is None else min(length, capped(last))
    bits = width * (k * math.log2(k) - (k - 1) * math.log2(max(k - 1, 1))) * 0.7 + length * 0.2 + 64
    return 8 * (width + 1) * (rows + 1) * bits / 8


def _widen(packed: fmpz_poly, width: int, wider: int) -> fmpz_poly:
    entries, padding = packed.coeffs(), [0] * (wider - width)
    spread = []
    for start in range(0, len(entries), width):
        spread += entries[start : start + width] + padding
    return fmpz_poly(spread)
