"""The commands that compute. They import the mathematics only when they run."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from exactsub.cli import options as o
from exactsub.cli.terminal import emit, say, working
from exactsub.support.errors import InvalidInput, quoted

QuantityName = Annotated[
    str, Argument(metavar="QUANTITY", help="See 'exactsub quantities'.", show_default=False)
]


def rule_of(text: str | None) -> Any:
    from exactsub.rules.rule_text import load_rule

    return load_rule("percolation" if text is None else text)


def model_of(
    rule: str | None, start: str | None, letter: str | None, sets: list[str] | None, **values: Any
) -> Any:
    from exactsub.models.model import Model

    return Model(rule_of(rule), {"start": start, "letter": letter, **values, **o.assignments(sets)})


def derive(
    quantity: QuantityName,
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
    digits: o.Digits = None,
    in_q: Annotated[bool, Option("--in-q", help="Write probabilities in p and q = 1 - p.")] = False,
    steps: Annotated[bool, Option("--steps", help="Show a derivation, each step checked.")] = False,
    form: o.FormatOption = o.Format.text,
    output: o.Output = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
) -> None:
    """Derive a quantity, exactly or to certified digits. What is left out stays symbolic."""
    with working(max_memory, max_steps):
        from exactsub.catalogue.registry import lookup
        from exactsub.catalogue.settings import make_request
        from exactsub.cli import formats
        from exactsub.steps.deriving import derive_steps

        declared = lookup(quantity)
        settings = {"k": k, "i": i, "p": p, "x": x, "m": m, "start": start, "letter": letter, "other": other}
        request = make_request(
            rule_of(rule), settings | {"digits": digits, "in_q": in_q} | o.assignments(sets)
        )
        if not steps:
            text = formats.result(declared.evaluate(request), declared, request, form)
        else:
            o.require_format(form, "--steps", "text", "latex", "json")
            derivation = derive_steps(declared, request)
            if form == "json":
                record = formats.record(declared.evaluate(request), declared, request)
                text = formats.dumps(record | {"steps": derivation.as_json()})
            else:
                text = derivation.latex() if form == "latex" else str(derivation)
    emit(text, output)


def quantities() -> None:
    """List the quantities, and the options that each takes."""
    from exactsub.catalogue.registry import QUANTITIES
    from exactsub.catalogue.request import OPTIONS
    from exactsub.cli.formats import columns

    emit(
        columns(
            [(q.name, " ".join(map(OPTIONS.__getitem__, q.takes)), q.meaning) for q in QUANTITIES.values()]
        )
    )


def fit(
    k: Annotated[str, Option("-k", metavar="K", help="The length; or several, as 2,3,10.")],
    iterations: Annotated[str, Option("--iterations", metavar="RANGE", help="The i to fit over.")] = "1..100",
    digits: o.Digits = None,
    form: o.FormatOption = o.Format.text,
    output: o.Output = None,
    max_steps: o.Steps = None,
) -> None:
    """Fit alpha(k) and beta(k), the paper's equation 64, to the true variance maxima."""
    with working(steps=max_steps):
        from exactsub.cli import formats
        from exactsub.models import functions
        from exactsub.notation.reading.arguments import grid, whole_number

        places = whole_number(digits or 15, "digits", 1)
        text = formats.fits([functions.fit(n, iterations, digits=places) for n in grid(k, "k")], form)
    emit(text, output)


def macros(
    definitions: Annotated[
        list[str], Argument(metavar="NAME:QUANTITY...", help="Such as 'Hthree: entropy k=2 i=3'.")
    ],
    rule: o.RuleText = None,
    output: o.Output = None,
    max_memory: o.Memory = None,
) -> None:
    """Write results as LaTeX macros, for a manuscript to input."""
    with working(max_memory):
        from exactsub.catalogue.registry import lookup
        from exactsub.catalogue.settings import make_request, parse_settings
        from exactsub.models import export

        results = {}
        for definition in definitions:
            name, _, description = (part.strip() for part in definition.partition(":"))
            quantity, settings = parse_settings(description)
            if quantity is None or name in results:
                raise InvalidInput(
                    f"cannot read {quoted(definition)}; write a new name, like 'Hthree: entropy k=2 i=3'"
                )
            results[name] = lookup(quantity).evaluate(make_request(rule_of(rule), settings))
        text = export.macros(results)
    emit(text, output)


def sweep(
    quantity: QuantityName,
    output: o.OutputFile,
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    x: o.X = None,
    m: o.M = None,
    rule: o.RuleText = None,
    start: o.Start = None,
    letter: o.Letter = None,
    sets: o.Sets = None,
    digits: o.Digits = None,
    workers: Annotated[
        str | None, Option("--workers", metavar="N", help="By default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")
    ] = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
) -> None:
    """Evaluate a quantity over a grid, like -k 2,3 -i 1..20 -p 0..1:101, into CSV. Rerun it to resume."""
    from exactsub.cli.cluster import executor_at
    from exactsub.models import sweeps

    with working(max_memory, max_steps, abrupt=False), executor_at(scheduler) as executor:
        model = model_of(rule, start, letter, sets)
        options: dict[str, Any] = {
            "k": k,
            "i": i,
            "p": p,
            "x": x,
            "m": m,
            "digits": digits,
            "workers": workers,
        }
        rows = sweeps.sweep(quantity, output, rule=model, executor=executor, **options)
    failed = [row for row in rows if row["status"] != "ok"]
    say(
        f"{len(rows)} rows in {output}"
        + (f"; {len(failed)} failed, the first with: {failed[0]['message']}" if failed else "")
    )


def paper(
    out: Annotated[Path, Option("--out", metavar="DIR", help="The folder for the report.")] = Path("report"),
) -> None:
    """Reproduce the paper: derive its results, audit its claims, and write a report."""
    with working(abrupt=False):
        from exactsub.cli.formats import columns
        from exactsub.paper.publishing import publish
        from exactsub.paper.report import summary

        findings, files, warnings = publish(out, say)
    table, lines = summary(findings)
    emit("\n".join([columns(table), "", *lines, "", f"Wrote {', '.join(files)} in {out}"]))
    for warning in warnings:
        say(warning)
