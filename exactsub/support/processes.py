"""Other processes: how many can run at once, and that none outlives the one that it works for."""

import ctypes
import os
import signal
import sys
import threading
import time
from contextlib import suppress

_PR_SET_PDEATHSIG = 1
_POLL_SECONDS = 0.2


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def end_with_parent(parent: int) -> None:
    """Linux ends it at once, even inside FLINT. Elsewhere a thread looks out, and acts between such calls."""

    def look_out() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        os._exit(1)

    if sys.platform == "linux" and os.getppid() == parent:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=look_out, daemon=True).start()


def end_child(child: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored, it is gone already
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
