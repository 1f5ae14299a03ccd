"""Take many iterations of a generating function at once, while its arguments are all but 1.

Each letter has a gap, which is 1 less its argument, and a slope, which is the argument's derivative. The gaps
share one sign, and so do the slopes. One iteration multiplies both vectors by derivatives of the generating
function. With no gap above e in size, and no image longer than L, those lie between (1 - e)^L and (1 + e)^L
times the mean matrix M, entry by entry.

Let S be the sum of the greatest row sums of M^j for j < m, and let d = 4 L e S <= 1. By induction the gaps
after j iterations are at most 2e times that row sum, since exp(d/2) < 2. So m iterations multiply by M^m, to
within a factor between 1 - d/2 and exp(d/2) <= 1 + d.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from flint import arb, arb_mat

SHORTEST_STRIDE = 8  # fewer iterations are quicker one by one

State: TypeAlias = list[tuple[arb, arb]]  # each letter's gap and slope


class _Stride(NamedTuple):
    iterations: int
    power: arb_mat  # of the mean matrix
    error_per_gap: arb  # 4 L S


class LinearStrides:
    """Entry (a, b) of `means` is the mean number of b in the image of a. A stride keeps `bits` bits."""

    def __init__(
        self, means: Sequence[Sequence[arb]], longest_image: int, iterations: int, bits: int
    ) -> None:
        self._tolerance = arb(2) ** -max(bits, 0)
        self._strides: list[_Stride] = []
        stride = _Stride(1, arb_mat([list(row) for row in means]), arb(4 * longest_image))
        while means and stride.iterations <= iterations:
            if stride.iterations >= SHORTEST_STRIDE:
                self._strides.append(stride)
            error = stride.error_per_gap * (1 + _greatest_row_sum(stride.power))
            stride = _Stride(2 * stride.iterations, stride.power * stride.power, error.upper())

    def advanced(self, state: State, left: int) -> tuple[State, int]:
        """The state after those of the `left` iterations that strides can take, and how many remain."""
        while stride_and_error := self._longest_allowed(state, left):
            stride, error = stride_and_error
            moved = (stride.power * arb_mat(state) * arb(1, error)).entries()
            state = list(zip(moved[::2], moved[1::2]))
            left -= stride.iterations
        return state, left

    def _longest_allowed(self, state: State, left: int) -> tuple[_Stride, arb] | None:
        largest_gap = arb(0)
        for gap, _ in state:
            largest_gap = largest_gap.max(gap.abs_upper())
        found = None
        for stride in self._strides:
            error = largest_gap * stride.error_per_gap
            if stride.iterations > left or not error <= self._tolerance:
                break
            found = stride, error
        return found


def _greatest_row_sum(matrix: arb_mat) -> arb:
    greatest = arb(0)
    for row in matrix.tolist():
        greatest = greatest.max(sum(row, arb(0)))
    return greatest
