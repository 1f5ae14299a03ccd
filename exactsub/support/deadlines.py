"""Interrupt work that takes too long, on any platform and in any thread."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
_POLL_SECONDS = 0.05


class TimeIsUp(BaseException):
    """No `except Exception` in a library can swallow it."""


def within(seconds: float, work: Callable[[], Result]) -> Result:
    """It raises `TimeIsUp` once `work` has taken that much processor time, and is outside any C call."""
    thread = ctypes.c_ulong(threading.get_ident())
    deadline = time.process_time() + seconds
    done = threading.Event()
    interrupting = threading.Lock()

    def watch() -> None:
        # It interrupts again and again, because an exception in a finaliser is ignored.
        while not done.wait(_POLL_SECONDS):
            with interrupting:
                if time.process_time() > deadline and not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(TimeIsUp))

    threading.Thread(target=watch, daemon=True).start()
    try:
        return work()
    finally:
        try:
            with interrupting:
                done.set()
        finally:  # the interruption may come just as the work ends
            done.set()
