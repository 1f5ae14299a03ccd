"""The report's own claims, about what the paper left open, each with the verdict of its derivation."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from exactsub.paper.checks import NORMAL_FORM, Check, argued, weakest
from exactsub.paper.claims import Claim
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, SERIES_ORDER
from exactsub.steps.derivation import Step


class Conclusions(NamedTuple):
    series_algebra: Claim
    series: Claim
    runs: Claim
    dimension: Claim
    frequency: Claim
    entropy_limit: Claim
    entropy_peak: Claim


def conclude() -> Conclusions:
    *series_algebra, series_is_asymptotic = ANY_K.steps("variance-maximum-series", m=SERIES_ORDER).steps
    frequency_mean, entropy_vanishes, *frequency_variance = ANY_K.steps("entropy", sp.oo).steps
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
        entropy_limit=Claim("entropy", r"At fixed $p$, $H_i \to 0$.", _weakest_step([entropy_vanishes])),
        entropy_peak=Claim(
            "entropy",
            r"Along $p = e^{-c/i}$, $H_i \to H(e^{-c})$; so the peak tends to one bit.",
            argued(passage("arguments.entropy-peak"), frequency),
        ),
    )


def _weakest_step(steps: Sequence[Step]) -> Check:
    """Of equally strong steps the last is reported, since it states the result."""
    check = weakest(Check(step.check.verdict, step.method) for step in reversed(steps))
    # An argument or a theorem is named before its premises; the prover's details are left out.
    methods = [method for method in check.method.split("; ") if not method.startswith(NORMAL_FORM)]
    return Check(check.verdict, "; ".join(methods if check.is_proved else methods[:1]))
