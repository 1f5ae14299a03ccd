import json
import shutil
import subprocess
from pathlib import Path

import pytest

from exactsub.paper import publishing, report
from exactsub.paper.claims import chain, equal, mended
from exactsub.support.errors import InvalidInput


def test_the_main_job(cli, tmp_path):
    status, out, _ = cli("paper", "--out", tmp_path)
    assert (
        status == 0
        and "0.6256" in out
        and "NOT proved" not in (tmp_path / "report.md").read_text(encoding="utf-8")
    )
    results = json.loads((tmp_path / "results.json").read_text())
    claims = results["claims"]
    assert [claim["equation"] for claim in claims if claim["equation"]] == list(range(1, 81))
    assert {claim["verdict"] for claim in claims} == {"proved", "refuted", "definition", "numeric-agreement"}
    refuted = [claim for claim in claims if claim["verdict"] == "refuted"]
    assert [c["equation"] for c in refuted if c["equation"]] == [35, 41, 48, 49, 60, 61, 62, 63, 69, 70, 73]
    assert all(claim["correction"] and claim["counterexample"] and claim["kind"] for claim in refuted)
    assert [row["k"] for row in results["table_1"]] == [2, 3, 4, 5, 10, 100]
    errata = (Path(__file__).parents[2] / "docs" / "errata.md").read_text(encoding="utf-8")
    assert all(f"| {claim['place']} |" in errata for claim in refuted)
    assert len(list((tmp_path / "figures").glob("*.png"))) == 10
    if shutil.which("pdflatex"):
        assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
        log = subprocess.run(
            ["pdflatex", "-interaction=nonstopmode", "report.tex"],
            cwd=tmp_path,
            capture_output=True,
            check=True,
        )
        assert b"Overfull" not in log.stdout


def test_an_interrupted_run_leaves_the_earlier_report(cli, tmp_path, monkeypatch):
    (tmp_path / "report.md").write_text("earlier")

    def interrupt(announce):
        raise KeyboardInterrupt

    monkeypatch.setattr(report, "investigate", interrupt)
    assert cli("paper", "--out", tmp_path)[0] == 130
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report.md", "earlier")]


def test_a_failure_while_writing_replaces_nothing(tmp_path):
    (tmp_path / "report.md").write_text("earlier")
    (tmp_path / "figures").write_text("a file in the folder's place")
    with pytest.raises(InvalidInput):
        publishing.install(tmp_path, {"report.md": b"new", "figures/fit.png": b"new"})
    assert (tmp_path / "report.md").read_text() == "earlier" and len(list(tmp_path.iterdir())) == 2


def test_verdicts_are_computed_not_recorded():
    assert chain(r"E({\bf X}_i) = (3\,p)^i").verdict == "refuted"
    assert mended(equal("p", "2p"), equal("3p", "2p")).verdict == "undecided"
