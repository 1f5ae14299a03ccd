"""E[-f ln f] and E[-(1-f) ln(1-f)] for f = X/n, from the generating function of X, with a proved bound.

With g = f or 1 - f, A = E[-g ln g] is the integral over u of I = phi(t) - E[g] e^-t, where t = e^u and
phi(t) = E[g e^(-tg)]. We sum I over the nodes u = j h. The errors, all added to the ball:

- Trapezoid rule. On the line Im u = v the integral of |I| is at most A / cos v, so the relative error is
  at most 2 / (cos v (e^(2 pi v / h) - 1)).
- Small t. I / t lies between e^-t c and c, with c = E[g (1 - g)]. So one node gives all those below it
  to within a factor e^(+-t).
- Large t. phi decreases, so two close values enclose all between them. And g >= 1/n unless it is 0, so
  the nodes past t sum to at most phi(t) ln(1 + n/t).
"""

import itertools
import math
from collections.abc import Sequence

from flint import arb, ctx

from exactsub.kernels.balls import ball_power
from exactsub.kernels.offspring import Offspring
from exactsub.support.progress import track

_STRIP = 1.5  # any height below pi/2 will do
_GUARD_BITS = 64


class Count:
    """X: how many letters of the word after `iterations` steps are marked."""

    def __init__(
        self, offspring: Offspring, marked: Sequence[bool], start: Sequence[int], iterations: int
    ) -> None:
        self._marked, self._iterations = marked, iterations
        self._start = [(letter, count) for letter, count in enumerate(start) if count]
        self._offspring = [
            (
                [
                    (arb(chance), [(letter, n) for letter, n in enumerate(counts) if n])
                    for chance, counts in terms
                    if any(counts)
                ],
                draws,
            )
            for terms, draws in offspring
        ]

    def transform(self, exponent: arb) -> tuple[arb, arb]:
        """1 - E[e^(exponent X)] and E[X e^(exponent X)]. The complement keeps the precision fixed."""
        zero = arb(0)
        state = [(-exponent.expm1(), exponent.exp()) if mark else (zero, zero) for mark in self._marked]
        for _ in range(self._iterations):
            following = []
            for terms, draws in self._offspring:
                gap = slope = zero
                for chance, word in terms:
                    single = len(word) == 1 and word[0][1] == 1
                    word_gap, word_slope = state[word[0][0]] if single else _word(state, word)
                    gap += chance * word_gap
                    slope += chance * word_slope
                following.append(_copies(gap, slope, draws))
            state = following
        return _word(state, self._start)


_ONE, _TINY = arb(1), arb(2.0**-32)


def _copies(gap: arb, slope: arb, count: int) -> tuple[arb, arb]:
    """The transform of a sum of independent copies."""
    if count == 1:
        return gap, slope
    rest = _ONE - gap
    partial = rest if count == 2 else ball_power(rest, count - 1)
    if abs(gap) < _TINY:
        gap = gap * (rest + _ONE) if count == 2 else -((-gap).log1p() * count).expm1()
    else:
        gap = _ONE - partial * rest
    return gap, slope * partial * count


def _word(state: list[tuple[arb, arb]], word: list[tuple[int, int]]) -> tuple[arb, arb]:
    gap = slope = arb(0)
    for letter, count in word:
        other_gap, other_slope = _copies(*state[letter], count)
        rest, other_rest = _ONE - gap, _ONE - other_gap
        slope = slope * other_rest + other_slope * rest
        gap = gap + other_gap * rest if abs(gap) < _TINY else _ONE - rest * other_rest
    return gap, slope


def working_bits(bits: int, iterations: int) -> int:
    """The precision at which to build a `Count` for `entropy_term`."""
    return 2 * bits + _GUARD_BITS + iterations.bit_length()


def estimated_steps(bits: int, iterations: float) -> float:
    return iterations * bits**2 / 8 * max(1, bits / 300)


def entropy_term(count: Count, length: int, complement: bool, bits: int) -> arb:
    """E[-g ln g], to about `bits` bits of E[f], for g = 1 - f if `complement` and else g = f."""
    n = arb(length)
    share = count.transform(arb(0))[1] / n
    if share.is_zero():
        return share
    mean = 1 - share if complement else share
    h = arb(2 * math.pi * _STRIP / (bits * math.log(2) + 4))

    def at(node: int) -> tuple[arb, arb, arb]:
        """t, phi(t) and I(t)."""
        t = (h * node).exp()
        decay = (-t).exp()
        if not complement:
            phi = count.transform(-t / n)[1] / n
            return t, phi, phi - mean * decay
        gap, slope = count.transform(t / n)
        integrand = decay * (share - gap - slope / n)
        return t, integrand + mean * decay, integrand

    tolerance = (share * arb(2) ** -bits).mid()
    first = math.floor(-bits * math.log(2) / 2 / float(h))
    t, phi, integrand = at(first)
    total = integrand + integrand / h.expm1() * arb(0, t.upper()).exp()
    node = first
    for node in track(itertools.count(first + 1), "integrating"):
        t, phi, integrand = at(node)
        total += integrand
        if t > 1 and (mean * (-t).exp()).mid() < tolerance or not total.is_finite():
            break
    # Past this node the terms E[g] e^-t are below the tolerance in all.
    total -= arb(0, (mean * (-t).exp() / (h * t)).upper())
    stride = 1
    while True:
        tail = phi * (n / t).log1p() / h
        if not tail.is_finite() or abs(tail.mid()) < tolerance + 2 * tail.rad():
            break
        far_t, far_phi, _ = at(node + stride)
        flat = abs((phi - far_phi).mid()) < tolerance
        if flat or stride == 1:
            total += far_phi + phi.union(far_phi) * (stride - 1)
            node, t, phi = node + stride, far_t, far_phi
        stride = stride * 2 if flat else max(stride // 2, 1)
    total += arb(0, tail.abs_upper()) if tail.is_finite() else tail
    strip = arb(_STRIP)
    relative = 2 / (strip.cos() * (2 * arb.pi() * strip / h).expm1())
    with ctx.workprec(bits + _GUARD_BITS):
        return h * total / (1 + arb(0, relative.upper()))
