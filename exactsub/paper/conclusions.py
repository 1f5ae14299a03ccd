"""The report's own claims, about what the paper left open, each with the verdict of its derivation."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from exactsub.models.model import request_of
from exactsub.notation.symbols import i, k, p
from exactsub.paper.checks import NORMAL_FORM, Check, deduced, equal, weakest
from exactsub.paper.claims import Claim
from exactsub.paper.subjects import (
    ANY_K,
    K_TWO,
    PAPER_ITERATIONS,
    SERIES_ORDER,
    VARIANCE,
    Special,
    special_value,
)
from exactsub.paper.theorems import is_greatest_at, mean_entropy_tends_to
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.quantities.entropy import binary_entropy
from exactsub.quantities.entropy_shape import has_one_crossover, has_one_stationary_point
from exactsub.steps.checks.concavity import JENSEN_AND_SQUEEZE
from exactsub.steps.derivation import Step


class Conclusions(NamedTuple):
    series_algebra: Claim
    series: Claim
    runs: Claim
    dimension: Claim
    frequency: Claim
    entropy_limit: Claim
    entropy_peak: Claim
    one_peak: Claim
    one_crossover: Claim


def conclude() -> Conclusions:
    *series_algebra, series_is_asymptotic = ANY_K.steps("variance-maximum-series", m=SERIES_ORDER).steps
    frequency_mean, _, *frequency_variance = ANY_K.steps("entropy", sp.oo).steps
    frequency = _weakest_step([frequency_mean, *frequency_variance])
    return Conclusions(
        series_algebra=Claim(
            "variance maximum",
            r"The variance's leading term is stationary at $\tilde{p}_m$, up to the order shown.",
            _weakest_step(series_algebra),
        ),
        series=Claim(
            "variance maximum",
            r"$\tilde{p}_m$ is the asymptotic series of $p_m$.",
            _weakest_step([*series_algebra, series_is_asymptotic]),
        ),
        runs=Claim("clusters", "The closed form of $R_i$.", _weakest_step(ANY_K.steps("runs").steps)),
        dimension=Claim(
            "dimension",
            r"Given survival, the limit set has dimension $\ln(kp) / \ln k$.",
            _weakest_step(ANY_K.steps("dimension").steps),
        ),
        frequency=Claim("entropy", "The mean and the variance of the frequency of ones.", frequency),
        entropy_limit=Claim("entropy", r"At fixed $p$, $H_i \to 0$.", entropy_vanishes()),
        entropy_peak=Claim(
            "entropy",
            r"Along $p = e^{-c/i}$, $H_i \to H(e^{-c})$; so the peak tends to one bit.",
            weakest([_peak_tends_to_one_bit(), frequency]),
        ),
        one_peak=Claim("entropy", "For $k = 2$ and $i$ up to 10, $H_i$ has one peak.", has_one_peak_each()),
        one_crossover=Claim(
            "entropy",
            "For $k = 2$ and $i$ up to 10, $h_i$ is negative below $p_{ch}$ and positive above it.",
            has_one_crossover_each(),
        ),
    )


def entropy_vanishes() -> Check:
    _, limit, *_ = ANY_K.steps("entropy", sp.oo).steps
    check = _weakest_step([limit])
    return deduced(JENSEN_AND_SQUEEZE, check) if check.is_proved else check


def _peak_tends_to_one_bit() -> Check:
    """The peak is no lower than the entropy at c = ln 2, and no entropy exceeds H(1/2)."""
    along_the_curve = sp.exp(-sp.Symbol("c") / i)
    mean = (ANY_K.mean(i) / k**i).subs(p, along_the_curve)
    variance = (VARIANCE / k ** (2 * i)).subs(p, along_the_curve)
    entropy = binary_entropy(p)
    return deduced(
        "the squeeze theorem",
        mean_entropy_tends_to(sp.exp(-sp.Symbol("c")), mean, variance, assume="c > 0"),
        equal(VARIANCE, ANY_K.variance(i), assume="k*p != 1"),
        is_greatest_at(entropy, sp.S.Half),
        equal(entropy.subs(p, sp.exp(-sp.log(2))), 1),
    )


@cache
def has_one_peak_each() -> Check:
    rule = request_of(K_TWO).rule
    exists = all(special_value(Special.ENTROPY_MAXIMUM, n).certified for n in PAPER_ITERATIONS)
    is_unique = all(has_one_stationary_point(rule, n) for n in PAPER_ITERATIONS)
    return _by_bernstein_coefficients(exists and is_unique)


@cache
def has_one_crossover_each() -> Check:
    rule = request_of(K_TWO).rule
    return _by_bernstein_coefficients(
        all(has_one_crossover(rule, n) and _rises_through_zero(n) for n in PAPER_ITERATIONS)
    )


def _rises_through_zero(iterations: int) -> bool:
    crossover = sp.Rational(special_value(Special.ENTROPY_CROSSOVER, iterations).decimal)
    before, after = (
        K_TWO.subs(p=chance).entropy_increment(iterations, digits=3)
        for chance in (crossover / 2, (crossover + 1) / 2)
    )
    return bool(before < 0 < after)


def _by_bernstein_coefficients(is_certified: bool) -> Check:
    """A certificate that fails refutes nothing."""
    verdict = VerdictKind.PROVED if is_certified else VerdictKind.UNDECIDED
    return Check(verdict, "by the signs of Bernstein coefficients, in balls")


def _weakest_step(steps: Sequence[Step]) -> Check:
    """Of equally strong steps the last is reported, since it states the result."""
    check = weakest(Check(step.check.verdict, step.method) for step in reversed(steps))
    # An argument or a theorem is named before its premises; the prover's details are left out.
    methods = [method for method in check.method.split("; ") if not method.startswith(NORMAL_FORM)]
    return Check(check.verdict, "; ".join(methods if check.is_proved else methods[:1]))
