import json

import pytest

import exactsub as es


@pytest.mark.parametrize(
    ("arguments", "evidence", "source"),
    [
        (["entropy", "-i", "oo"], "proved", "concavity"),
        (["entropy", "-i", "oo", "-k", 2, "-p", "1/2", "--digits", 5], "proved", "concavity"),
        (["entropy-increment", "-i", "oo"], "proved", "concavity"),
        (["ratio", "-i", "oo"], "proved", "p^i"),
        (["dimension"], "cited", "fractal percolation"),
        (["extinction", "-i", "oo"], "cited", "least fixed point"),
        (["variance-maximum", "-k", "2", "-i", "3"], "proved", "the only one"),
        (["variance-maximum", "-k", "1", "-i", "3"], "argued", "the only one"),
        (["same-variance", "-k", "2", "-i", "3", "-p", "1/2"], "proved", "the only one"),
        (["critical-probability"], "cited", "branching process"),
        (["frequencies", "--rule", "random-fibonacci"], "cited", "Kesten-Stigum"),
    ],
)
def test_what_is_not_computed_says_what_it_rests_on(cli, arguments, evidence, source):
    for form in ("text", "python", "mathematica", "latex"):
        out = cli("derive", *arguments, "--format", form)[1]
        assert f"{evidence}: " in out and source in out
    record = json.loads(cli("derive", *arguments, "--format=json")[1])
    assert record["rests_on"]["evidence"] == evidence and source in record["remarks"][-1]


def test_what_is_computed_has_no_such_remark(cli):
    record = json.loads(cli("derive", "entropy", "-k", 2, "-i", 1, "--format=json")[1])
    assert record["remarks"] == [] and "rests_on" not in record


def test_one_peak_is_not_claimed_for_a_chance_that_is_not_the_parameter(cli):
    rule = "1 -> 1: 4p(1-p) | 0: (1-2p)^2; 0 -> 0"
    out = cli("derive", "same-variance", "--rule", rule, "-i", 1, "-p", "1/20", "--digits", 4)[1]
    assert "rests on a scan" in out and "the only one" not in out


def test_a_sweep_says_it_too():
    (row,) = es.sweep("dimension", k=2, p="3/4", workers=1)
    assert row["status"] == "ok" and row["message"].startswith("cited: ")
