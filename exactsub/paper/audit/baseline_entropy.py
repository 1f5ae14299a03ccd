"""Equations 66 to 70, and the statements beside them: the binary entropy, and the baseline's entropy."""

import itertools
from collections.abc import Iterator

import sympy as sp

from exactsub.models.functions import parse
from exactsub.models.model import Bernoulli
from exactsub.notation.symbols import p
from exactsub.notation.writing.latex import formula
from exactsub.paper.audit.common import definition
from exactsub.paper.checks import Check, equal, explained, for_case, mended, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.theorems import is_greatest_at, tends_to
from exactsub.prover.verdict_kinds import strength

_BINARY_ENTROPY = r"-p \log_2(p) - (1-p) \log_2(1-p)"
_WORD_ENTROPY = r"H(j) = -\frac{j}{n} \log_2(\frac{j}{n}) - (1-\frac{j}{n}) \log_2(1-\frac{j}{n})"
_MEAN_ENTROPY = r"H^B_n(p) = {\bf H}\,{\bf P}(p) = \sum_{k=0}^{n} H(k) \binom{n}{k} p^k (1-p)^{n-k}"


def claims() -> Iterator[Claim]:
    yield from _binary_entropy()
    yield definition(68, _MEAN_ENTROPY)
    yield Claim(
        69,
        r"H^B_1(p) = \binom{2}{0} p^0 (1-p)^2 H(0) + \binom{2}{1} p^1 (1-p)^1 H(1) "
        r"\\ &+ \binom{2}{2} p^2 (1-p)^0 H(2) = 2\,p\,(1-p)",
        mended(_is_baseline("2p(1-p)", length=1), corrected=_is_baseline("2p(1-p)", length=2)),
        Slip.MISPRINT,
        "This is $H^B_2$, for length $n = 2$.",
    )
    yield _equation_70()


def _binary_entropy() -> Iterator[Claim]:
    yield definition(66, f"H(p) = {_BINARY_ENTROPY}")
    entropy = parse(_BINARY_ENTROPY)
    symmetry = equal(entropy.subs(p, 1 - p), entropy)
    yield Claim(
        "after (66)",
        "This is symmetric, with its maximum at $1/2$.",
        weakest([symmetry, is_greatest_at(entropy, sp.S.Half)]),
    )
    yield definition(67, _WORD_ENTROPY)
    values = [
        tends_to(entropy, 0, r"p \to 0^+"),
        tends_to(entropy, 0, r"p \to 1^-"),
        equal(entropy.subs(p, sp.S.Half), 1),
    ]
    yield Claim(
        "after (67)",
        "The entropy is 0 at the frequencies 0 and 1, and 1 at one half.",
        explained(weakest(values), "the first two as limits"),
    )


def _equation_70() -> Claim:
    """It leaves the logarithm's base open and mixes two lengths, so any reading that holds is accepted."""
    value = r"-3\,p\,(1-p) \left((1-p) \left(\frac{3}{4} \log(3) - 2\right) + p\right)"
    entropies = {length: Bernoulli(k=length).entropy(1) for length in (2, 3, 4)}
    in_bits, in_nats = (value.replace("log", logarithm) for logarithm in ("log_2", "ln"))
    # The checker looks for an edit that mends each false formula, which is too slow for all six readings.
    readings = [
        _is_baseline(in_bits, length=2),
        *itertools.starmap(equal, itertools.product((in_bits, in_nats), entropies.values())),
    ]
    best_reading = max(readings, key=lambda reading: strength(reading.verdict))  # refuted only if all are
    corrected = weakest(_is_baseline(formula(entropies[length]), length) for length in (2, 3))
    return Claim(
        70,
        r"H^B_2(p) = \sum_{k=0}^3 \binom{3}{k} p^k (1-p)^{n-k} H_2(k) \\ &= " + value,
        mended(best_reading, corrected),
        Slip.ERROR,
        passage(
            "corrections.equation-70", length_two=formula(entropies[2]), length_three=formula(entropies[3])
        ),
    )


def _is_baseline(value: str, length: int) -> Check:
    check = checked(
        f"H^B_{length}(p) = {value}",
        definitions=[_WORD_ENTROPY, _MEAN_ENTROPY],
        reading=passage("readings.baseline-entropy"),
    )
    return for_case(check, n=length)
