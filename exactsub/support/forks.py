"""Share work among the cores, where it is on FLINT's objects, which cannot be sent to another process."""

import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO, Generic, NoReturn, TypeVar

from exactsub.support.processes import core_count, end_child, end_with_parent
from exactsub.support.progress import reporting, track

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_PIPE_BYTES = 1 << 20  # the most that Linux gives without privileges


def process_count() -> int:
    """Windows cannot fork, and the system libraries of macOS do not survive it."""
    return core_count() if sys.platform == "linux" else 1


def shared_map(work: Callable[[Item], Outcome], items: Sequence[Item], label: str) -> list[Outcome]:
    """`work` for each item, in order. It must have no side effects, and its outcomes must pickle.

    This process takes every nth item, and forked ones take the rest. Whatever they fail to deliver is done
    here after all, so an error is raised as it would be without them.
    """
    count = min(process_count(), len(items))
    with ExitStack() as stack:
        shares = [_Share(work, None)]
        shares += [stack.enter_context(_forked(work, items[first::count])) for first in range(1, count)]
        return [shares[n % count].next(item) for n, item in enumerate(track(items, label, len(items)))]


@contextmanager
def in_background(work: Callable[[], Outcome]) -> Iterator[Callable[[], Outcome]]:
    """It yields a function that waits for the outcome, once. `work` is as for `shared_map`."""
    if process_count() == 1:
        yield work
        return
    with _forked(lambda _: work(), [None]) as share:
        yield lambda: share.next(None)


class _Share(Generic[Item, Outcome]):
    def __init__(self, work: Callable[[Item], Outcome], pipe: BinaryIO | None) -> None:
        self._work = work
        self._pipe = pipe

    def next(self, item: Item) -> Outcome:
        if self._pipe:
            try:
                outcome: Outcome = pickle.load(self._pipe)
                return outcome
            except (EOFError, pickle.UnpicklingError):
                self._pipe = None
        return self._work(item)


@contextmanager
def _forked(work: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[_Share[Item, Outcome]]:
    parent = os.getpid()
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe:
        try:
            child = os.fork()
        except OSError:  # the system has no room for another process
            child = None
        if child == 0:
            _deliver(work, items, writing, parent)
        os.close(writing)
        try:
            yield _Share(work, pipe)
        finally:
            if child:
                end_child(child)


def _deliver(work: Callable[[Item], Outcome], items: Sequence[Item], writing: int, parent: int) -> NoReturn:
    try:
        end_with_parent(parent)
        _widen(writing)
        with reporting(None), open(writing, "wb") as pipe:
            for item in items:
                pickle.dump(work(item), pipe)
                pipe.flush()
    finally:
        os._exit(0)  # none of the parent's clean-up may run twice


def _widen(pipe: int) -> None:
    """So that a process can work ahead of the one that reads it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
