"""Compute everything that the report says, and arrange it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from exactsub import __version__
from exactsub.catalogue import shapes
from exactsub.models.formats.json import fit_record, value_record
from exactsub.models.functions import fit
from exactsub.models.model import Bernoulli, Percolation
from exactsub.notation.symbols import i
from exactsub.notation.writing.latex import formula
from exactsub.paper import distribution_claims, entropy_claims, moment_claims, open_questions
from exactsub.paper.claims import ERROR, MISPRINT, OVERSTATED, Claim
from exactsub.paper.conclusions import SERIES_ORDER, Conclusions, conclusions
from exactsub.paper.distribution_claims import TWO
from exactsub.paper.document import Block, Display, Heading, Picture, Result, Table
from exactsub.paper.entropy_claims import special
from exactsub.paper.moment_claims import ANY, TABLE_1, rounded
from exactsub.quantities.asymptotics import Fit
from exactsub.quantities.distribution import Distribution
from exactsub.support.errors import NotAvailable
from exactsub.support.progress import track

TITLE = "Random substitutions of constant length: a reproduction"
_SPECIAL = {
    "variance-maximum": "$p_m$",
    "entropy-maximum": "$p_H$",
    "entropy-crossover": "$p_{ch}$",
    "unit-dispersion": "$p_1$",
    "turning-point": "$p_r$",
}
_KINDS = {
    ERROR: "Errors that change a stated result",
    MISPRINT: "Misprints",
    OVERSTATED: "Statements that need a qualification",
}


@dataclass(frozen=True)
class Findings:
    fits: dict[int, Fit]
    claims: list[Claim]
    results: dict[str, Any]  # by the name of their macro
    open_questions: list[Block]
    conclusions: Conclusions

    def errata(self, kind: str) -> list[Claim]:
        return [claim for claim in self.claims if claim.verdict == "refuted" and claim.kind == kind]


def _tally(claims: Sequence[Claim], noun: str = "claims") -> str:
    counts = Counter(claim.verdict for claim in claims)
    return f"{len(claims)} {noun}: " + ", ".join(f"{n} {verdict}" for verdict, n in counts.most_common())


def audit(fits: dict[int, Fit]) -> list[Claim]:
    parts = (distribution_claims.claims(), moment_claims.claims(fits), entropy_claims.claims())
    return list(track((claim for part in parts for claim in part), "auditing"))


def investigate(announce: Callable[[str], None]) -> Findings:
    announce("Deriving the closed forms")
    results = {
        "MatrixTwo": TWO.matrix(2),
        "LawTwo": TWO.distribution(2),
        "ExtinctionTwo": TWO.extinction(sp.oo),
        "ExtinctionThree": Percolation(3).extinction(sp.oo),
        "Critical": ANY.critical_probability(),
        "Mean": ANY.mean(i),
        "ZerosMean": ANY.zeros_mean(i),
        "Ratio": ANY.ratio(i),
        "SecondMoment": ANY.moment(i, 2),
        "Variance": ANY.variance(i),
        "VarianceDerivative": ANY.steps("variance-derivative").steps[-1].right,
        "Dispersion": ANY.dispersion(i),
        "Runs": ANY.runs(i),
        "MaximumSeries": ANY.variance_maximum_series(SERIES_ORDER),
        "BaselineThree": Bernoulli(3).entropy(1),
    } | {f"Entropy{name}": TWO.entropy(n) for n, name in enumerate(("One", "Two", "Three", "Four"), 1)}
    announce("Fitting Table 1")
    fits = {length: fit(length) for length in track(TABLE_1, "fitting", len(TABLE_1))}
    announce("Auditing the paper's claims")
    claims = audit(fits)
    announce("Answering its open questions")
    found = conclusions()
    return Findings(fits, claims, results, list(track(open_questions.blocks(found), "deriving")), found)


def _table_1(findings: Findings) -> list[list[str]]:
    return [
        [str(length), *(x for pair in zip(TABLE_1[length], rounded(ours)) for x in pair)]
        for length, ours in findings.fits.items()
    ]


def summary(findings: Findings) -> tuple[list[list[str]], list[str]]:
    """Table 1, and a few lines."""
    header = ["k", *(f"{name} ({who})" for name in ("alpha", "beta", "RSS") for who in ("paper", "ours"))]
    lines = [
        "Table 1: ours are least-squares estimates, on certified maxima for i = 1..100.",
        _tally(findings.claims),
        _tally(findings.conclusions, "conclusions on its open questions"),
    ]
    lines += [
        f"{title}: {', '.join(dict.fromkeys(c.label for c in findings.errata(kind)))}"
        for kind, title in _KINDS.items()
    ]
    return [header, *_table_1(findings)], lines


def _shape(value: sp.Expr | sp.Matrix | Distribution) -> shapes.Shape:
    if isinstance(value, Distribution):
        return shapes.Law(value)
    return shapes.Matrix(value) if isinstance(value, sp.Matrix) else shapes.Scalar(value)


def as_json(findings: Findings) -> dict[str, Any]:
    paper = {length: dict(zip(("alpha", "beta", "rss"), row)) for length, row in TABLE_1.items()}
    return {
        "version": __version__,
        "table_1": [fit_record(ours) | {"paper": paper[length]} for length, ours in findings.fits.items()],
        "claims": [claim.as_json() for claim in findings.claims],
        "conclusions": [claim.as_json() for claim in findings.conclusions],
        "results": {name: value_record(_shape(value)) for name, value in findings.results.items()},
    }


def _statement(claim: Claim) -> str | Display:
    return Display(claim.statement) if isinstance(claim.place, int) else claim.statement


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * bool(text)


def _errata(findings: Findings) -> Iterator[Block]:
    yield Heading("Errata")
    yield (
        "Each statement was checked literally. None of these slips affects the paper's main formulas for "
        "the moments and the entropy."
    )
    for kind, title in _KINDS.items():
        yield Heading(title, 2)
        rows = [
            [c.label, (_statement(c), _sentence(c.check.evidence)), c.correction]
            for c in findings.errata(kind)
        ]
        yield Table(
            ["Where", "As printed, and the counterexample", "Correction"], rows, "L{0.1}L{0.49}L{0.33}"
        )


def _special_or_none(name: str, iterations: int) -> str:
    try:
        return special(name, iterations).decimal
    except NotAvailable:
        return "none"


def _results(findings: Findings) -> Iterator[Block]:
    results = findings.results
    yield Heading("The paper's results, derived")
    yield (
        "A 0 becomes $k$ zeros, a 1 becomes $k$ digits that are each 1 with chance $p$, and $X_i$ counts "
        "the ones after $i$ steps. Every formula below is exact, and derived from that rule. The figures "
        "carry the paper's numbers."
    )
    yield Picture("generations", "Figure 1. One run for each of two lengths.")
    yield Heading("Matrices and distribution", 2)
    yield "For $k = 2$, the matrix into the second iteration and the law that it gives are:"
    yield Display(r"M_{5 \times 3} = " + formula(results["MatrixTwo"]))
    yield Table(
        ["$x$", "$P(X_2 = x)$"],
        [[str(x), f"${formula(entry)}$"] for x, entry in enumerate(results["LawTwo"])],
    )
    yield Picture(
        "tree", "Figure 2. Every path of counts over three iterations, with the chance of each branch.", 0.85
    )
    yield Picture("distribution", "Figure 3. The law of $X_7$.", 0.95)
    yield Picture("simulation", "Figure 4. The exact law against 1,000 simulated runs.", 0.95)
    yield Heading("Extinction", 2)
    yield (
        f"The critical probability is ${formula(results['Critical'])}$. For $k = 2$ and $k = 3$, the "
        "limit of $P(X_i = 0)$ is:"
    )
    yield Result(r"\phi_2", results["ExtinctionTwo"])
    yield Result(r"\phi_3", results["ExtinctionThree"])
    yield Picture("extinction", "Figure 5. The chance of eventual extinction.", 0.65)
    yield Heading("Moments", 2)
    yield (
        f"The mean number of ones is ${formula(results['Mean'])}$, that of zeros is "
        f"${formula(results['ZerosMean'])}$, and their ratio is ${formula(results['Ratio'])}$. The "
        "paper's forms of the next three are 0/0 at $kp = 1$:"
    )
    yield from (
        Result(label, results[name])
        for label, name in (
            ("E(X_i^2)", "SecondMoment"),
            (r"\operatorname{Var}(X_i)", "Variance"),
            ("D_i", "Dispersion"),
        )
    )
    yield Result(r"\frac{d}{dp} \operatorname{Var}(X_i)", results["VarianceDerivative"])
    yield Picture("standard-deviation", "Figure 6. The standard deviation after ten iterations.", 0.95)
    yield Heading("Table 1", 2)
    yield (
        "The curve (64), fitted to the certified maxima of the variance over $i$ from 1 to 100. The fit "
        "itself is an estimate."
    )
    yield Table(
        [
            "$k$",
            *(f"{name}, {who}" for name in (r"$\alpha$", r"$\beta$", "RSS") for who in ("paper", "ours")),
        ],
        _table_1(findings),
    )
    yield Heading("Entropy", 2)
    yield "For $k = 2$, in bits. The second and third equal the paper's (78) and (79); the fourth is new."
    yield from (
        Result(f"H_{n}", results[f"Entropy{name}"])
        for n, name in enumerate(("One", "Two", "Three", "Four"), 1)
    )
    yield Picture("entropy", "Figure 7. The entropy, and its change from one iteration to the next.", 0.85)
    yield Picture(
        "entropy-variance",
        "Figure 8. Entropy against variance as $p$ runs from 0 to 1, with the turning points. The "
        "lower panel spreads the early iterations out.",
        0.9,
    )
    yield (
        "The special values of $p$ at $k = 2$, with $p_H$ for the peak of the entropy. Each lies in a "
        "certified bracket; that $p_m$ and $p_1$ are unique is argued in the audit, and for $p_H$, $p_{ch}$ "
        "and $p_r$ it rests on a scan."
    )
    rows = [
        [
            str(n),
            *(_special_or_none(name, n) for name in _SPECIAL),
        ]
        for n in (1, 2, 3, 5, 9)
    ]
    yield Table(["$i$", *_SPECIAL.values()], rows)


def _verdicts(claims: Sequence[Claim]) -> Table:
    def row(claim: Claim) -> list[str | tuple[str | Display, str]]:
        method = "" if claim.check.method == "normal form" else claim.check.method
        how = _sentence(": ".join(filter(None, (method, claim.check.evidence))))
        verdict = claim.verdict.replace("-", " ")
        if claim.verdict == "refuted":
            how, verdict = f"{how} {claim.correction}", f"{verdict} ({claim.kind})"
        return [claim.label, (_statement(claim), how), verdict]

    return Table(["Where", "Claim", "Verdict"], [row(claim) for claim in claims], "L{0.1}L{0.7}L{0.12}")


def _audit(findings: Findings) -> Iterator[Block]:
    yield Heading("The audit")
    yield (
        "Equations stand as printed, and prose is paraphrased. Proved means for all whole $i \\ge 1$ "
        "and $k \\ge 2$ and all $0 < p < 1$ that the claim covers, by the normal form of the difference "
        "or by exact computation. Argued means by the short argument given: the formulas that it starts "
        "from were checked, but no program checked the argument. Cited means by a theorem from the "
        "literature. Numeric agreement is not proof. A formula with no $k$ is taken at $k = 2$."
    )
    yield _verdicts(findings.claims)
    yield Heading("This report's own conclusions", 2)
    yield _verdicts(findings.conclusions)


def blocks(findings: Findings) -> list[Block]:
    opening = (
        f"This report was computed by exactsub {__version__}. It reproduces J. C. Nuño and F. J. "
        "Muñoz, Entropy-Variance Curves of "
        "Binary Sequences Generated by Random Substitutions of Constant Length, arXiv:2112.15563. "
        f"The audit covers {_tally(findings.claims)}. The report adds "
        f"{_tally(findings.conclusions, 'conclusions of its own')}. Argued means that a written argument "
        "stands between the checked formulas and the claim, and cited that a theorem from the "
        "literature does."
    )
    return [opening, *_errata(findings), *_results(findings), *findings.open_questions, *_audit(findings)]
