"""Finish the iteration of a truncated generating function in one stride, once it has all but settled.

Write each letter's series as a + u, with the constant a. The iterations that are left are one polynomial F
with no negative coefficient, and F(a + u) = F(a) + F'(a) u + R. Let the series U be at or above every u, with
U^2 <= c U, entry by entry. Then U^j <= c^(j-1) U, so with phi(t) = F(a + t), entry by entry,

    0 <= R <= U (phi(c) - phi(0) - c phi'(0)) / c <= U c phi''(c) / 2.

Near an attracting fixed point c falls geometrically, and F is needed only at a few short series.
"""

from collections.abc import Callable, Sequence

from flint import arb, arb_poly, ctx

_BITS_OF_BOUND = 32


class SettlingSeries:
    """One series for each letter, up to the entry `last`. `curvature` is c, or infinite if there is none."""

    def __init__(self, series: Sequence[arb_poly], last: int) -> None:
        self._series = series
        with ctx.workprec(_BITS_OF_BOUND):
            total = sum(map(_without_constant, series), arb_poly())
            self._majorant = arb_poly([entry.upper() for entry in total.coeffs()])
            self.curvature = _greatest_ratio((self._majorant**2).truncate(last + 1), self._majorant)

    def finished(self, rest: Callable[[list[arb_poly], int], arb_poly]) -> arb_poly:
        """An enclosure of F(series). `rest(values, last)` is F(values), right up to the entry `last`."""
        constants = [one[0] for one in self._series]
        result = arb_poly()
        for letter, one in enumerate(self._series):
            moved = [arb_poly([a, 1] if other == letter else [a]) for other, a in enumerate(constants)]
            tangent = rest(moved, 1)
            result += _without_constant(one) * tangent[1]
            result[0] = tangent[0]
        half_second_derivative = rest([arb_poly([a + self.curvature, 1]) for a in constants], 2)[2]
        return result + self._majorant * arb(0).union(self.curvature * half_second_derivative)


def _without_constant(series: arb_poly) -> arb_poly:
    return series.right_shift(1).left_shift(1)


def _greatest_ratio(top: arb_poly, bottom: arb_poly) -> arb:
    found = arb(0)
    for x, entry in enumerate(top.coeffs()):
        if entry.is_zero():
            continue
        if not (bottom[x] > 0 and entry.is_finite()):
            return arb.pos_inf()
        found = found.max((entry / bottom[x]).upper()).upper()
    return found
