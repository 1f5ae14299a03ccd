"""The public functions that read, prove and fit."""

import os
from collections.abc import Iterable
from typing import Any

from exactsub.kernels.balls import PRECISION_LOCK
from exactsub.manuscripts.checking import ManuscriptReport, check_manuscript
from exactsub.models.model import as_model, rule_and_settings
from exactsub.notation.reading.arguments import grid, whole_number
from exactsub.notation.reading.reader import read
from exactsub.prover import comparing
from exactsub.prover.assumptions import Assumed
from exactsub.prover.scoping import Setting
from exactsub.prover.verdicts import Verdict
from exactsub.quantities import asymptotics
from exactsub.quantities.asymptotics import Fit
from exactsub.support.errors import InvalidInput


def parse(formula: str, syntax: str | None = None) -> Any:
    """A formula in LaTeX, Python, Mathematica or Unicode, as a sympy object. Nothing is executed.

    >>> parse(r"\\frac{1}{k(1-p)}") == parse("1/(k*q)")
    True
    """
    if not isinstance(formula, str):
        raise InvalidInput(f"a formula to parse must be text, not {type(formula).__name__}")
    return read(formula, syntax).value


def verify(
    formula: Any,
    reference: Any,
    *,
    syntax: str | None = None,
    parameters: Iterable[Any] = (),
    assume: Assumed = None,
) -> Verdict:
    """Prove or refute that two formulas are equal, for all whole i >= 1 and k >= 2, and 0 < p < 1.

    Each is text or a sympy object. `parameters` names further symbols that range over (0, 1).
    `assume` changes the domain: `real` or `integer` replaces a symbol's usual range, and a relation narrows
    it. It is text, a sympy relation, or a list of them. A sympy symbol's own assumptions count too.

    >>> verify("Sum(p**j, (j, 0, i - 1))", "(1 - p**i)/(1 - p)").verdict
    'proved'
    >>> print(verify("Sum((k*p)**j, (j, 0, oo))", "1/(1 - k*p)", assume="k*p < 1"))
    proved for whole k >= 2, 0 < p < 1, k*p < 1
    ...
    """
    setting = Setting(parameters=[str(x) for x in parameters])
    with PRECISION_LOCK:
        return comparing.verify(formula, reference, syntax, assume, setting=setting)


def check(
    manuscript: str | os.PathLike[str], *, k: Any = None, rule: Any = None, assume: Assumed = None
) -> ManuscriptReport:
    """Check a LaTeX manuscript's displayed equations. `k` is for those that have none in them."""
    family, settings = rule_and_settings(as_model(rule))
    with PRECISION_LOCK:
        return check_manuscript(manuscript, family, settings | {"k": k}, assume)


def fit(k: Any, iterations: Any = "1..100", *, digits: int = 15) -> Fit:
    """Fit the paper's curve (64) to the true variance maxima, by least squares.

    >>> fit(2, "1..20", digits=4).alpha.certified
    False
    """
    points = [whole_number(n, "an iteration", 1) for n in grid(iterations, "iterations")]
    with PRECISION_LOCK:
        return asymptotics.fit(whole_number(k, "k", 1), points, whole_number(digits, "digits", 1))
