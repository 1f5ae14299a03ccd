import json
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import surface

from exactsub.paper import publishing


def test_the_main_job(cli, tmp_path):
    status, out, _ = cli("paper", "--out", tmp_path)
    assert status == 0 and "0.6256" in out
    results = json.loads((tmp_path / "results.json").read_text())
    assert set(surface.released()["report"]["keys"]) <= set(surface.report_keys(tmp_path))
    claims = results["claims"]
    assert [claim["equation"] for claim in claims if claim["equation"]] == list(range(1, 81))
    counts = Counter(claim["verdict"] for claim in claims)
    assert set(counts) == {"proved", "argued", "refuted", "definition", "numeric-agreement"}
    by_prose = [claim["place"] for claim in claims if claim["verdict"] == "argued"]
    assert by_prose == ["after (5)", "(18)", "(21)", "(33)", "(46)"]
    assert Counter(c["verdict"] for c in results["conclusions"]) == {"proved": 7, "argued": 1, "cited": 1}
    reports = [(tmp_path / name).read_text(encoding="utf-8") for name in ("report.md", "report.tex")]
    for text in (out, *reports):
        assert all(f"{n} {verdict}" in text for verdict, n in counts.items()) and "1 cited" in text
    for text in reports:
        assert (text.count("Proved:"), text.count("Argued:"), text.count("Cited:")) == (2, 0, 1)
        assert (
            text.count("the correction is argued") == 4
        )  # for (41) and (73), in the errata and in the audit
    refuted = [claim for claim in claims if claim["verdict"] == "refuted"]
    assert [c["equation"] for c in refuted if c["equation"]] == [35, 41, 48, 49, 60, 61, 62, 63, 69, 70, 73]
    assert all(claim["correction"] and claim["counterexample"] and claim["kind"] for claim in refuted)
    # A reading of (60) to (63) as the derivative refutes them only if the point is a root of (59).
    assert all("not $0$" in c["evidence"] for c in refuted if c["equation"] in range(60, 64))
    assert [row["k"] for row in results["table_1"]] == [2, 3, 4, 5, 10, 100]
    errata = (Path(__file__).parents[2] / "docs" / "errata.md").read_text(encoding="utf-8")
    assert all(f"| {claim['place']} |" in errata for claim in refuted)
    drawn = {f"figures/{path.name}" for path in (tmp_path / "figures").glob("*.png")}
    assert len(drawn) == 10 and drawn == set(
        re.findall(r"figures/[\w-]+\.png", (tmp_path / "report.md").read_text())
    )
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

    monkeypatch.setattr(publishing, "investigate", interrupt)
    assert cli("paper", "--out", tmp_path)[0] == 130
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report.md", "earlier")]
