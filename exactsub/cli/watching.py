"""Keep a user from waiting in the dark: say that a job is long, and end it when its time is up."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from exactsub.support.estimates import STEPS_PER_SECOND, Estimates, noting_estimates
from exactsub.support.limits import out_of_time
from exactsub.support.processes import end_with_parent

_NOTICE_SECONDS = 7  # start-up and a call into FLINT may add a few
_GRACE_SECONDS = 1.0  # for the job to stop by itself
_POLL_SECONDS = 0.02
_PAST_A_LIMIT = 2
_TIME_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60), ("s", 1))


@contextmanager
def long_job_notice(say: Callable[[str], None], *, advises: bool) -> Iterator[None]:
    """One line, which a log gets too. It names the costliest part that has been estimated so far."""
    with noting_estimates() as estimates:

        def notice() -> None:
            advice = _advice(estimates) if advises else ""
            say(f"exactsub: this is a long job, still running after {_NOTICE_SECONDS} s{advice}")

        timer = threading.Timer(_NOTICE_SECONDS, notice)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


def _advice(estimates: Estimates) -> str:
    seconds = estimates.steps / STEPS_PER_SECOND
    # An estimate that the clock has already overtaken would only mislead.
    length = f" (estimated: {_roughly(seconds)} in all)" if seconds > _NOTICE_SECONDS else ""
    part = estimates.largest_part()
    if part is None:
        return length
    return f"{length}; the largest part is {part.job}. For a quicker answer, {part.alternative}"


def _roughly(seconds: float) -> str:
    unit, size = next((unit, size) for unit, size in _TIME_UNITS if seconds >= 2 * size or size == 1)
    to_one_figure = float(f"{seconds / size:.0e}")
    return f"roughly {to_one_figure:g} {unit}"


def backstop(seconds: float) -> None:
    """Nothing in Python can stop a call into FLINT. So the job goes on in a child, and this one watches.

    Only the command's own process forks, and only where the system can.
    """
    is_own_process = sys.stdout is sys.__stdout__ and threading.active_count() == 1
    if not (hasattr(os, "fork") and is_own_process):
        return
    parent = os.getpid()
    if child := os.fork():
        _watch(child, seconds)
    end_with_parent(parent)


def _watch(child: int, seconds: float) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, frame: os.kill(child, received))
    deadline = time.monotonic() + seconds + _GRACE_SECONDS
    while time.monotonic() < deadline:
        ended, status = os.waitpid(child, os.WNOHANG)
        if ended:
            code = os.waitstatus_to_exitcode(status)
            os._exit(code if code >= 0 else 128 - code)  # as a shell reports a signal
        time.sleep(_POLL_SECONDS)
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    print(f"exactsub: {out_of_time(seconds)}", file=sys.stderr, flush=True)
    os._exit(_PAST_A_LIMIT)
