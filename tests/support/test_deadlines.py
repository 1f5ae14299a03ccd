import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from exactsub.support.deadlines import TimeIsUp, within


def stubborn():
    while True:
        try:  # noqa: SIM105
            sum(range(100))
        except Exception:
            pass


def test_work_that_ends_gives_its_result_or_its_error():
    assert within(60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        within(60, lambda: 1 / 0)


def test_endless_work_is_interrupted_in_any_thread():
    with pytest.raises(TimeIsUp):
        within(0.05, stubborn)
    with ThreadPoolExecutor(1) as pool, pytest.raises(TimeIsUp):
        pool.submit(within, 0.05, stubborn).result()


def test_nothing_is_interrupted_afterwards():
    within(0.01, lambda: None)
    end = time.process_time() + 0.2
    while time.process_time() < end:
        pass
    assert within(60, lambda: 1) == 1
