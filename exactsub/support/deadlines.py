"""Interrupt work that takes too long, on any platform and in any thread."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
_POLL_SECONDS = 0.05


class _TimeIsUp(BaseException):
    """No `except Exception` in a library can swallow it."""


def within(seconds: float, work: Callable[[], Result]) -> Result | None:
    """None if `work` took more processor time than that. One call into a C library is not cut short."""
    thread = ctypes.c_ulong(threading.get_ident())
    deadline = time.process_time() + seconds
    done = threading.Event()
    interrupting = threading.Lock()

    def watch() -> None:
        # It interrupts again and again, because an exception in a finaliser is ignored.
        while not done.wait(_POLL_SECONDS):
            with interrupting:
                if time.process_time() > deadline and not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_TimeIsUp))

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            return work()
        finally:
            with interrupting:
                done.set()
    except _TimeIsUp:
        return None
    finally:
        done.set()
