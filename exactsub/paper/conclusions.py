"""The report's own claims, about what the paper left open, each with the verdict of its derivation."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from exactsub.paper.claims import Check, Claim, argued, combined
from exactsub.paper.moment_claims import ANY
from exactsub.steps.derivation import Step

SERIES_ORDER = 4


class Conclusions(NamedTuple):
    series_algebra: Claim
    series: Claim
    runs: Claim
    dimension: Claim
    frequency: Claim
    entropy_limit: Claim
    entropy_peak: Claim


def _weakest(steps: Iterable[Step]) -> Check:
    """Of equally strong steps the last is reported, since it states the result."""
    check = combined([Check(step.verdict, step.method) for step in steps][::-1])
    # An argument or a theorem is named before its premises; the prover's details are left out.
    parts = [part for part in check.method.split("; ") if not part.startswith("normal form")]
    return Check(check.verdict, "; ".join(parts if check.verdict == "proved" else parts[:1]))


def conclusions() -> Conclusions:
    *algebra, asymptotic = ANY.steps("variance-maximum-series", m=SERIES_ORDER)
    mean, vanishes, *variance = ANY.steps("entropy", sp.oo)
    frequency = _weakest([mean, *variance])
    return Conclusions(
        series_algebra=Claim(
            "variance maximum",
            r"The variance's leading term is stationary at $\tilde{p}_m$, up to the order shown.",
            _weakest(algebra),
        ),
        series=Claim(
            "variance maximum",
            r"$\tilde{p}_m$ is the asymptotic series of $p_m$.",
            _weakest([*algebra, asymptotic]),
        ),
        runs=Claim("clusters", "The closed form of $R_i$.", _weakest(ANY.steps("runs"))),
        dimension=Claim(
            "dimension",
            r"Given survival, the limit set has dimension $\ln(kp) / \ln k$.",
            _weakest(ANY.steps("dimension")),
        ),
        frequency=Claim("entropy", "The mean and the variance of the frequency of ones.", frequency),
        entropy_limit=Claim("entropy", r"At fixed $p$, $H_i \to 0$.", _weakest([vanishes])),
        entropy_peak=Claim(
            "entropy",
            r"Along $p = e^{-c/i}$, $H_i \to H(e^{-c})$; so the peak tends to one bit.",
            argued("the frequency concentrates at its mean, and $H$ is continuous and bounded", frequency),
        ),
    )
