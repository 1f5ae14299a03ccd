"""The benchmark of manuscripts counts what `check` finds, and checks each typo as a whole run would."""

import importlib.util
import random
import sys
from pathlib import Path

import pytest

import exactsub as es

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"
DRAFT = r"""
Define $f(x) = x^2 + 1$.

Then
\[ f(3) = 10. \]

Now define $f(x) = 5x$.

Expanding gives
\begin{align}
(a + b)^2 &= (a + b)(a + b) \label{eq:1} \\
          &= a^2 + 2ab \nonumber \\
          &\quad + b^2 \\
          &= b^2 + 2ab + a^2.
\end{align}

We add \[ \frac{1}{2} + \frac{1}{3} = \frac{2}{5}, \] and write \[ u + v. \] Also $2 + 2 = 5$.
"""


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    # Its own name is that of a folder of tests.
    spec = importlib.util.spec_from_file_location("manuscript_benchmark", BENCHMARKS / "manuscripts.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, spec.name, module)
    spec.loader.exec_module(module)
    return module


def written(folder, text):
    path = folder / "draft.tex"
    path.write_text(text, encoding="utf-8")
    return path


def verdicts(records):
    return [[(str(link), link.verdict, link.reason) for link in record.links] for record in records]


def first_link(benchmark, path):
    (display,) = benchmark.checked(path).displays
    link = benchmark.proved_links(display.records)[0]
    return display, link, benchmark.spots_in(link, display.rows, display.document)


def test_the_table_counts_displays_and_not_records(benchmark, tmp_path, capsys):
    path = written(tmp_path, DRAFT)
    benchmark.main(["--source", "Draft", str(path), "--typos", "6", "--list", "flagged"])
    printed = capsys.readouterr().out
    assert "| Draft | 4 | 2 (50.0%) | 1 (25.0%) | 1 | 0 | 1 | 0 |" in printed
    assert f"{path}:17: refuted" in printed
    assert "| All | 6 |" in printed


def test_passages_get_the_verdicts_of_a_whole_run(benchmark, tmp_path):
    for path in (written(tmp_path, DRAFT), Path(__file__).parent / "data" / "manuscript.tex"):
        assert verdicts(benchmark.checked(path).records) == verdicts(es.check(path).claims)


def test_a_typo_gets_the_verdicts_of_a_whole_run(benchmark, tmp_path):
    displays = benchmark.checked(written(tmp_path, DRAFT)).displays
    for display, typo in benchmark.planted(displays, 8, seed=1):
        old, new = (
            rows[typo.spot.row].text.strip() for rows in (display.rows, typo.planted_in(display.rows))
        )
        assert old != new and DRAFT.count(old) == 1
        whole = benchmark.checked(written(tmp_path, DRAFT.replace(old, new)))
        assert verdicts(display.records_with(typo)) == verdicts(
            whole.displays[displays.index(display)].records
        )


def test_a_typo_meets_the_definition_of_its_own_place(benchmark, tmp_path):
    display = benchmark.checked(written(tmp_path, DRAFT)).displays[0]
    (link,) = benchmark.proved_links(display.records)
    argument = benchmark.spots_in(link, display.rows, display.document)[1]
    typo = benchmark.Typo(link, argument, benchmark.Kind.DIGIT, "2")  # true of the later f
    assert str(typo.mistyped) == "f(2) = 10"
    assert benchmark.fate_of(typo, display.records, display.records_with(typo))[0] == "flagged"


def test_no_typo_is_in_a_command_a_label_or_a_word(benchmark, tmp_path):
    text = r"\newcommand{\E}{\mathbb{E}} \[ 2 \operatorname{Var}(Y) \label{a1} - \E[Z] = -\E[Z] + 2 Var(Y) \]"
    _, link, spots = first_link(benchmark, written(tmp_path, text.replace(" \\[", "\n\\[")))
    assert "".join(spot.character for spot in spots) == "2Y-Z-Z+2Y"
    generator = random.Random(0)
    typos = [benchmark.random_typo(link, spots, generator) for _ in range(100)]
    assert {typo.kind for typo in typos} == set(benchmark.Kind)
    assert {typo.new for typo in typos if typo.kind is benchmark.Kind.LETTER} == {"Y", "Z"}
    assert all(typo.new != typo.spot.character for typo in typos)


@pytest.mark.parametrize(
    ("equation", "spot", "fate"),
    [("1 x + x = 2x", 0, "still true"), ("12 + 1 = 13", 0, "flagged"), ("0 = x - x", 0, "missed")],
)
def test_the_fate_of_a_deletion(benchmark, tmp_path, equation, spot, fate):
    display, link, spots = first_link(benchmark, written(tmp_path, rf"\[ {equation} \]"))
    typo = benchmark.Typo(link, spots[spot], benchmark.Kind.DELETION, "")
    assert benchmark.fate_of(typo, display.records, display.records_with(typo))[0] == fate


def test_a_lost_file_is_named(benchmark, tmp_path, capsys):
    with pytest.raises(SystemExit):
        benchmark.main(["--source", "Draft", str(tmp_path / "lost.tex")])
    assert "there is no file" in capsys.readouterr().err
