import subprocess
import sys
from collections import Counter

import pytest
from cross_check import cross_checked

import exactsub as es
from exactsub.notation.reading.reader import read
from exactsub.prover import checked_proofs, normal_form, powers, prover, zeros
from exactsub.prover.domain import Domain, usual_range
from exactsub.prover.second_opinion import Trial
from exactsub.prover.summation import geometric, sums


def test_the_evaluator_imports_neither_the_prover_nor_sympy():
    code = "import sys, exactsub.prover.evaluator.values; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    allowed = ("exactsub.prover.evaluator", "exactsub.kernels", "exactsub.support", "exactsub.notation.tree")
    ours = [name for name in loaded if name.count(".") > 1 and name.startswith("exactsub.")]
    assert "exactsub.prover.evaluator.tails" in ours and "sympy" not in loaded
    assert [name for name in ours if not name.startswith(allowed)] == []


def assert_fault(*formulas, **options):
    verdict = es.verify(*formulas, **options)
    assert verdict.verdict == "undecided" and "a fault in exactsub" in verdict.reason


def test_a_wrong_series_is_caught(monkeypatch):
    monkeypatch.setattr(sums, "close_sum", lambda *arguments: geometric.close_sum(*arguments) + 1)
    assert_fault("Sum(p^j, (j, 0, oo))", "1/(1 - p) + 1")


def test_a_wrong_derivative_is_caught(monkeypatch):
    monkeypatch.setattr(normal_form, "_derivative", lambda body, variable, order: body)
    assert_fault("diff(p^2, p)", "p^2")


@pytest.mark.parametrize(
    ("a", "b", "assume"),
    [
        ("2p if p == 1/1000 else p", "p", None),
        ("2n if n == 100 else n", "n", None),
        ("2a if a > 1000 else a", "a", None),
        ("1 + 0^(1 - p)", "1", "p real, 0 < p <= 1"),
    ],
)
def test_edges_and_boundaries_are_tried(monkeypatch, a, b, assume):
    monkeypatch.setattr(zeros, "_is_zero_number", lambda normaliser, value: True)
    assert_fault(a, b, assume=assume)


def test_a_long_sum_is_tried_with_more_care(monkeypatch):
    formulas, domain = (read("Sum(1/j, (j, 1, 501))").tree, read("1").tree), Domain({})
    monkeypatch.setattr(zeros, "_is_zero_number", lambda normaliser, value: True)
    assert "fault" in checked_proofs.objection(prover.prove(*formulas, domain), Trial(*formulas, domain))


def test_a_lost_domain_is_caught(monkeypatch):
    monkeypatch.setattr(geometric, "_converging", lambda algebra, pieces, index: pieces)
    assert_fault("Sum((2p)^j, (j, 0, oo))", "1/(1 - 2p)")
    monkeypatch.setattr(normal_form.Normaliser, "inverse", lambda self, value: 1 / value)
    assert_fault("(n - 1)/(n - 1)", "1")
    assert_fault("1/(n - 1)", "1/(n - 1)")


def test_a_shown_value_must_lie_in_the_evaluators_ball(monkeypatch):
    monkeypatch.setattr(powers, "logarithm", lambda algebra, value: algebra.one * 7)
    assert es.verify("log(2)", "1").values[0].decimal.startswith("0.693147")


def test_a_hint_gets_a_second_opinion_too(monkeypatch):
    # These agree at the first few points, and this prover agrees to anything.
    monkeypatch.setattr(zeros, "_is_zero_number", lambda normaliser, value: True)
    formulas = read("-n if n < 50 else n + 1").tree, read("-n").tree
    assert not checked_proofs.holds(*formulas, Domain({"n": usual_range("n")}))


@pytest.mark.parametrize("first", range(0, 320, 40))
def test_random_formulas(first):
    verdicts = Counter(map(cross_checked, range(first, first + 40)))
    assert verdicts["proved"] >= 10 and verdicts["refuted"] >= 1
