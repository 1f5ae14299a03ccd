"""Iterate a rule's generating function in any ring."""

from collections.abc import Callable, Sequence
from typing import Protocol, Self, SupportsInt, TypeAlias, TypeVar, cast


class Ring(Protocol):
    """The arithmetic that the generating function needs: that of polynomials, series, balls or formulas."""

    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __rmul__(self, other: int, /) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


Element = TypeVar("Element", bound=Ring)
# An element of the ring, or a number that the ring takes as a constant.
Chance = TypeVar("Chance")

# How often each letter occurs in a word.
Counts: TypeAlias = tuple[int, ...]
# For each letter: its (chance, counts) terms, and how many independent draws it makes.
# The draws may be a symbol only in a ring of formulas.
Offspring: TypeAlias = Sequence[tuple[Sequence[tuple[Chance, Counts]], SupportsInt]]
# Drops the high powers from a product, or is None to keep them all.
Truncation: TypeAlias = Callable[[Element], Element] | None


def step(
    offspring: Offspring[Chance], values: Sequence[Element], cut: Truncation[Element] = None
) -> list[Element | Chance]:
    """One iteration: letter a gets (sum of chance * product of values)**draws.

    A letter with no children among the values gets a constant, of the chances' type.
    """
    # Python's types cannot say that the chances and the draws suit the ring of the values.
    in_ring = cast("Sequence[tuple[Sequence[tuple[Element, Counts]], int]]", offspring)
    images: list[Element | Chance] = []
    for terms, draws in in_ring:
        summands = (product(values, counts, cut) * chance for chance, counts in terms)
        one_draw = next(summands)
        for summand in summands:
            one_draw = one_draw + summand
        images.append(power(one_draw, draws, cut))
    return images


def product(
    values: Sequence[Element], counts: Sequence[int], cut: Truncation[Element] = None
) -> Element | int:
    """The product of each value to the power of its count. An empty product is the integer 1."""
    result: Element | None = None
    for value, count in zip(values, counts):
        if count:
            factor = power(value, count, cut)
            result = factor if result is None else result * factor
            result = cut(result) if cut else result
    return 1 if result is None else result


def power(value: Element, exponent: int, cut: Truncation[Element] = None) -> Element:
    """For an exponent of 1 or more. With `cut` it squares repeatedly, and cuts after each product."""
    if exponent == 1:
        return value
    if cut is None:
        return value**exponent
    half = power(value, exponent // 2, cut)
    square = cut(half * half)
    return cut(square * value) if exponent % 2 else square


def products_per_step(offspring: Offspring[Chance]) -> int:
    """How often `step`, with a `cut`, multiplies two elements of the ring."""
    total = 0
    for terms, draws in offspring:
        total += _products_of_power(int(draws))
        for _, counts in terms:
            powers = [_products_of_power(count) for count in counts if count]
            total += sum(powers) + max(len(powers) - 1, 0)
    return total


def _products_of_power(exponent: int) -> int:
    squarings = exponent.bit_length() - 1
    return squarings + exponent.bit_count() - 1
