"""What stands between a finished proof and the verdict, and which points may count against it."""

from functools import cache
from itertools import product

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.reading.reader import read
from exactsub.prover import checked_proofs
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.cases import regions_of
from exactsub.prover.checked_proofs import holds, objection
from exactsub.prover.domain import INTEGERS, REALS, Domain, Fact, Range, usual_range
from exactsub.prover.evaluator.reals import Cause
from exactsub.prover.evaluator.values import PRECISE
from exactsub.prover.prover import Attempt
from exactsub.prover.regions import Region
from exactsub.prover.second_opinion import Counterexample, Gap, Trial

HALVES = [fmpq(n, 2) for n in range(-5, 6)]
OPERATORS = {"<": fmpq.__lt__, "<=": fmpq.__le__, "==": fmpq.__eq__, ">=": fmpq.__ge__, ">": fmpq.__gt__}
N = Domain({"n": usual_range("n")})
TOO_LONG = "Product(1, (j, 1, 10^6*n))"  # for the evaluator


@cache
def formula(text):
    return read(text).tree


@cache
def conditions(text):
    return read_assumptions(text).conditions


def trial(a, b, domain=N, **options):
    return Trial(formula(a), formula(b), domain, **options)


def at(*values):
    return [{"n": fmpq(n)} for n in values]


def complaint(a, b, domain=N, **listed):
    """The objection to a proof that the sides are equal throughout."""
    return objection(Attempt(proved_in=regions_of(domain), **listed), trial(a, b, domain))


def test_a_narrowed_range_holds_the_points_that_meet_its_bounds():
    bounds = list(product(OPERATORS, [fmpq(-1, 2), fmpq(1)]))
    for start, pair in product([REALS, INTEGERS], product(bounds, bounds)):
        span = start.narrowed(*pair[0]).narrowed(*pair[1])
        inside = [x for x in HALVES if all(OPERATORS[op](x, end) for op, end in pair)]
        inside = [x for x in inside if x.q == 1 or start is REALS]
        assert [x for x in HALVES if span.contains(x)] == inside and span.is_empty == (not inside), pair


def test_a_domain_holds_the_points_that_meet_its_conditions():
    for text, inside in [
        ("n > 2", [3, 4]),
        ("2 >= n", [1, 2]),
        ("1 < n < 4", [2, 3]),
        ("n != 2", [1, 3, 4]),
        ("n^2 < 5, n != 1", [2]),
        ("n < sqrt(5)", [1, 2]),
        ("n < 6 - n", [1, 2]),
        ("1/(n - 2) > 0", [3, 4]),
        ("n odd", [1, 3]),
        ("n even", [2, 4]),
    ]:
        domain = N.narrowed(conditions(text))
        assert [point for point in at(0, 1, 2, 3, 4) if domain.contains(point)] == at(*inside), text
    both = tree.And((*conditions("n > 1"), *conditions("n < 3")))
    assert str(N.narrowed([both])) == "n = 2"
    primes = Domain(N.ranges, facts=frozenset([Fact("n", "prime")]))
    assert [point for point in at(1, 2, 3, 4) if primes.contains(point)] == at(2, 3)


def test_a_domain_is_shown_as_it_is():
    usual = Domain({name: usual_range(name) for name in "akmp"})
    assert str(usual) == "whole k >= 2, whole m >= 0, real a, 0 < p < 1"
    narrow = usual.narrowed(conditions("a <= 1, k < 5, m odd, 2 >= k*p, p >= 1/2"))
    assert str(narrow) == "whole k with 2 <= k <= 4, whole m >= 0, real a <= 1, 1/2 <= p < 1, m odd, 2 >= k*p"
    assert str(N.narrowed(conditions("n = 2, n even"))) == "n = 2, n even"
    assert Range(low=fmpq(0), low_included=False).describe("a") == "real a > 0"


def test_a_counterexample_is_a_certain_difference_inside_the_domain():
    for a, b in [("n", "1"), ("1", "n")]:
        found = trial(a, b).search(at(0, 1, 2, 3))
        assert found == Counterexample({"n": 2}, (2, 1) if a == "n" else (1, 2))
    assert trial("n", "1").shrunk(trial("n", "1").search(at(9))).point == {"n": 2}
    assert trial("sqrt(n)^2", "n").search(at(2, 3)) is None
    assert trial("sqrt(n)^2 + 10^-99", "n").search(at(2), PRECISE).point == {"n": 2}


