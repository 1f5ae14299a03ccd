"""Run the points of a sweep on an executor."""

import itertools
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager

from exactsub.kernels.threads import core_count
from exactsub.models.sweeps.file import Row
from exactsub.models.sweeps.points import Point, evaluate_point
from exactsub.support.errors import NotAvailable

_MOST_WAITING = 256


@contextmanager
def own_pool(workers: int | None) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(workers or core_count(), initializer=_ignore_interrupts)
    try:
        yield pool
    except BaseException:
        # A worker inside FLINT cannot be asked to stop.
        for process in list((pool._processes or {}).values()):
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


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
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BrokenExecutor:
        advice = "the finished rows are kept, so run the sweep again to resume"
        raise NotAvailable(f"a worker died; {advice}") from None
    finally:
        for future in running:
            future.cancel()
