"""Check that the mean entropy of a frequency with mean p^i tends to 0."""

from functools import cache

from exactsub.prover.statements import prove_statement
from exactsub.prover.verdicts import Verdict
from exactsub.steps.checks.outcomes import proved, resting_on

JENSEN_AND_SQUEEZE = "Jensen's inequality with the squeeze theorem"

# H is the binary entropy, and x stands for a frequency.
_H = r"\left(-x \log_2(x) - (1-x) \log_2(1-x)\right)"


@cache
def mean_entropy_vanishes() -> Verdict:
    """H is concave and not negative, so its mean lies between 0 and H(p^i), by Jensen's inequality.

    At p = 0 and p = 1 the frequency is constant, and there the limits of H are its values.
    """
    of_frequency = _H.replace("x", "p")
    of_mean = _H.replace("x", "p^i")
    hypotheses = [
        rf"{of_frequency} \ge 0",
        rf"\frac{{d^2}}{{dp^2}} {of_frequency} \le 0",
        rf"\lim_{{p \to 0^+}} {of_frequency} = 0",
        rf"\lim_{{p \to 1^-}} {of_frequency} = 0",
        rf"\lim_{{i \to \infty}} {of_mean} = 0",
    ]
    rule = proved(f"by {JENSEN_AND_SQUEEZE}")
    checks = [prove_statement(hypothesis) for hypothesis in hypotheses]
    return rule if all(checks) else resting_on(rule, *checks)
