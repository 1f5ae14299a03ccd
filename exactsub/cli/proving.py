"""The commands that give verdicts."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit

from exactsub.cli import options as o
from exactsub.cli.deriving import QuantityName, rule_of
from exactsub.cli.terminal import emit, working
from exactsub.support.files import decode

Formula = Annotated[
    str, Argument(metavar="FORMULA", help="In any syntax; - reads standard input.", show_default=False)
]
_STATUS = {"proved": 0, "refuted": 1, "undecided": 3}


def _formula(text: str) -> str:
    return decode(sys.stdin.buffer.read(), "standard input") if text == "-" else text


def _report(verdict: Any, form: o.Format, output: Path | None) -> None:
    from exactsub.cli.formats import dumps

    if form == "latex":
        emit(verdict.latex(), output)
    else:
        emit(dumps(verdict.as_json()) if form == "json" else str(verdict), output)
    raise Exit(_STATUS[verdict.verdict])


def verify(
    quantity: QuantityName,
    formula: Formula,
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    x: o.X = None,
    m: o.M = None,
    rule: o.RuleText = None,
    start: o.Start = None,
    letter: o.Letter = None,
    other: o.Other = None,
    sets: o.Sets = None,
    assume: o.Assume = None,
    syntax: o.Syntax = None,
    form: o.FormatOption = o.Format.text,
    output: o.Output = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
) -> None:
    """Prove or refute a formula for a quantity. Exit status: 0 proved, 1 refuted, 3 undecided."""
    o.require_format(form, "verify", "text", "json", "latex")
    with working(max_memory, max_steps):
        from exactsub.models.quantity_claims import verify_quantity

        settings = {"k": k, "i": i, "p": p, "x": x, "m": m, "start": start, "letter": letter, "other": other}
        verdict = verify_quantity(
            _formula(formula), quantity, rule_of(rule), settings | o.assignments(sets), syntax, assume
        )
    _report(verdict, form, output)


def compare(
    first: Formula,
    second: Formula,
    assume: o.Assume = None,
    syntax: o.Syntax = None,
    form: o.FormatOption = o.Format.text,
    output: o.Output = None,
) -> None:
    """Prove or refute that two formulas are equal. Exit status: 0 proved, 1 refuted, 3 undecided."""
    o.require_format(form, "compare", "text", "json", "latex")
    with working():
        from exactsub.prover import comparing

        verdict = comparing.verify(_formula(first), _formula(second), syntax, assume)
    _report(verdict, form, output)


def check(
    manuscript: Annotated[Path, Argument(metavar="MANUSCRIPT.tex", show_default=False)],
    k: o.K = None,
    rule: o.RuleText = None,
    start: o.Start = None,
    letter: o.Letter = None,
    sets: o.Sets = None,
    assume: o.Assume = None,
    form: o.FormatOption = o.Format.text,
    output: o.Output = None,
    max_memory: o.Memory = None,
) -> None:
    """Check a manuscript's equations; -k is for those with no k. Exit status 1 if any is refuted."""
    o.require_format(form, "check", "text", "json", "csv")
    with working(max_memory):
        from exactsub.cli.formats import dumps
        from exactsub.manuscripts.checking import check_manuscript
        from exactsub.models.sweep_file import as_text, lines

        report = check_manuscript(
            manuscript,
            rule_of(rule),
            {"k": k, "start": start, "letter": letter} | o.assignments(sets),
            assume,
        )
    if form == "csv":
        header = ("file", "line", "equation", "verdict", "reason", "detail")
        emit(
            lines([header, *([as_text(cell) for cell in claim.as_row()] for claim in report.claims)]), output
        )
    else:
        emit(dumps(report.as_json()) if form == "json" else str(report), output)
    raise Exit(1 if report.refuted else 0)
