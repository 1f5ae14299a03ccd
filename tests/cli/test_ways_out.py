"""Nothing is lost on the way out, and no job runs on unnoticed."""

import os
import select
import signal
import stat
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import pytest

import exactsub as es
from exactsub.cli import watching

COMMAND = [sys.executable, "-m", "exactsub"]
ENDLESS = ["entropy", "-k", "2", "-i", "20000", "-p", "1/2", "--digits", "60", "--max-steps", "1e15"]
on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="it uses Linux's limits and its list of processes"
)


@on_linux
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_disk_is_an_error(tmp_path, unbuffered):
    def with_little_room():
        import resource

        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    with (tmp_path / "out").open("w") as out:
        done = subprocess.run(
            [*COMMAND, "derive", "distribution", "-k", "2", "-i", "4"],
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=with_little_room,
        )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and "File too large" in done.stderr


def test_an_unwritable_file_is_found_before_the_work(cli, tmp_path):
    for path in (tmp_path / "missing" / "out.txt", tmp_path):
        status, _, error = cli("derive", *ENDLESS, "-o", path)
        assert status == 2 and "cannot write" in error
    assert list(tmp_path.iterdir()) == []


@on_linux
def test_a_replaced_file_keeps_its_mode(cli, tmp_path):
    path = tmp_path / "private.txt"
    path.touch(0o600)
    assert cli("derive", "mean", "-o", path)[0] == 0
    assert stat.S_IMODE(path.stat().st_mode) == 0o600 and "E(X_i)" in path.read_text()


def test_greek_survives_a_windows_code_page():
    arguments = ["derive", "words", "-i", "1", "--rule", "α -> β | ε; β -> α"]
    done = subprocess.run(
        [*COMMAND, *arguments], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert done.stdout.decode().splitlines() == ["P(ε) = 1/2", "P(β) = 1/2"]


def test_a_time_limit_ends_a_job(cli):
    status, out, error = cli("derive", *ENDLESS, "--max-seconds", "0.3")
    assert (status, out) == (2, "") and "ended after 0.3 s" in error
    assert cli("derive", "mean", "--max-seconds", "60")[0] == 0
    assert "positive number" in cli("derive", "mean", "--max-seconds", "0")[2]


def test_an_inner_limit_does_not_take_an_outer_ones_time():
    with pytest.raises(es.TooLarge, match="after 0.1 s"), es.limits(seconds=0.1), es.limits(seconds=60):
        while True:
            es.Percolation(2).mean(1)


@on_linux
def test_a_time_limit_ends_even_a_call_that_python_cannot_interrupt():
    script = "from exactsub.cli.terminal import working\nwith working(seconds='0.1'):\n    7 ** 10**9"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "ended after 0.1 s" in done.stderr
    refuted = subprocess.run([*COMMAND, "compare", "p", "p^2", "--max-seconds", "100"], capture_output=True)
    assert refuted.returncode == 1 and refuted.stdout.count(b"refuted") == 1


def test_a_long_job_says_so_and_what_would_be_cheaper(cli, monkeypatch):
    monkeypatch.setattr(watching, "_NOTICE_SECONDS", 0.5)
    notice, _ = cli("derive", *ENDLESS, "--max-seconds", "1")[2].splitlines()
    assert "long job" in notice and "fewer digits or a smaller i" in notice


def test_the_notice_comes_even_while_one_long_call_holds_up_every_thread():
    script = (
        "from exactsub.cli import terminal, watching\n"
        "from exactsub.support.limits import expect_steps\n"
        "watching._NOTICE_SECONDS, watching._REMINDER_SECONDS = 0.5, 0.1\n"
        "with terminal.working():\n"
        "    expect_steps(4e7, 'the power', 'take a smaller one')\n"
        "    7 ** 10**9"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as job:
        try:
            assert select.select([job.stderr], [], [], 60)[0]
            assert "roughly 40 s in all); the largest part is the power" in job.stderr.readline()
        finally:
            job.kill()


def children_of(pid):
    return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@on_linux
@pytest.mark.parametrize("number", [signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_a_killed_sweep_leaves_no_worker(tmp_path, number):
    process = subprocess.Popen([*COMMAND, "sweep", *ENDLESS, "--workers", "2", "-o", tmp_path / "h.csv"])
    try:
        wait_until(lambda: len(children_of(process.pid)) == 3)  # one is there to say that the job is long
        workers = children_of(process.pid)
    finally:
        process.send_signal(number)
        process.wait()
    wait_until(lambda: not any(map(is_running, workers)))


def test_a_sweep_from_a_plain_script_where_processes_are_spawned(tmp_path):
    (tmp_path / "plain.py").write_text(
        "import multiprocessing, exactsub as es\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print([row['value'] for row in es.sweep('mean', k=2, i='1..3', p=1, workers=1)])\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "plain.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("['2', '4', '8']\n", "")


def test_a_point_whose_worker_died_is_a_failed_row():
    class LosingOne(ThreadPoolExecutor):
        """As a cluster does, it reports the death through that point's future, and goes on."""

        def submit(self, function, point):
            if point.settings["i"] != 2:
                return super().submit(function, point)
            lost = Future()
            lost.set_exception(ChildProcessError("the worker died"))
            return lost

    with LosingOne(1) as executor:
        rows = es.sweep("mean", k=2, i="1..3", p=1, executor=executor)
    assert [row["status"] for row in rows] == ["ok", "failed", "ok"] and "worker died" in rows[1]["message"]
