"""A cached property without the lock that Python 3.11 takes, which costs more than most of our values do."""

from collections.abc import Callable
from typing import Generic, TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")


class cached_property(Generic[Owner, Value]):
    """Two threads may both compute the value, so it must not matter whose is kept."""

    def __init__(self, compute: Callable[[Owner], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Owner, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]  # as any descriptor does, when its class is asked
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value
