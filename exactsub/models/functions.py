"""The public functions that read, prove and fit."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import sympy as sp

from exactsub.kernels.balls import PRECISION_LOCK
from exactsub.manuscripts.checking import check_manuscript
from exactsub.manuscripts.reports.combining import combined_report
from exactsub.manuscripts.reports.records import ManuscriptReport
from exactsub.models.model import RuleOrModel, as_model, rule_and_settings
from exactsub.notation.reading.arguments import Number, Numbers, grid, whole_number
from exactsub.notation.reading.reader import read
from exactsub.prover import comparing
from exactsub.prover.assumptions import Assumed
from exactsub.prover.inputs import Formula
from exactsub.prover.scoping import Setting
from exactsub.prover.statements import prove_statement
from exactsub.prover.verdicts import Verdict
from exactsub.quantities import asymptotics
from exactsub.quantities.asymptotics import Fit
from exactsub.support.errors import InvalidInput
from exactsub.support.keywords import checks_keywords


@checks_keywords
def parse(formula: str, syntax: str | None = None) -> sp.Expr:
    r"""Read a `formula` as a sympy object. Nothing in it is executed, and q stands for 1 - p.

    `syntax` is "latex", "python", "mathematica" or "unicode". If it is left out, the text shows which.

    >>> import exactsub as es
    >>> es.parse(r"\frac{1}{k(1-p)}") == es.parse("1/(k*q)")
    True
    """
    if not isinstance(formula, str):
        raise InvalidInput(f"a formula to parse must be text, not {type(formula).__name__}")
    return read(formula, syntax).value


@checks_keywords
def verify(
    formula: Formula,
    reference: Formula,
    *,
    syntax: str | None = None,
    parameters: Iterable[str | sp.Symbol] = (),
    assume: Assumed = None,
) -> Verdict:
    """Prove or refute that `formula` equals `reference`, for all whole i >= 1 and k >= 2, and 0 < p < 1.

    Each is text, in the `syntax` of `parse`, or a sympy object. `parameters` names further symbols that
    range over (0, 1). `assume` changes the domain: "real" or "integer" replaces a symbol's usual range, and
    a relation narrows it. It is text, a sympy relation, or a list of them. A sympy symbol's own assumptions
    count too.

    >>> import exactsub as es
    >>> es.verify("Sum(p**j, (j, 0, i - 1))", "(1 - p**i)/(1 - p)").verdict
    'proved'
    >>> print(es.verify("Sum((k*p)**j, (j, 0, oo))", "1/(1 - k*p)", assume="k*p < 1"))
    proved for whole k >= 2, 0 < p < 1, k*p < 1
    ...
    """
    setting = _setting(parameters)
    with PRECISION_LOCK:
        return comparing.verify(formula, reference, syntax, assume, setting=setting)


@checks_keywords
def prove(
    statement: str | sp.Basic,
    *,
    syntax: str | None = None,
    parameters: Iterable[str | sp.Symbol] = (),
    assume: Assumed = None,
) -> Verdict:
    r"""Prove or refute a whole `statement`: formulas with =, <, <=, > or >= between them.

    It is text, in the `syntax` of `parse`, or a sympy relation, or an `And` of relations that form a chain.
    The domain, `parameters` and `assume` are as in `verify`. A chain gets the verdict of its weakest link.

    >>> import exactsub as es
    >>> es.prove(r"1 - np \le (1-p)^n < 1").verdict
    'proved'
    >>> es.prove("2^n >= n^2").witness()
    'at n = 3 the left side is 8, and the right 9'
    >>> es.prove("2^n >= n^2", assume="n >= 4").verdict
    'proved'
    """
    setting = _setting(parameters)
    with PRECISION_LOCK:
        return prove_statement(statement, syntax, assume, setting)


@checks_keywords
def check(
    manuscript: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    k: Number | None = None,
    rule: RuleOrModel = None,
    assume: Assumed = None,
    process: str | None = None,
) -> ManuscriptReport:
    r"""Check the equations of a `manuscript`, each link of a chain by itself.

    It is the path of a LaTeX file, a Markdown file or a Jupyter notebook, or a list of paths. Each is checked
    alone, and a file that is reached twice is reported once.

    Names such as E(X_i) stand for the quantities of `rule`: a model, or anything that `Substitution` takes,
    and by default the paper's. `k` is for the equations that have no k in them. `assume` is as in `verify`.
    `process` is the letter of the count, if that is not X.

    >>> import exactsub as es, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     draft = pathlib.Path(folder, "draft.tex")
    ...     _ = draft.write_text(r"\[ E(X_i) = (kp)^i \] \[ E(X_i) = k p^i \]")
    ...     report = es.check(draft)
    >>> [claim.verdict for claim in report.claims]
    ['proved', 'refuted']
    """
    paths = _paths(manuscript)
    if not isinstance(process, str | None):
        raise InvalidInput(f"process is a letter, such as 'Z', not {type(process).__name__}")
    family, settings = rule_and_settings(as_model(rule))
    check_one = partial(
        check_manuscript,
        rule=family,
        settings=settings | {"k": k},
        assume=assume,
        process=process,
        rule_is_given=rule is not None,
    )
    with PRECISION_LOCK:
        return combined_report(paths, check_one)


@checks_keywords
def fit(k: Number, iterations: Numbers = "1..100", *, digits: int = 15) -> Fit:
    """Fit alpha and beta of the paper's curve (64) to the true variance maxima, by least squares.

    `k` is the length of an image, and `iterations` the values of i to fit over. The results have `digits`
    digits, and are estimates: the maxima are certified, but the fit has no proved bound.

    >>> import exactsub as es
    >>> curve = es.fit(2, "1..20", digits=4)
    >>> curve.alpha, curve.beta, curve.alpha.certified
    (0.6318, 1.075, False)
    """
    points = [whole_number(n, "an iteration", 1) for n in grid(iterations, "iterations")]
    with PRECISION_LOCK:
        return asymptotics.fit(whole_number(k, "k", 1), points, whole_number(digits, "digits", 1))


def _paths(manuscript: object) -> list[Path]:
    if isinstance(manuscript, str | bytes) or not isinstance(manuscript, Iterable):
        manuscript = [manuscript]
    paths = []
    for path in manuscript:
        if not isinstance(path, str | os.PathLike):
            kinds = "a LaTeX file, a Markdown file or a notebook"
            raise InvalidInput(f"a manuscript is the path of {kinds}, not {type(path).__name__}")
        paths.append(Path(path))
    if not paths:
        raise InvalidInput("the list of manuscripts is empty; give at least one path")
    return paths


def _setting(parameters: Iterable[str | sp.Symbol]) -> Setting:
    if not isinstance(parameters, Iterable):
        raise InvalidInput(f"parameters is a list of names, such as ['r'], not {type(parameters).__name__}")
    return Setting(parameters=[str(x) for x in parameters])
