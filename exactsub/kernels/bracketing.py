"""Roots and peaks on (0, 1): mpmath finds them, and interval signs prove the bracket."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import NamedTuple, TypeAlias

import mpmath
from flint import arb, ctx, fmpq
from mpmath.calculus.optimization import Pegasus

from exactsub.kernels.balls import bits_for, rounds_alike, sign_of, to_mpf, to_rational
from exactsub.support.errors import NotAvailable
from exactsub.support.progress import track

# f(x, bits) encloses the function at the rational x, to about `bits` bits.
Function: TypeAlias = Callable[[fmpq, int], arb]
Bracket: TypeAlias = tuple[fmpq, fmpq]
# holds(low, middle, high, bits) proves that what is sought lies between low and high.
_Certificate: TypeAlias = Callable[[fmpq, fmpq, fmpq, int], bool]

_FIRST_BITS, _FIRST_VALUES = 20, 8  # of the first stage


def as_ball(bracket: Bracket) -> arb:
    low, high = bracket
    with ctx.workprec(max(low.height_bits(), high.height_bits()) + 64):
        return arb(low).union(arb(high))


def sign_at(f: Function, x: fmpq, bits: int = 40) -> int | None:
    return sign_of(lambda working: f(x, working), bits, doublings=4)


def root(f: Function, bracket: Bracket, digits: int) -> Bracket:
    """Narrow a bracket with opposite signs at its ends, until it fixes `digits` digits."""
    low_sign = sign_at(f, bracket[0])
    if not low_sign or sign_at(f, bracket[1]) != -low_sign:
        raise NotAvailable("the root could not be bracketed: the signs at the ends are not opposite")

    def holds(low: fmpq, _: fmpq, high: fmpq, bits: int) -> bool:
        return sign_at(f, low, bits) == low_sign and sign_at(f, high, bits) == -low_sign

    return _narrow(lambda x, bits: f(x, bits + 16), holds, bracket, digits)


def peak(f: Function, bracket: Bracket, digits: int) -> Bracket:
    """Narrow a bracket around a local maximum.

    A point that is higher than one on each side proves a maximum between them, with no derivative.
    """
    width = bracket[1] - bracket[0]

    def slope(x: fmpq, bits: int) -> arb:
        offset: fmpq = min(width, x, 1 - x) / 2 ** (bits // 2 + 2)
        working = bits + bits // 2 + 16
        with ctx.workprec(working):
            return (f(x + offset, working) - f(x - offset, working)) / offset

    def holds(low: fmpq, middle: fmpq, high: fmpq, bits: int) -> bool:
        value = cache(f)

        def drop_from_middle(x: fmpq, working: int) -> arb:
            return value(middle, working) - value(x, working)

        return all(sign_at(drop_from_middle, end, 2 * bits) == 1 for end in (low, high))

    return _narrow(slope, holds, bracket, digits)


def root_steps(cost: Callable[[int], float], digits: int) -> float:
    """From the cost of one value to so many bits. Each value nearly doubles the solver's digits."""
    bits = bits_for(digits)
    return _FIRST_VALUES * cost(_FIRST_BITS + 16) + (bits.bit_length() + 2) * cost(bits + 24)


def peak_steps(cost: Callable[[int], float], digits: int) -> float:
    """A slope takes two values to half as many bits again, and the proof three to twice as many."""
    return 2 * root_steps(lambda bits: cost(bits + bits // 2), digits) + 3 * cost(2 * bits_for(digits) + 32)


class _Stage(NamedTuple):
    bits: int
    certifies: bool  # or else it only gives the next stage a better start


def _stages(digits: int) -> list[_Stage]:
    stages = [_Stage(bits_for(digits) + extra, certifies=True) for extra in (8, 32, 96)]
    if digits > 6:  # a cheap first stage leaves few evaluations for the dear ones
        stages.insert(0, _Stage(_FIRST_BITS, certifies=False))
    return stages


def _narrow(f: Function, holds: _Certificate, bracket: Bracket, digits: int) -> Bracket:
    """A narrow bracket around a zero of f, for which `holds` is true."""
    low, high = bracket
    scale = min(high, 4 * (high - low), max(low, (high - low) / 2**20))
    near = bracket
    result = None
    stages = _stages(digits)
    for bits, certifies in track(stages, "narrowing the bracket", len(stages)):
        guess = _solve(f, near, bracket, bits, scale)
        radius = min(scale, guess, 1 - guess) / 2**bits
        near = (guess - 16 * radius, guess + 16 * radius)
        if certifies and radius and holds(guess - radius, guess, guess + radius, bits + 8):
            # A point exactly between two decimals never rounds alike, so a second bracket is the last.
            is_second = result is not None
            result = (guess - radius, guess + radius)
            if is_second or rounds_alike(as_ball(result), digits):
                break
    if result is None:
        raise NotAvailable("no bracket could be certified: the function is too flat there")
    return result


class _Converged(Exception):
    """Stops mpmath's solver, whose own test looks at the size of the value, which says nothing here."""


def _solve(f: Function, near: Bracket, wide: Bracket, bits: int, scale: fmpq) -> fmpq:
    """An unproved guess, to `bits` bits relative to `scale`."""
    precision = bits + 24 + (1 / scale).ceil().bit_length()
    visited: list[mpmath.mpf] = []

    @cache
    def value(x: mpmath.mpf) -> mpmath.mpf:
        for working in (bits, 2 * bits, 8 * bits):
            with ctx.workprec(precision + working - bits + 32):
                ball = f(to_rational(x), working)
            if ball.is_finite():
                return to_mpf(ball)
        raise NotAvailable("the function could not be evaluated inside its bracket")

    def watched(x: mpmath.mpf) -> mpmath.mpf:
        visited.append(x)
        barely_moved = len(visited) > 3 and abs(x - visited[-2]) < to_mpf(scale) / 2 ** (bits + 3)
        if barely_moved or not value(x):
            raise _Converged
        return value(x)

    with mpmath.workprec(precision):
        low, high = map(to_mpf, near)
        if value(low) * value(high) > 0:
            low, high = map(to_mpf, wide)
        if value(low) * value(high) > 0:
            raise NotAvailable("no bracket could be certified: the signs at its ends agree")
        solver = Pegasus(mpmath.mp, watched, (low, high), tol=0, verbose=False)
        with suppress(_Converged, ZeroDivisionError):
            for _ in islice(solver, precision + 50):
                pass
        return to_rational(visited[-1])
