"""E[-f ln f] and E[-(1-f) ln(1-f)] for f = X/n, from the generating function of X, with a proved bound.

With g = f or 1 - f, A = E[-g ln g] is the integral over u of I = phi(t) - E[g] e^-t, where t = e^u and
phi(t) = E[g e^(-tg)]. We sum I over the nodes u = j h. The errors, all added to the ball:

- Trapezoid rule. On the line Im u = v the integral of |I| is at most A / cos v, so the relative error is
  at most 2 / (cos v (e^(2 pi v / h) - 1)).
- Small t. I / t lies between e^-t c and c, with c = E[g (1 - g)]. So one node gives all those below it
  to within a factor e^(+-t).
- Decay. The terms E[g] e^-t past t sum to at most their integral, which is below E[g] e^-t / (h t).
- Stride. phi decreases, so two values enclose all between them.
- Large t. g >= 1/n unless it is 0, so phi(s) <= phi(t) e^((t - s)/n) for s > t. Integrating that, the
  nodes past t sum to at most phi(t) ln(1 + n/t) / h.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import arb, ctx, fmpq

from exactsub.kernels.balls import ball_power
from exactsub.kernels.linear_strides import SHORTEST_STRIDE, LinearStrides, State
from exactsub.kernels.offspring import Offspring
from exactsub.support import costs
from exactsub.support.limits import capped
from exactsub.support.progress import track

_STRIP = 1.5  # any height below pi/2 will do
_GUARD_BITS = 64
_STRIDE_GUARD_BITS = 4
_SQUARED_BITS_PER_NODE = 16  # both the range of the nodes and their density grow with the bits
_OPERATIONS_PER_NODE = 100  # for its strides and its exponentials
_OPERATIONS_PER_FACTOR, _PRODUCTS_PER_OPERATION = 2, 2  # in one iteration of a transform
_ONE = arb(1)
_TINY = arb(2.0**-32)  # a smaller gap would lose its precision in 1 - (1 - gap)

# The gap 1 - E[e^(exponent X)] and the slope E[X e^(exponent X)]. The inner loop needs a plain tuple's speed.
_Transform: TypeAlias = tuple[arb, arb]
# The letters that occur, each with its count.
_Word: TypeAlias = list[tuple[int, int]]


class Count:
    """X: how many letters of the word after `iterations` steps are marked.

    Transforms have about `bits` right, which by default is the working precision.
    """

    def __init__(
        self,
        offspring: Offspring[fmpq | arb],
        marked: Sequence[bool],
        start: Sequence[int],
        iterations: int,
        bits: int | None = None,
    ) -> None:
        self._marked = marked
        self._iterations = iterations
        self._start = _as_word(start)
        self._offspring: list[tuple[list[tuple[arb, _Word]], int]] = []
        means = []
        longest = 0
        for terms, draws in offspring:
            # An empty word adds nothing to the gap or to the slope.
            words = [(arb(chance), _as_word(counts)) for chance, counts in terms if any(counts)]
            self._offspring.append((words, int(draws)))
            of_one_draw = (
                sum(arb(chance) * counts[b] for chance, counts in terms) for b in range(len(marked))
            )
            means.append([arb(mean) * int(draws) for mean in of_one_draw])
            longest = max(longest, int(draws) * max(sum(counts) for _, counts in terms))
        self._strides = LinearStrides(means, longest, iterations, ctx.prec if bits is None else bits)

    def transform(self, exponent: arb) -> _Transform:
        """1 - E[e^(exponent X)] and E[X e^(exponent X)]. The complement keeps the precision fixed."""
        zero = arb(0)
        state = [(-exponent.expm1(), exponent.exp()) if mark else (zero, zero) for mark in self._marked]
        left = self._iterations
        while left:
            state, left = self._strides.advanced(state, left)
            single = min(left, SHORTEST_STRIDE)
            state = self._iterated(state, single)
            left -= single
        return _of_word(state, self._start)

    def integral_steps(self, bits: int) -> costs.Steps:
        """The cost of `entropy_term`, to so many bits.

        A node iterates one by one only while its gap is above 2^-bits. The gap changes as the mean does, so
        that is soon over, unless the mean hardly grows or shrinks. The nodes' gaps start evenly spread.
        """
        _, mean = self.transform(arb(0))
        growth = abs(float(mean.log().mid())) / math.log(2) if mean > 0 else math.inf  # bits, in all
        iterations = capped(self._iterations)
        single = min(iterations * min(1, bits / max(growth, 1)) / 2 + bits / 2, iterations)
        nodes = capped(bits) ** 2 / _SQUARED_BITS_PER_NODE
        words = sum(len(word) for terms, _ in self._offspring for _, word in terms)
        draws = sum(draws.bit_length() - 1 for _, draws in self._offspring)
        operation = costs.BALL_OPERATION + _PRODUCTS_PER_OPERATION * costs.product_steps(2 * bits)
        per_node = _OPERATIONS_PER_NODE + single * _OPERATIONS_PER_FACTOR * (words + draws)
        return costs.Steps(likely=nodes * per_node * operation, least=nodes * single * operation)

    def _iterated(self, state: State, iterations: int) -> State:
        zero = arb(0)
        for _ in range(iterations):
            following = []
            for terms, draws in self._offspring:
                gap = slope = zero
                for chance, word in terms:
                    letter, count = word[0]
                    is_one_letter = count == 1 and len(word) == 1
                    word_gap, word_slope = state[letter] if is_one_letter else _of_word(state, word)
                    gap += chance * word_gap
                    slope += chance * word_slope
                following.append(_copies(gap, slope, draws))
            state = following
        return state


def _as_word(counts: Sequence[int]) -> _Word:
    return [(letter, count) for letter, count in enumerate(counts) if count]


def _copies(gap: arb, slope: arb, count: int) -> _Transform:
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


def _of_word(state: list[_Transform], word: _Word) -> _Transform:
    """The transform of a word, from those of its letters."""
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


def transform_bits(bits: int, iterations: int) -> int:
    """The accuracy to ask of that `Count`. The errors of all strides and nodes add up."""
    return bits + bits.bit_length() + iterations.bit_length().bit_length() + _STRIDE_GUARD_BITS


@dataclass(frozen=True)
class Accuracy:
    """The bits aimed at for each error. Every choice gives a true enclosure.

    They are separate because together they cover for each other: a bound can be tested only while its
    error is far larger than the rest.
    """

    trapezoid: int
    small_t: int
    decay: int
    stride: int
    large_t: int

    @classmethod
    def uniform(cls, bits: int) -> "Accuracy":
        return cls(trapezoid=bits, small_t=bits, decay=bits, stride=bits, large_t=bits)


def entropy_term(count: Count, length: int, complement: bool, bits: int) -> arb:
    """E[-g ln g], to about `bits` bits of E[f], for g = 1 - f if `complement` and else g = f."""
    return Quadrature(count, length, complement, Accuracy.uniform(bits)).integral()


class Node(NamedTuple):
    """t = e^(number h), with phi and I there."""

    number: int
    t: arb
    phi: arb
    integrand: arb


class Quadrature:
    """The sum over the nodes, from left to right."""

    def __init__(self, count: Count, length: int, complement: bool, accuracy: Accuracy) -> None:
        self._count = count
        self._complement = complement
        self._accuracy = accuracy
        self._n = arb(length)
        self._share = count.transform(arb(0))[1] / self._n  # E[f]
        self._mean = 1 - self._share if complement else self._share  # E[g]
        self._h = arb(2 * math.pi * _STRIP / (accuracy.trapezoid * math.log(2) + 4))

    def integral(self) -> arb:
        if self._share.is_zero():
            return self._share
        h = self._h
        first = self.node(math.floor(-self._accuracy.small_t * math.log(2) / 2 / float(h)))
        below = first.integrand / h.expm1() * _within(first.t).exp()
        middle, last = self._until_decayed(first)
        decay = _within(self._mean * (-last.t).exp() / (h * last.t))
        total = below + middle + self._phi_past(last) - decay
        strip = arb(_STRIP)
        relative = 2 / (strip.cos() * (2 * arb.pi() * strip / h).expm1())
        with ctx.workprec(self._accuracy.trapezoid + _GUARD_BITS):
            return h * total / (1 + _within(relative))

    def node(self, number: int) -> Node:
        t = (self._h * number).exp()
        decay = (-t).exp()
        if not self._complement:
            phi = self._count.transform(-t / self._n)[1] / self._n
            return Node(number, t, phi, phi - self._mean * decay)
        gap, slope = self._count.transform(t / self._n)
        integrand = decay * (self._share - gap - slope / self._n)
        return Node(number, t, integrand + self._mean * decay, integrand)

    def _tolerance(self, bits: int) -> arb:
        return (self._share * arb(2) ** -bits).mid()

    def _until_decayed(self, node: Node) -> tuple[arb, Node]:
        """The sum of I from this node to one where E[g] e^-t is negligible, and that last node."""
        tolerance = self._tolerance(self._accuracy.decay)
        total = node.integrand
        for number in track(itertools.count(node.number + 1), "integrating"):
            node = self.node(number)
            total += node.integrand
            decayed = node.t > 1 and (self._mean * (-node.t).exp()).mid() < tolerance
            if decayed or not total.is_finite():
                break
        return total, node

    def _phi_past(self, node: Node) -> arb:
        """The sum of phi over all later nodes, in growing strides where it is flat."""
        flatness = self._tolerance(self._accuracy.stride)
        tolerance = self._tolerance(self._accuracy.large_t)
        total = arb(0)
        stride = 1
        while True:
            tail = node.phi * (self._n / node.t).log1p() / self._h
            if not tail.is_finite():
                return tail
            if abs(tail.mid()) < tolerance + 2 * tail.rad():
                return total + _within(tail)
            far = self.node(node.number + stride)
            flat = abs((node.phi - far.phi).mid()) < flatness
            if flat or stride == 1:
                total += far.phi + node.phi.union(far.phi) * (stride - 1)
                node = far
            stride = stride * 2 if flat else max(stride // 2, 1)


def _within(bound: arb) -> arb:
    """The ball around zero that holds every number no larger in size than `bound`."""
    return arb(0, bound.abs_upper())
