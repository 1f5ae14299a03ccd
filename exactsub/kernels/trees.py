"""The percolation law with symbolic p, as counts of trees.

A history with m ones before the last iteration and x in it has chance p^(m-1+x) q^((k-1)m+1-x).
So the law is the table of how many histories have each (m, x), and T_i = w (1 + T_{i-1})^k counts them.
The table has half the width of the law in powers of p, and smaller entries.
"""

import itertools
import math
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from exactsub.kernels.threads import all_cores
from exactsub.support import costs
from exactsub.support.limits import capped, capped_power
from exactsub.support.progress import track

_Q = fmpz_poly([1, -1])
_PADDING = 8  # the memory of a transform, over that of the table
_CHARACTERS_PER_POWER = 10  # with its sign
_ENTRIES_FOR_THREADS = 20_000  # below, starting them costs more than they save
_ENTRIES_FOR_HORNER = 16  # beyond, halving is quicker


class Term(NamedTuple):
    """histories * p^p_power * q^q_power."""

    histories: fmpz
    p_power: int
    q_power: int


class Factored(NamedTuple):
    """rest * p^p_power * q^q_power, where `rest` is in powers of p."""

    rest: fmpz_poly
    p_power: int
    q_power: int

    @classmethod
    def of(cls, poly: fmpz_poly) -> "Factored":
        """Of a polynomial that is not zero."""
        p_power = next(n for n in range(poly.length()) if poly[n])
        coefficients, q_power = poly.coeffs()[p_power:], 0
        # The partial sums are the quotient by 1 - p, and the last is the remainder.
        while not (sums := list(itertools.accumulate(coefficients)))[-1]:
            coefficients, q_power = sums[:-1], q_power + 1
        return cls(fmpz_poly(coefficients), p_power, q_power)

    def expanded(self) -> fmpz_poly:
        return (self.rest * _Q**self.q_power).left_shift(self.p_power)


class _Row(NamedTuple):
    """The counts for one x, from the first that is not zero; and that one's powers of p and q."""

    counts: list[fmpz]
    p_power: int
    q_power: int


class TreeTable:
    """The table packed into one polynomial: entry (m, x) stands at m + width * x."""

    def __init__(self, k: int, iterations: int, last: int | None = None) -> None:
        """With `last`, only the rows up to x = last are computed."""
        packed = fmpz_poly([0, 1])
        width = 1
        for _ in track(range(iterations), "iterating", iterations):
            wider = k * (width - 1) + 2
            base = _widen(packed, width, wider) + 1
            with all_cores(base.length() > _ENTRIES_FOR_THREADS):
                power = base**k if last is None else base.pow_trunc(k, wider * (last + 1))
            packed = power.left_shift(1)
            width = wider
        self.k = k
        self._packed = packed
        self._width = width
        self._powers_of_q: dict[int, fmpz_poly] = {}

    def _row(self, x: int) -> _Row:
        counts = list(map(self._packed.__getitem__, range(self._width * x, self._width * (x + 1))))
        m = next((m for m, count in enumerate(counts) if count), len(counts))
        return _Row(counts[m:], p_power=m - 1 + x, q_power=(self.k - 1) * m + 1 - x)

    def terms(self, x: int) -> list[Term]:
        """The terms whose sum is P(X = x)."""
        row = self._row(x)
        return [
            Term(count, row.p_power + n, row.q_power + (self.k - 1) * n)
            for n, count in enumerate(row.counts)
            if count
        ]

    def factored(self, x: int) -> Factored:
        """P(X = x), with every factor p and q taken out."""
        row = self._row(x)
        if not row.counts:
            return Factored(fmpz_poly(), 0, 0)
        return Factored(self._at_ratio(fmpz_poly(row.counts)), row.p_power, row.q_power)

    def _at_ratio(self, counts: fmpz_poly) -> fmpz_poly:
        """At p q^(k-1), the ratio from one m to the next. Halving it here makes each power of p a shift."""
        if counts.length() <= _ENTRIES_FOR_HORNER:
            return counts(self._power_of_q(self.k - 1).left_shift(1))
        half = 1 << (counts.degree().bit_length() - 1)  # a power of two, so that all rows share the q^n
        low, high = self._at_ratio(counts.truncate(half)), self._at_ratio(counts.right_shift(half))
        return low + (high * self._power_of_q((self.k - 1) * half)).left_shift(half)

    def _power_of_q(self, n: int) -> fmpz_poly:
        if n not in self._powers_of_q:
            self._powers_of_q[n] = _Q**n
        return self._powers_of_q[n]

    def in_p(self, x: int) -> fmpz_poly:
        """P(X = x) in powers of p."""
        return self.factored(x).expanded()


def table_bytes(k: int, iterations: int, last: int | None = None) -> float:
    """Peak memory of the last power, which FLINT takes in a padded transform."""
    length = capped_power(k, iterations)
    width = length / (k - 1) if k > 1 else capped(iterations)
    rows = length if last is None else min(length, capped(last))
    bytes_per_entry = (_count_bits(k, width, length) + 64) / 8
    return _PADDING * (width + 1) * (rows + 1) * bytes_per_entry


def table_steps(k: int, iterations: int, last: int | None = None) -> float:
    """Those of the last power, which outweighs the others. Its factors are half as long as the table."""
    return costs.product_steps(8 * table_bytes(k, iterations, last) / _PADDING / 2)


def text_bytes(k: int, iterations: int) -> float:
    """The length of the law's text, if every entry were as long as the longest that `factored` can give."""
    length = capped_power(k, iterations)
    inner_nodes = max(length - k, 0) / (k - 1) if k > 1 else 0
    bits_from_q = (k - 1) * inner_nodes
    digits = (_count_bits(k, inner_nodes, length) + bits_from_q) * math.log10(2)
    return (length + 1) * (k * inner_nodes + 1) * (digits + _CHARACTERS_PER_POWER)


def _count_bits(k: int, inner_nodes: float, leaves: float) -> float:
    """Of a typical count. Each node multiplies the number of k-ary trees by about k^k / (k-1)^(k-1)."""
    bits_per_node = k * math.log2(k) - (k - 1) * math.log2(max(k - 1, 1))
    return inner_nodes * bits_per_node * 0.7 + leaves * 0.2


def _widen(packed: fmpz_poly, width: int, wider: int) -> fmpz_poly:
    """The same table, with zeros added to each row."""
    entries = packed.coeffs()
    padding = [0] * (wider - width)
    spread = []
    for start in range(0, len(entries), width):
        spread += entries[start : start + width] + padding
    return fmpz_poly(spread)
