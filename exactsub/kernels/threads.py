"""FLINT's thread count is global, and helps only some jobs."""

from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from exactsub.support.processes import core_count

_MAX_THREADS = 8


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
