"""Refuse a job before it starts, since FLINT aborts the process when memory runs out, or say that it is long.

A step is about a microsecond of one core.
"""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from exactsub.support.errors import InvalidInput, TooLarge, quoted
from exactsub.support.estimates import Part, current_estimates, noting_estimates
from exactsub.support.keywords import checks_keywords
from exactsub.support.time_limit import time_limit

DEFAULT_MEMORY = 2e9
DEFAULT_STEPS = 1e8
_UNITS = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_AMOUNT = re.compile(r"(?P<number>\d+\.?\d*(?:e\+?\d{1,2})?)\s*(?P<unit>[kmgt]?)i?b?")
_LARGEST_ESTIMATE = 1e300  # a little short of where floats overflow
_SURELY_INSTALLED = 1e8  # bytes that any computer has


class Limits(NamedTuple):
    memory: float
    steps: float


_DEFAULTS = Limits(DEFAULT_MEMORY, DEFAULT_STEPS)
_current: ContextVar[Limits] = ContextVar("limits", default=_DEFAULTS)


@checks_keywords
@contextmanager
def limits(
    memory: float | str | None = None, steps: float | str | None = None, seconds: float | str | None = None
) -> Iterator[None]:
    """Change the limits inside a `with` block.

    A job's size is estimated before it starts, and one past a limit raises `TooLarge`.
    `memory` is in bytes, or text such as "8GB"; it is 2 GB by default. `steps` bounds the estimated work,
    each about a microsecond; it is 1e8 by default. A limit that is not given stays as it is.

    `seconds` ends the whole block with `TooLarge` once that much time has passed, and any call into FLINT has
    returned. It has no default.

    >>> import exactsub as es
    >>> with es.limits(memory="1MB"):
    ...     es.Percolation(k=2).distribution(8)
    Traceback (most recent call last):
    exactsub.support.errors.TooLarge: the exact law of X_8 needs about ...
    """
    old = _current.get()
    new = Limits(
        memory=old.memory if memory is None else _amount(memory),
        steps=old.steps if steps is None else _amount(steps),
    )
    clock = (
        nullcontext() if seconds is None else time_limit(duration(seconds), out_of_time(duration(seconds)))
    )
    token = _current.set(new)
    try:
        with clock:
            yield
    finally:
        _current.reset(token)


def duration(seconds: float | str) -> float:
    with suppress(TypeError, ValueError):
        if 0 < float(seconds) < math.inf:
            return float(seconds)
    raise InvalidInput(f"cannot read the time limit {quoted(seconds)}; give a positive number of seconds")


def out_of_time(seconds: float) -> TooLarge:
    return TooLarge(
        f"the job was ended after {seconds:g} s; ask for less, or raise --max-seconds (es.limits in Python)"
    )


def current_limits() -> Limits:
    return _current.get()


def require_memory(size: float, job: str, alternative: str) -> None:
    """Raise unless `size` bytes are allowed, and present on this computer."""
    allowed = _current.get().memory
    if not size <= allowed:
        raise TooLarge(
            f"{job} needs {_about(size)}, past the limit of {_in_bytes(allowed)}; "
            f"{alternative}, or raise --max-memory (es.limits in Python)"
        )
    if estimates := current_estimates():
        estimates.add_memory(size, Part(job, alternative))
    if size > _SURELY_INSTALLED:
        installed = _installed_memory()
        if size > installed:
            raise TooLarge(
                f"{job} needs {_about(size)}, and this computer has {_in_bytes(installed)}; {alternative}"
            )


def require_steps(count: float, job: str, alternative: str, *, least: float | None = None) -> None:
    """Raise unless `count` steps are allowed, and add them to the command's estimate.

    With `least`, only that much has to be allowed: a job that may well finish is announced, and not refused.
    """
    limit_steps(count if least is None else min(least, count), job, alternative)
    expect_steps(count, job, alternative)


def require_steps_so_far(total: float, job: str, alternative: str) -> None:
    """For work whose size shows only as it is done. The command's estimate holds the greatest total."""
    limit_steps(total, job, alternative)
    if estimates := current_estimates():
        estimates.raise_steps(total, Part(job, alternative))


def expect_steps(count: float, job: str, alternative: str) -> None:
    """Add to the command's estimate, which the notice of a long job reads. It never refuses."""
    if estimates := current_estimates():
        estimates.add_steps(capped(count), Part(job, alternative))


@contextmanager
def expecting_steps(count: float, job: str, alternative: str) -> Iterator[None]:
    """One estimate for all the repeated work inside the block, in place of those that it makes as it goes."""
    expect_steps(count, job, alternative)
    outer = current_estimates()
    with noting_estimates() as inner:
        yield
    if outer and inner.largest_in_memory:
        outer.add_memory(inner.memory, inner.largest_in_memory)


def limit_steps(count: float, job: str, alternative: str) -> None:
    """Raise unless `count` steps are allowed. For the least that a job can cost."""
    allowed = _current.get().steps
    if not count <= allowed:
        needed = f"about {count:.0e}" if count < _LARGEST_ESTIMATE else "over 1e+300"
        raise TooLarge(
            f"{job} needs {needed} steps, past the limit of {allowed:.0e}; "
            f"{alternative}, or raise --max-steps (es.limits in Python)"
        )


def capped(number: int | float) -> float:
    """A float for estimates, however large the integer."""
    return float(min(number, _LARGEST_ESTIMATE))


def capped_power(base: float, exponent: float) -> float:
    """base**exponent as an estimate: at least 1, and never overflowing."""
    if base <= 1:
        return 1.0
    return 10 ** min(capped(exponent) * math.log10(base), 300)


def _amount(value: float | str) -> float:
    match = _AMOUNT.fullmatch(str(value).strip().lower())
    if not match or not float(match["number"]):
        raise InvalidInput(f"cannot read the limit {quoted(value)}; write it like 8GB or 1e9")
    return float(match["number"]) * _UNITS[match["unit"]]


def _about(size: float) -> str:
    return f"about {_in_bytes(size)}" if size < _LARGEST_ESTIMATE else _in_bytes(size)


def _in_bytes(size: float) -> str:
    if not size < _LARGEST_ESTIMATE:
        return "over 1e+288 TB"
    unit = next((unit for unit in "tgmk" if size >= _UNITS[unit]), "")
    return f"{size / _UNITS[unit]:.3g} {unit.upper()}B"


def _installed_memory() -> float:
    size = math.inf
    with suppress(AttributeError, OSError, ValueError):
        size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    with suppress(OSError, ValueError):
        size = min(size, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return size
