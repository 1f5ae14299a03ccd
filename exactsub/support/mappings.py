"""The type of a mapping that is only read."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

Key = TypeVar("Key", covariant=True)
Entry = TypeVar("Entry", covariant=True)


class AnyMapping(Protocol[Key, Entry]):
    """Unlike `Mapping`, it admits narrower keys: a dict[str, ...] is an AnyMapping[str | int, ...]."""

    def items(self) -> Iterable[tuple[Key, Entry]]: ...
