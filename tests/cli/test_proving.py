import io
import json
import sys

import pytest

COMMANDS = [("prove", "p*p = p^2"), ("compare", "p*p", "p^2"), ("verify", "mean", "k^i*p^i")]


@pytest.mark.parametrize(
    ("statement", "status", "word"),
    [
        ("p^2 < p <= 1", 0, "proved"),
        (r"p \le p^2", 1, "refuted"),
        ("Sum((2*p)^j, (j, 0, oo)) = 1/(1 - 2*p)", 3, "undecided"),
    ],
)
def test_the_status_and_the_steps_follow_the_verdict(cli, statement, status, word):
    got, output, _ = cli("prove", statement, "--steps", "--format", "json")
    record = json.loads(output)
    assert (got, record["verdict"]) == (status, word)
    assert {step["verdict"] for step in record["steps"]} == {word}


def test_a_statement_may_begin_with_a_minus_sign_after_a_flag(cli):
    assert cli("prove", "--steps", "-p < 0")[0] == 0
    assert cli("prove", "-f < 0", "--steps", "--assume", "f > 0")[0] == 0
    assert cli("compare", "--steps", "-p", "-p")[0] == 0


def test_a_statement_from_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("p² ≤ p\n".encode())))
    assert cli("prove", "-")[0] == 0


def test_a_formula_alone_is_no_statement(cli):
    status, output, error = cli("prove", "1 + p")
    assert (status, output, error.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_steps_only_add_to_the_verdict(cli, typeset, command):
    plain, full = (json.loads(cli(*command, *flag, "-f", "json")[1]) for flag in ([], ["--steps"]))
    steps = full.pop("steps")
    assert full == plain and steps
    assert all(list(step) == ["kind", "text", "verdict", "formulas", "steps"] for step in steps)
    assert cli(*command, "--steps")[1].startswith(cli(*command)[1] + "\n1. ")
    assert typeset(cli(*command, "--steps", "-f", "latex")[1]) == []
