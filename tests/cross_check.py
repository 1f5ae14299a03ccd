"""Hold verdicts on random formulas against the evaluator, and the evaluator against floating point.

The tests run a few hundred seeds. For a long run: python tests/cross_check.py FIRST_SEED COUNT [KIND]
The kinds are pairs, identities and inequalities; with none named, each seed is tried as all three.
"""

import multiprocessing
import sys
import traceback
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from unittest import mock

import mpmath
from flint import arb, fmpq
from floating_point import DIGITS, Unreliable, floating_value
from random_formulas import random_pair
from random_identities import random_identity, random_inequality

import exactsub as es
from exactsub.kernels.balls import to_mpf
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import read
from exactsub.prover import deciding
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.deciding import Effort
from exactsub.prover.deciding_order import decide_order
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import QUICK, holds_at, value_at
from exactsub.prover.points import points_in, simplest_points
from exactsub.prover.prover import prove
from exactsub.prover.scoping import scope_of
from exactsub.prover.second_opinion import Trial
from exactsub.prover.verdicts import Written

EFFORT = Effort(proof_seconds=2, search_seconds=0.2, points=10, hints=False)


def cross_checked(seed):
    """The pair's verdict, once nothing has contradicted it."""
    return _checked_equation(random_pair(seed))


def cross_checked_identity(seed):
    claim = random_identity(seed)
    return _checked_equation(claim, claim.is_true)


def cross_checked_inequality(seed):
    claim = random_inequality(seed)
    try:
        left, right, domain = _read(claim)
    except es.InvalidInput:
        return "refused"
    verdict = decide_order(left, claim.operator, right, domain, EFFORT)
    assert "fault in exactsub" not in (verdict.reason or ""), verdict
    assert not (claim.is_true and verdict.verdict == "refuted"), verdict
    comparison = tree.Comparison(left.tree, claim.operator, right.tree)
    if verdict:
        for point in islice(simplest_points(domain), 150):
            with suppress(NoValue, Unknown):
                assert holds_at(comparison, point), point
    if verdict.verdict == "refuted":
        point = _counterexample(verdict, domain)
        with suppress(Unreliable):
            gap = floating_value(tree.minus(left.tree, right.tree), point)
            assert mpmath.sign(gap) not in tree.SIGNS_ALLOWED[claim.operator] or not gap, verdict
    return verdict.verdict


def _read(pair):
    left, right = read(pair.left), read(pair.right)
    return left, right, scope_of([left.tree, right.tree], read_assumptions(pair.assume)).domain


def _counterexample(verdict, domain):
    point = {x.name: fmpq(v.p, v.q) for x, v in verdict.counterexample.items()}
    assert domain.contains(point), verdict
    return point


def _checked_equation(pair, is_true=False):
    try:
        left, right, domain = _read(pair)
    except es.InvalidInput:
        return "refused"
    attempt = prove(left.tree, right.tree, domain, patience=EFFORT.proof_seconds)
    with mock.patch.object(deciding, "prove", return_value=attempt):  # once is enough
        verdict = deciding.decide(left, right, domain, effort=EFFORT)
    verdict = replace(verdict, written=(Written.of(left), Written.of(right)))
    assert str(verdict) and verdict.as_json() and verdict.latex()
    assert "fault in exactsub" not in (verdict.reason or ""), verdict
    if is_true and verdict.verdict == "refuted":
        assert any(value.is_infinite for value in verdict.values), verdict
    _check_regions(left.tree, right.tree, domain, attempt)
    if verdict:
        _check_more_points(left.tree, right.tree, domain, attempt)
    point = _counterexample(verdict, domain) if verdict.values else next(simplest_points(domain), None)
    if point is not None:
        check_against_floating_point(left.tree, point)
        check_against_floating_point(right.tree, point)
    return verdict.verdict


def _check_regions(left, right, domain, attempt):
    """The prover alone: also the parts that it proves of a pair that it does not."""
    for region in attempt.proved_in[:6]:
        trial = Trial(left, right, domain)
        assert not trial.search(_within(region, domain, 6), QUICK, seconds=0.1), region
    for region in attempt.outside[:3]:
        trial = Trial(left, right, domain)
        assert not trial.search(_within(region, domain, 3), QUICK, seconds=0.1), region
        assert not trial.agreements and not any(gap.one_sided for gap in trial.gaps), region


def _check_more_points(left, right, domain, attempt):
    """A proved pair, at simple points beyond those that the verdict tried."""
    trial = Trial(left, right, domain)
    found = trial.search(islice(simplest_points(domain), 4, 40), QUICK, seconds=0.1)
    assert not found, found
    excuses_one_side = any([attempt.singularities, attempt.poles, attempt.doubts, attempt.underived])
    for gap in trial.gaps:
        assert excuses_one_side or (attempt.exceptions and not gap.one_sided), gap


def _within(region, domain, count):
    """The sampler does not see to the signs that a region assumes."""
    tests = {-1: "<", 0: "==", 1: ">"}
    signs = [tree.Comparison(from_sympy(expr), tests[sign], tree.ZERO) for expr, sign in region.assumed]
    signs += [tree.Comparison(from_sympy(expr), ">=", tree.ZERO) for expr in region.nonnegative]
    if region.algebraic or any(not sign.free_names <= set(domain.ranges) for sign in signs):
        return []
    return filter(domain.narrowed(signs).contains, points_in(region, domain, count))


def check_against_floating_point(node, point):
    """Whether both gave a value."""
    try:
        ball = arb(value_at(node, point, QUICK))
        plain = floating_value(node, point)
    except (NoValue, Unknown, Unreliable):
        return False
    with mpmath.workdps(DIGITS):
        tolerance = to_mpf(ball.rad()) + 1e-12 * (1 + abs(plain))
        assert abs(to_mpf(ball) - plain) <= tolerance, (str(ball), plain, point)
    return True


KINDS = {
    "pairs": (random_pair, cross_checked),
    "identities": (random_identity, cross_checked_identity),
    "inequalities": (random_inequality, cross_checked_inequality),
}


def _reported(job):
    seed, kind = job
    make, check = KINDS[kind]
    try:
        return kind, str(check(seed))
    except Exception:
        print(f"seed {seed}: {make(seed)}\n{traceback.format_exc(limit=-3)}", flush=True)
        return kind, "FAILED"


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    jobs = product(range(first, first + count), sys.argv[3:] or KINDS)
    with multiprocessing.Pool() as pool:
        tally = Counter(pool.imap_unordered(_reported, jobs, 20))
    for (kind, verdict), number in sorted(tally.items()):
        print(kind, verdict, number)
    sys.exit(any(verdict == "FAILED" for _, verdict in tally))
