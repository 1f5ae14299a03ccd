import csv
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp
from reference import DATA

import exactsub as es


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def stored(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_grid_on_all_cores(tmp_path):
    rows = es.sweep("variance", tmp_path / "v.csv", k="2,3", i="1..3", p="0..1:5")
    assert rows == stored(tmp_path / "v.csv") and len(rows) == 30
    assert all(sp.Rational(r["value"]) == es.Percolation(r["k"], r["p"]).variance(r["i"]) for r in rows)


def test_a_failing_point_does_not_stop_the_rest():
    rows = es.sweep("unit-dispersion", k=2, i=[1, 2], workers=1)
    assert [(r["status"], r["value"]) for r in rows] == [("failed", ""), ("ok", "0.500000000000000")]
    assert "no such value" in rows[0]["message"]


def test_values_too_long_for_a_cell_become_certified_digits():
    rows = es.sweep("entropy", k=2, i=[2, 20], p="0,9", workers=1)
    assert [(r["p"], r["exact"], r["certified"]) for r in rows] == [
        ("9/10", "true", ""),
        ("9/10", "false", "true"),
    ]


def test_threads_do_not_share_a_precision():
    with ThreadPoolExecutor(4) as threads:
        rows = es.sweep("entropy-maximum", k=2, i="1..8", digits=25, executor=threads)
    assert [r["value"] for r in rows] == [
        es.Percolation(2).entropy_maximum(n, digits=25).decimal for n in range(1, 9)
    ]


@pytest.mark.parametrize("cut", [3, 30, 120])
def test_an_interrupted_sweep_resumes(tmp_path, cut):
    path = tmp_path / "m.csv"
    whole = es.sweep("mean", path, k=2, i="1..6", p="1/3", workers=1)
    kept = path.read_bytes()[:-cut]
    path.write_bytes(kept)
    with Counting(1) as executor:
        assert es.sweep("mean", path, k=2, i="1..6", p="1/3", executor=executor) == whole == stored(path)
    assert executor.submitted == 7 - kept.count(b"\n")


def test_a_format_1_file_still_opens(tmp_path):
    path = shutil.copy(DATA / "sweep-format-1.csv", tmp_path / "old.csv")
    with Counting(1) as executor:
        es.sweep("variance", path, k=2, i="2..3", p="1/2", executor=executor)
    assert executor.submitted == 1 and [row["value"] for row in stored(path)] == ["1/2", "1", "3/2"]


def test_another_file_is_never_overwritten(tmp_path):
    path = tmp_path / "precious.csv"
    for content in ("name,age\n", (DATA / "sweep-format-1.csv").read_text()):
        path.write_text(content)
        with pytest.raises(es.InvalidInput, match="choose another file"):
            es.sweep("mean", path, k=2, i=1, p=1)
        assert path.read_text() == content


def test_a_dask_cluster(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as cluster:
        status, _, _ = cli(
            "sweep",
            "mean",
            "--rule",
            "fibonacci",
            "-i",
            "1..7",
            "-o",
            tmp_path / "d.csv",
            "--scheduler",
            cluster.scheduler_address,
        )
    assert status == 0 and [row["value"] for row in stored(tmp_path / "d.csv")] == list("112358") + ["13"]
