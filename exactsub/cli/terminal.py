"""Progress, interruption and output on a terminal."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TypeVar

from exactsub.cli.watching import backstop, long_job_notice
from exactsub.support.errors import InvalidInput
from exactsub.support.files import write_whole
from exactsub.support.limits import duration, limits
from exactsub.support.pieces import Text, as_pieces, blocks
from exactsub.support.progress import reporting

Item = TypeVar("Item")
_QUIET_SECONDS = 0.4  # short loops show nothing
_MOST_BARS = 2
_POLL_SECONDS = 0.01


class _Bars:
    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

        console = Console(stderr=True)
        console.show_cursor = lambda show=True: False  # type: ignore[method-assign]  # Ctrl-C may skip our exit
        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
        )
        self.progress = Progress(
            *columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False
        )
        self.next_refresh = time.monotonic() + _QUIET_SECONDS
        self.depth = 0

    def __call__(self, items: Iterable[Item], label: str, total: int | None) -> Iterator[Item]:
        if self.depth >= _MOST_BARS:
            yield from items
            return
        self.depth += 1
        task = None
        try:
            for done, item in enumerate(items):
                if time.monotonic() > self.next_refresh:
                    self.progress.start()
                    if task is None:
                        task = self.progress.add_task(label, total=total)
                    self.progress.update(task, completed=done, refresh=True)
                    self.next_refresh = time.monotonic() + 0.05 * self.depth
                yield item
        finally:
            self.depth -= 1
            if task is not None:
                self.progress.remove_task(task)


@contextmanager
def working(
    memory: str | None = None,
    steps: str | None = None,
    seconds: str | None = None,
    *,
    abrupt: bool = True,
    advises: bool = True,
) -> Iterator[None]:
    """Run a job within its limits, with progress on a terminal.

    Python handles Ctrl-C only between FLINT calls, which can take minutes. So a job that has written
    nothing yet is `abrupt`: the signal ends the process at once. One that `advises` says what would be
    cheaper, if it takes long.
    """
    with ExitStack() as stack:
        if seconds is not None:
            backstop(duration(seconds))
        stack.enter_context(long_job_notice(say, advises=advises))
        stack.enter_context(limits(memory, steps, seconds=seconds))
        if sys.stderr.isatty():
            bars = _Bars()
            stack.callback(bars.progress.stop)
            stack.enter_context(reporting(bars))
        if abrupt and threading.current_thread() is threading.main_thread():
            previous_handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
            stack.callback(signal.signal, signal.SIGINT, previous_handler)
        yield


def emit(text: Text, output: Path | None = None) -> None:
    pieces = [piece for piece in as_pieces(text) if piece]
    if not (pieces and pieces[-1].endswith("\n")):
        pieces.append("\n")
    if output is None or str(output) == "-":
        for block in blocks(pieces):
            _print_whole(block)
    else:
        write_whole(output, pieces)


def _print_whole(text: str) -> None:
    """Python's own stream drops the rest of a short write if unbuffered, and else fails again at exit."""
    stream = sys.__stdout__
    if stream is None or stream is not sys.stdout or stream.isatty():
        print(text, end="", flush=True)
        return
    data = memoryview(text.encode(errors="backslashreplace"))
    try:
        while data:
            try:
                data = data[os.write(stream.fileno(), data) :]
            except BlockingIOError:  # whoever reads the pipe is behind
                time.sleep(_POLL_SECONDS)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InvalidInput(f"cannot write the whole result to standard output: {error.strerror}") from None


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
