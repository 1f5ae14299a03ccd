import pytest

from exactsub.paper.checks import (
    Check,
    chain,
    deduced,
    equal,
    explained,
    holds,
    mended,
    numerically,
    weakest,
)
from exactsub.prover.verdict_kinds import VerdictKind


def test_verdicts_are_computed_not_recorded():
    assert chain(r"E({\bf X}_i) = (3\,p)^i").verdict == "refuted"
    assert mended(equal("p", "2p"), equal("3p", "2p")).verdict == "undecided"


@pytest.mark.parametrize("verdict", [VerdictKind.ARGUED, VerdictKind.CITED])
def test_weaker_evidence_is_not_lost_on_the_way(verdict):
    true, false, weaker = equal("p + p", "2p"), equal("p", "2p"), Check(verdict, "so")
    assert weakest([true, weaker, true]).verdict == verdict
    assert weakest([weaker, numerically(True, "")]).verdict == "numeric-agreement"
    assert mended(weaker, true).verdict == verdict
    slip = mended(false, weaker)
    assert slip.verdict == "refuted" and slip.evidence.endswith(f"the correction is {verdict}")


def test_a_deduction_is_as_strong_as_its_weakest_hypothesis():
    true, false = holds("p < 1"), holds("p < 1/2")
    twice = deduced("this", true, deduced("that", true))
    assert (twice.verdict, twice.method) == ("proved", "by that, then this")
    assert deduced("this", true, Check(VerdictKind.ARGUED, "so")).verdict == "argued"
    for hypothesis in (false, Check(VerdictKind.UNDECIDED, ""), numerically(True, "")):
        assert deduced("this", true, hypothesis).verdict == "undecided"
    assert explained(true, "so").evidence == "so" != explained(false, "so").evidence


def test_a_statement_must_hold_at_every_point():
    assert holds("1/(2p-1)^2 > 0", assume="p < 1/2").is_proved
    assert holds("1/(2p-1)^2 > 0").verdict == holds("1/(2p-1) = 2/(4p-2)").verdict == "undecided"


def test_a_refuted_chain_keeps_its_counterexample():
    check = chain(r"E({\bf X}_i) = (3\,p)^i")
    assert check.counterexample == {"i": "1", "p": "1/2"}
    assert check.method and check.evidence.startswith("at $i = 1$, $p = 1/2$ it gives")
