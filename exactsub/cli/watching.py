"""Keep a user from waiting in the dark: say that a job is long, and end it when its time is up."""

import mmap
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, Self

from exactsub.support.estimates import STEPS_PER_SECOND, Estimates, noting_estimates
from exactsub.support.limits import out_of_time
from exactsub.support.processes import end_child, end_with_parent

_NOTICE_SECONDS = 7
_REMINDER_SECONDS = 1.5  # later than the notice
_LINE_BYTES = 1024
_GRACE_SECONDS = 1.0  # for the job to stop by itself
_POLL_SECONDS = 0.02
_PAST_A_LIMIT = 2
_TIME_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60), ("s", 1))


@contextmanager
def long_job_notice(say: Callable[[str], None], *, advises: bool) -> Iterator[None]:
    """One line, which a log gets too. It names the costliest part that has been estimated so far."""
    with noting_estimates() as estimates, _Reminder() as reminder:

        def line() -> str:
            advice = _advice(estimates) if advises else ""
            return f"exactsub: this is a long job, still running after {_NOTICE_SECONDS} s{advice}"

        def notice() -> None:
            if reminder.cancel():
                say(line())

        estimates.on_change = lambda: reminder.write(line())
        estimates.on_change()
        timer = threading.Timer(_NOTICE_SECONDS, notice)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


class _Reminder:
    """No thread runs during a call into FLINT. So a forked process gives the notice, if the job has not."""

    def __init__(self) -> None:
        self._shared = mmap.mmap(-1, _LINE_BYTES)  # one byte says that it was given, and the line follows
        self._child: int | None = None

    def __enter__(self) -> Self:
        if _may_fork():
            with suppress(OSError):  # the system has no room for another process
                self._fork()
        return self

    def __exit__(self, *error: object) -> None:
        if self._child:
            end_child(self._child)

    def write(self, line: str) -> None:
        self._shared[1:] = line.encode()[: _LINE_BYTES - 1].ljust(_LINE_BYTES - 1)

    def cancel(self) -> bool:
        """Whether the notice is still to be given."""
        is_due, self._shared[0] = not self._shared[0], 1
        return is_due

    def _fork(self) -> None:
        parent = os.getpid()
        self._child = os.fork()
        if not self._child:
            try:
                end_with_parent(parent)
                time.sleep(_NOTICE_SECONDS + _REMINDER_SECONDS)
                if self.cancel():
                    print(self._shared[1:].rstrip().decode(errors="ignore"), file=sys.stderr, flush=True)
            finally:
                os._exit(0)


def _may_fork() -> bool:
    """Only the command's own process does, and only where the system can."""
    return (
        hasattr(os, "fork")
        and sys.stdout is sys.__stdout__
        and threading.current_thread() is threading.main_thread()
    )


def _advice(estimates: Estimates) -> str:
    seconds = estimates.steps / STEPS_PER_SECOND
    # An estimate that the clock has all but overtaken would only mislead.
    length = f" (estimated: {_roughly(seconds)} in all)" if seconds > 2 * _NOTICE_SECONDS else ""
    part = estimates.largest_part()
    if part is None:
        return length
    return f"{length}; the largest part is {part.job}. For a quicker answer, {part.alternative}"


def _roughly(seconds: float) -> str:
    unit, size = next((unit, size) for unit, size in _TIME_UNITS if seconds >= 2 * size or size == 1)
    to_one_figure = float(f"{seconds / size:.0e}")
    return f"roughly {to_one_figure:g} {unit}"


def backstop(seconds: float) -> None:
    """Nothing in Python can stop a call into FLINT. So the job goes on in a child, and this one watches."""
    if not (_may_fork() and threading.active_count() == 1):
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
