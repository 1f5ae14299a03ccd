"""Long loops announce themselves here; the command line decides whether to show them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol, TypeVar

Item = TypeVar("Item")


class Reporter(Protocol):
    """Passes a loop's items through, and shows how far it has come. `total` is None if it is not known."""

    def __call__(self, items: Iterable[Item], label: str, total: int | None, /) -> Iterable[Item]: ...


_reporter: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterable[Item]:
    reporter = _reporter.get()
    return items if reporter is None else reporter(items, label, total)


@contextmanager
def reporting(reporter: Reporter | None) -> Iterator[None]:
    token = _reporter.set(reporter)
    try:
        yield
    finally:
        _reporter.reset(token)
