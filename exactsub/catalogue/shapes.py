"""The shapes that a quantity's value can have. Each output format writes these, and nothing else."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeAlias, TypeVar

import sympy as sp

from exactsub.quantities.bounds import Bounds
from exactsub.quantities.distribution import Distribution, LongLaw
from exactsub.support.forks import shared_map
from exactsub.support.progress import track

Key: TypeAlias = str | tuple[int, ...]  # a word, or the counts of all letters
KeyKind = TypeVar("KeyKind", bound=Key, covariant=True)
Written = TypeVar("Written")
Convert: TypeAlias = Callable[[sp.Expr], sp.Expr]
# What a quantity can be, as Python users get it.
Value: TypeAlias = (
    sp.Expr
    | sp.Matrix
    | Distribution
    | list[sp.Expr]
    | Bounds
    | list[int]
    | list[str]
    | dict[str, sp.Expr]
    | dict[tuple[int, ...], sp.Expr]
    | bool
)


@dataclass(frozen=True)
class Scalar:
    """One number or formula."""

    value: sp.Expr

    def entries(self) -> list[sp.Expr]:
        return [self.value]

    def converted(self, convert: Convert) -> sp.Expr:
        return convert(self.value)


@dataclass(frozen=True)
class Truth:
    """Yes or no."""

    value: bool

    def entries(self) -> list[sp.Expr]:
        return []

    def converted(self, convert: Convert) -> bool:
        return self.value


@dataclass(frozen=True)
class Counts:
    """Some values of the count, which are never rounded."""

    values: list[int]

    def entries(self) -> list[sp.Expr]:
        return []

    def converted(self, convert: Convert) -> list[int]:
        return self.values


@dataclass(frozen=True)
class Words:
    """Some words, each once."""

    values: list[str]

    def entries(self) -> list[sp.Expr]:
        return []

    def converted(self, convert: Convert) -> list[str]:
        return self.values


@dataclass(frozen=True)
class Bounded:
    """A number between two bounds. Its one entry is the number, if that is known."""

    bounds: Bounds

    def entries(self) -> list[sp.Expr]:
        return [] if self.bounds.value is None else [self.bounds.value]

    def converted(self, convert: Convert) -> Bounds:
        value = self.bounds.value
        return self.bounds if value is None else replace(self.bounds, value=convert(value))

    def ends(self) -> dict[str, str]:
        """The bounds as decimals, if there are any."""
        bounds = self.bounds
        return {} if bounds.level is None else {"lower": f"{bounds.lower:f}", "upper": f"{bounds.upper:f}"}


class Law:
    """A value for each whole number from 0. A table of it starts at `first`, under the heading `key`."""

    def __init__(self, values: Sequence[sp.Expr], *, key: str = "x", first: int = 0) -> None:
        self.is_long = isinstance(values, LongLaw)
        # A `Distribution` computes its entries again at each reading, and only a long one is read just once.
        self.values = values if self.is_long else list(values)
        self.key = key
        self.first = first

    def written(self, write: Callable[[sp.Expr], Written]) -> list[Written]:
        """Every entry, from 0."""
        return self._each(lambda x: write(self.values[x]), range(len(self.values)))

    def written_rows(self, write: Callable[[int, sp.Expr], Written]) -> list[Written]:
        return self._each(lambda x: write(x, self.values[x]), range(self.first, len(self.values)))

    def _each(self, write: Callable[[int], Written], counts: range) -> list[Written]:
        if self.is_long:
            return shared_map(write, counts, "writing")
        return [write(x) for x in track(counts, "writing", len(counts))]

    def entries(self) -> list[sp.Expr]:
        return list(self.values)

    def converted(self, convert: Convert) -> list[sp.Expr]:
        return [convert(entry) for entry in self.values]


@dataclass(frozen=True)
class Table(Generic[KeyKind]):
    """A mapping from words, or from tuples of counts, under the heading `key`."""

    values: Mapping[KeyKind, sp.Expr]
    key: str = "word"

    def written_rows(self, write: Callable[[KeyKind, sp.Expr], Written]) -> list[Written]:
        return [write(key, entry) for key, entry in track(self.values.items(), "writing", len(self.values))]

    def entries(self) -> list[sp.Expr]:
        return list(self.values.values())

    def converted(self, convert: Convert) -> dict[KeyKind, sp.Expr]:
        return {key: convert(entry) for key, entry in self.values.items()}


@dataclass(frozen=True)
class Matrix:
    value: sp.MatrixBase

    def entries(self) -> list[sp.Expr]:
        return list(self.value)

    def converted(self, convert: Convert) -> sp.MatrixBase:
        return self.value.applyfunc(convert)


Shape: TypeAlias = Scalar | Truth | Counts | Words | Bounded | Law | Table[Key] | Matrix
