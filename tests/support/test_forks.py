"""A loop that is shared among the cores gives what the plain loop gives."""

import os
import signal
import sys

import pytest

from exactsub.support import forks
from exactsub.support.forks import shared_map

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(forks, "core_count", lambda: 3)


def is_running(process):
    return os.path.exists(f"/proc/{process}")


@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_the_outcomes_are_in_order(count):
    assert shared_map(lambda n: "x" * 3 ** (2 * n), range(count), "") == ["x" * 9**n for n in range(count)]


def test_each_core_takes_a_share_and_no_process_is_left():
    processes = set(shared_map(lambda n: os.getpid(), range(9), ""))
    assert len(processes) == 3
    assert list(filter(is_running, processes)) == [os.getpid()]


def test_the_share_of_a_process_that_dies_is_done_all_the_same():
    parent = os.getpid()

    def square(n):
        if n > 3 and os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        return n * n

    assert shared_map(square, range(12), "") == [n * n for n in range(12)]


def test_an_error_in_another_process_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        shared_map(lambda n: 1 / (n - 4), range(9), "")


def test_it_works_where_no_process_can_be_made(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert shared_map(str, range(5), "") == list("01234")
