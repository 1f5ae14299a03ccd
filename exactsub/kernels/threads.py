"""FLINT's thread count is global, and helps only some jobs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_MAX_THREADS = 8


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def all_cores(wanted: bool) -> Iterator[None]:
    found = ctx.threads
    try:
        if wanted:
            ctx.threads = min(core_count(), _MAX_THREADS)
        yield
    finally:
        if wanted:
            ctx.threads = found
