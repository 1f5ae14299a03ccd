import pytest

from exactsub.paper.checks import (
    Check,
    deduced,
    equal,
    explained,
    for_case,
    holds,
    mended,
    numerically,
    restated,
    weakest,
)
from exactsub.prover.verdict_kinds import VerdictKind


def test_verdicts_are_computed_not_recorded():
    assert equal("p", "2p").verdict == "refuted"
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


def test_a_counterexample_names_its_case():
    check = for_case(equal("p", "2p"), n=3)
    assert check.counterexample == {"n": "3", "p": "1/2"} and check.evidence.startswith("for $n = 3$, at")
    assert for_case(equal("p + p", "2p"), n=3).counterexample == {}


def test_a_verdict_passes_only_to_a_form_that_is_proved_the_same():
    true, false = equal("p + p", "2p"), equal("p", "2p")
    assert restated(false, same=true) == false
    for original in (true, false):
        assert restated(original, same=false).verdict == "undecided"
