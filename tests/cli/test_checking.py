import json
import re
from pathlib import Path

import pytest

import exactsub as es
from exactsub.manuscripts import checking
from exactsub.manuscripts.reports.records import CheckedEquation
from exactsub.models import functions

TRUE, FALSE = r"\[ E(X_1) = k p \]", r"\[ E(X_1) = k p^2 \]"


@pytest.fixture(autouse=True)
def drafts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("true.tex").write_text(TRUE + "\n" + r"\[ a + b \]")
    Path("false.tex").write_text(FALSE)
    Path("book.tex").write_text(TRUE + "\n\\input{false}\n")


@pytest.fixture
def calls(monkeypatch):
    """The keywords that reach a checker that suspects one equation."""
    seen = []

    def suspicious(path, **keywords):
        seen.append(keywords)
        claim = CheckedEquation(str(path), 1, None, es.VerdictKind.SUSPECT, "", "", None)
        return es.ManuscriptReport((claim,), ())

    monkeypatch.setattr(checking, "check_manuscript", suspicious)
    monkeypatch.setattr(functions, "check_manuscript", suspicious)
    return seen


@pytest.mark.parametrize(
    ("form", "start"),
    [
        ("text", "false.tex:1: refuted"),
        ("json", "{"),
        ("csv", "file,"),
        ("html", "<!DOC"),
        ("github", "::error "),
    ],
)
def test_each_format(cli, form, start):
    status, out, err = cli("check", "false.tex", "--format", form)
    assert (status, err) == (1, "") and out.startswith(start)
    assert cli("check", "true.tex", "--format", form)[0] == 0


@pytest.mark.parametrize("form", ["html", "github"])
@pytest.mark.parametrize("command", [["derive", "mean"], ["prove", "p < 1"], ["fit", "-k", 2]])
def test_other_commands_refuse_the_formats_of_check(cli, command, form):
    status, out, err = cli(*command, "--format", form)
    assert (status, out) == (2, "") and f"'{form}' is not one of" in err


def test_unchecked_equations_are_listed_on_request(cli):
    assert "true.tex:2: not-checked" not in cli("check", "true.tex")[1]
    assert "true.tex:2: not-checked" in cli("check", "true.tex", "--all")[1]


def test_a_suspect_equation_fails_only_when_strict(cli, calls):
    assert [cli("check", "true.tex", *flags)[0] for flags in ([], ["--strict"])] == [0, 1]


def test_the_checker_learns_the_process_and_whether_a_rule_was_given(cli, calls):
    cli("check", "true.tex")
    cli("check", "true.tex", "--process", "Z", "--rule", "percolation")
    es.check("true.tex")
    es.check("true.tex", process="Z", rule=es.Percolation())
    assert [(call["process"], call["rule_is_given"]) for call in calls] == [(None, False), ("Z", True)] * 2


def test_several_files_give_one_report(cli):
    files = ["false.tex", "book.tex", "./book.tex"]
    status, out, _ = cli("check", *files, "--format", "json")
    found = [(claim["file"], claim["verdict"]) for claim in json.loads(out)["claims"]]
    assert (status, found) == (1, [("book.tex", "proved"), ("false.tex", "refuted")])
    assert es.check(files).as_json() == json.loads(out)


@pytest.mark.parametrize(
    ("manuscript", "keywords", "message"),
    [
        ([], {}, "empty"),
        (["true.tex", 3], {}, "not int"),
        (b"a", {}, "not bytes"),
        ("a", {"process": 1}, "letter"),
    ],
)
def test_bad_arguments_in_python(manuscript, keywords, message):
    with pytest.raises(es.InvalidInput, match=message):
        es.check(manuscript, **keywords)


def test_the_hook_runs_a_command_that_takes_its_files(cli):
    hook = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text(encoding="utf-8")
    fields = dict(re.findall(r"(\w+): (.*)", hook))
    Path("README.md").write_text("# No mathematics\n")
    names = [
        name for name in ("README.md", "true.tex", "a.ipynb", "a.sty") if re.search(fields["files"], name)
    ]
    assert names == ["README.md", "true.tex", "a.ipynb"]
    assert cli(*fields["entry"].split()[1:], *names[:2])[0] == 0