def test_only_close_values_agree():
    for a, agreements in [
        ("n", 2),
        ("sqrt(n)^2", 2),
        ("n + 10^47*(sqrt(n)^2 - n)", 0),
        ("n + 0*binomial(-n, 1/2)", 0),
    ]:
        tried = trial(a, "n")
        assert tried.search(at(2, 3, 2)) is None and tried.agreements == agreements, a


def test_missing_values_are_recorded():
    for a, b, limited, gaps in [
        ("1/(n - 1)", "n", False, [(Cause.DIVISION, True)]),
        ("n", "log(n - 1)", False, [(Cause.NOT_REAL, True)]),
        ("1/(n - 1)", "1/(n - 1)", False, [(Cause.DIVISION, False)]),
        ("n", "1/(n - 1)", True, []),
        ("1/(n - 1)", "n", True, [(Cause.DIVISION, True)]),
    ]:
        tried = trial(a, b, truth_limits_domain=limited)
        assert tried.search(at(1)) is None and not tried.agreements
        assert tried.gaps == [Gap({"n": 1}, *gap) for gap in gaps], (a, b)


def test_a_difference_overrules_a_proof():
    assert complaint("n", "n") is None
    assert "they differ at n = 1" in complaint("n", "2")
    known = Counterexample({"n": fmpq(99)}, (fmpq(0), fmpq(1)))
    assert "they differ at n = 99" in objection(Attempt(proved_in=regions_of(N)), trial("n", "n"), known)
    assert "they differ" in complaint("Product(n, (j, 1, 501))", "0")  # too long for a quick look


def test_the_corner_of_every_region_is_tried():
    (region,) = regions_of(N)
    (n,) = region.lower
    proof = Attempt(proved_in=region.split_whole(n, 20))
    for corner in (1, 19, 20):
        reason = objection(proof, trial(f"1 if n == {corner} else 0", "0"), seconds=60)
        assert f"differ at n = {corner}" in reason


def test_a_missing_value_must_have_been_listed():
    one_divides, one_is_complex = ("(n - 1)/(n - 1)", "1"), ("0*log(n - 1)", "0")
    both_divide = ("1/(n - 1)", "1/(n - 1)")
    removable = {"singularities": ["n = 1"]}
    pole = {"poles": ["n = 1"]}
    outside = {"outside": [Region({}, {})]}
    for sides, listed in [(one_divides, removable), (both_divide, pole), (both_divide, outside)]:
        assert complaint(*sides, **listed) is None
    for sides, listed in [(one_divides, {}), (one_divides, outside), (one_is_complex, removable)]:
        reason = complaint(*sides, **listed)
        assert "a fault in exactsub" in reason and "one side" in reason
    assert "each side divides by zero at n = 1" in complaint(*both_divide)
    assert complaint(*one_is_complex, doubts=["f has no value"]) == "one side is not a real number at n = 1"


def test_a_listed_gap_does_not_excuse_a_later_one():
    for first in ("1", "1/(n - 1)"):
        tried = trial("(n - 1)/(n - 1)*(1 + 0*log((n - 2)^2))", f"{first}*0 + 1")
        tried.search(at(1, 2, 3))
        proof = Attempt(regions_of(N), singularities=["n = 1"])
        assert "not a real number at n = 2" in objection(proof, tried)


def test_a_proof_about_no_point_does_not_count():
    for listed in ({"poles": ["n = 1"]}, {"singularities": ["n = 1"]}):
        assert "no point" in complaint("log(-n)", "log(-n)", N.narrowed(conditions("n = 1")), **listed)
    empty = N.narrowed(conditions("n^2 = 2"))
    assert "meets the assumptions" in objection(Attempt(regions_of(N)), trial("n", "n", empty))
    irrational = Domain({"a": REALS}).narrowed(conditions("a^2 = 2"))
    assert complaint("a^2", "2", irrational) is None
    assert complaint(TOO_LONG, "1", N.narrowed(conditions("n = 1"))) is None


def test_a_quick_proof_is_checked_too(monkeypatch):
    assert holds(formula("n - 2"), formula("sqrt(n - 2)^2"), N)
    assert not holds(formula("sqrt(n - 2)^2"), formula("n - 2"), N)
    assert not holds(formula("min(n, 99)"), formula("n"), N)
    assert holds(formula("2"), formula("1 + 1"), Domain({}))
    assert not holds(formula(TOO_LONG), formula("1"), N)
    far = regions_of(N.narrowed(conditions("n >= 100")))
    monkeypatch.setattr(checked_proofs, "prove", lambda *sides, **options: Attempt(proved_in=far))
    assert not holds(formula("min(n, 99)"), formula("n"), N)
    assert not holds(formula("max(n, 2)"), formula("n"), N)
