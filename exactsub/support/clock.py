"""The clock for the prover's time limits."""

import time


def now() -> float:
    """Seconds of this thread's own work, so that a busy machine changes no verdict."""
    return time.thread_time()
