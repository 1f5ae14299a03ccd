"""Run the points of a sweep on an executor."""

import itertools
import multiprocessing
import os
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager

from exactsub.models.sweeps.file import Row
from exactsub.models.sweeps.points import Point, evaluate_point, failed_row
from exactsub.support.errors import NotAvailable
from exactsub.support.processes import core_count, end_with_parent

_MOST_WAITING = 256
_POLL_SECONDS = 0.2  # a time limit cannot interrupt a wait


@contextmanager
def own_pool(workers: int | None) -> Iterator[Executor]:
    pool = _new_pool(workers or core_count())
    try:
        yield pool
    except BaseException:
        # A worker inside FLINT cannot be asked to stop.
        for process in list((pool._processes or {}).values()):
            process.kill()
        raise
    finally:
        pool.shutdown()


def _new_pool(workers: int) -> ProcessPoolExecutor:
    """A forked worker starts at once. A spawned one would run the user's script again, but for loky."""
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    if method == "fork":
        context = multiprocessing.get_context("fork")
        return ProcessPoolExecutor(workers, context, initializer=_prepare, initargs=(os.getpid(),))
    import loky

    pool: ProcessPoolExecutor = loky.ProcessPoolExecutor(
        workers, initializer=_prepare, initargs=(os.getpid(),)
    )
    return pool


def _prepare(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent)


def completed(executor: Executor, points: Sequence[Point]) -> Iterator[tuple[int, Row]]:
    """Each point's index and results, as they come."""
    queue = enumerate(points)
    running: dict[Future[Row], int] = {}
    try:
        while True:
            for index, point in itertools.islice(queue, _MOST_WAITING - len(running)):
                running[executor.submit(evaluate_point, point)] = index
            if not running:
                return
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), _row(future)
    except BrokenExecutor:
        advice = "the finished rows are kept, so run the sweep again to resume"
        raise NotAvailable(f"a worker died; {advice}") from None
    finally:
        for future in running:
            future.cancel()


def _row(future: Future[Row]) -> Row:
    """A cluster outlives a worker, so that costs only the point."""
    error = future.exception()
    if isinstance(error, Exception) and not isinstance(error, BrokenExecutor):
        return failed_row(error)
    return future.result()
