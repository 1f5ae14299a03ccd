"""Refuse a job before it starts: FLINT aborts the process when memory runs out."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from exactsub.support.errors import InvalidInput, TooLarge, quoted

DEFAULT_MEMORY = 2e9
DEFAULT_STEPS = 1e8
_UNITS = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_current: ContextVar[tuple[float, float]] = ContextVar("limits", default=(DEFAULT_MEMORY, DEFAULT_STEPS))


@contextmanager
def limits(memory: float | str | None = None, steps: float | str | None = None) -> Iterator[None]:
    """Change the size limits inside a `with` block.

    `memory` is in bytes, or text such as "8GB". `steps` bounds the estimated number of operations.

    >>> import exactsub as es
    >>> with es.limits(memory="1MB"):
    ...     es.Percolation(k=2).distribution(8)
    Traceback (most recent call last):
    exactsub.support.errors.TooLarge: the exact law of X_8 needs about ...
    """
    old_memory, old_steps = _current.get()
    token = _current.set(
        (old_memory if memory is None else _amount(memory), old_steps if steps is None else _amount(steps))
    )
    try:
        yield
    finally:
        _current.reset(token)


def current_limits() -> tuple[float, float]:
    return _current.get()


def require_memory(size: float, job: str, alternative: str) -> None:
    """Raise unless `size` bytes are allowed, and present on this computer."""
    allowed = _current.get()[0]
    if not size <= allowed:
        raise TooLarge(
            f"{job} needs {_in_bytes(size)}, past the limit of {_in_bytes(allowed, '')}; "
            f"{alternative}, or raise --max-memory (es.limits in Python)"
        )
    if size > 1e8 and size > (installed := _installed_memory()):
        raise TooLarge(
            f"{job} needs {_in_bytes(size)}, and this computer has {_in_bytes(installed, '')}; {alternative}"
        )


def require_steps(count: float, job: str, alternative: str) -> None:
    allowed = _current.get()[1]
    if not count <= allowed:
        needed = f"about {count:.0e}" if count < 1e300 else "over 1e+300"
        raise TooLarge(
            f"{job} needs {needed} steps, past the limit of {allowed:.0e}; "
            f"{alternative}, or raise --max-steps (es.limits in Python)"
        )


def capped(number: int | float) -> float:
    """A float for estimates, however large the integer."""
    return float(min(number, 1e300))


def capped_power(base: float, exponent: float) -> float:
    if base <= 1:
        return 1.0
    return 10 ** min(capped(exponent) * math.log10(base), 300)


def _amount(value: float | str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*(?:e\+?\d{1,2})?)\s*([kmgt]?)i?b?", str(value).strip().lower())
    if not match or not float(match[1]):
        raise InvalidInput(f"cannot read the limit {quoted(value)}; write it like 8GB or 1e9")
    return float(match[1]) * _UNITS[match[2]]


def _in_bytes(size: float, prefix: str = "about ") -> str:
    if not size < 1e300:
        return "over 1e+288 TB"
    unit = next((unit for unit in "tgmk" if size >= _UNITS[unit]), "")
    return f"{prefix}{size / _UNITS[unit]:.3g} {unit.upper()}B"


def _installed_memory() -> float:
    size = math.inf
    with suppress(AttributeError, OSError, ValueError):
        size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    with suppress(OSError, ValueError):
        size = min(size, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return size
