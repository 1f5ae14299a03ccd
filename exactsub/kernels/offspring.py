"""Iterate a rule's generating function in any ring."""

from collections.abc import Callable, Sequence
from typing import Any

# For each letter: its (chance, count of each letter) terms, and how many independent draws it makes.
Offspring = Sequence[tuple[Sequence[tuple[Any, tuple[int, ...]]], Any]]
Truncation = Callable[[Any], Any] | None


def step(offspring: Offspring, values: Sequence[Any], cut: Truncation = None) -> list[Any]:
    """One iteration: letter a gets (sum of chance * product of values)**draws."""
    result = []
    for terms, draws in offspring:
        total = None
        for chance, counts in terms:
            term = product(values, counts, cut) * chance
            total = term if total is None else total + term
        result.append(power(total, draws, cut))
    return result


def product(values: Sequence[Any], counts: Sequence[int], cut: Truncation = None) -> Any:
    result = None
    for value, count in zip(values, counts):
        if count:
            factor = power(value, count, cut)
            result = factor if result is None else result * factor
            result = cut(result) if cut else result
    return 1 if result is None else result


def power(value: Any, exponent: Any, cut: Truncation = None) -> Any:
    if exponent == 1:
        return value
    if cut is None:
        return value**exponent
    half = power(value, exponent // 2, cut)
    square = cut(half * half)
    return cut(square * value) if exponent % 2 else square
