"""The commands that compute. They import the mathematics only when they run."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from exactsub.cli import options as o
from exactsub.cli.terminal import emit, say, working
from exactsub.models.formats import Format
from exactsub.support.errors import InvalidInput, quoted
from exactsub.support.pieces import Text
from exactsub.support.tables import columns


def derive(
    quantity: o.QuantityName,
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    x: o.X = None,
    m: o.M = None,
    rule: o.RuleText = None,
    offspring: o.Offspring = None,
    normalise: o.Normalise = False,
    dimensions: o.Dimensions = None,
    start: o.Start = None,
    letter: o.Letter = None,
    other: o.Other = None,
    sets: o.Sets = None,
    digits: o.Digits = None,
    in_q: Annotated[bool, Option("--in-q", help="Write probabilities in p and q = 1 - p.")] = False,
    steps: Annotated[bool, Option("--steps", help="Show a derivation, each step checked.")] = False,
    form: o.FormatOption = Format.TEXT,
    output: o.Output = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
    max_seconds: o.Seconds = None,
) -> None:
    """Derive a quantity, exactly or to certified digits. What is left out stays symbolic."""
    with working(max_memory, max_steps, max_seconds):
        from exactsub.catalogue.registry import lookup
        from exactsub.catalogue.settings import make_request
        from exactsub.cli.rules import rule_of
        from exactsub.models.formats.result import Result
        from exactsub.models.formats.writer import write_result

        declared = lookup(quantity)
        settings = {"k": k, "i": i, "p": p, "x": x, "m": m, "start": start, "letter": letter, "other": other}
        settings["dimensions"] = dimensions
        request = make_request(
            rule_of(rule, offspring, normalise),
            {**settings, "digits": digits, "in_q": in_q, **o.assignments(sets)},
        )
        if steps:
            from exactsub.cli import answers  # it loads the prover, which is slow

            text: Text = answers.derivation(declared, request, form)
        else:
            text = write_result(Result.of(declared, request), form)
    emit(text, output)


def quantities() -> None:
    """List the quantities by topic, with the options that each takes."""
    from exactsub.catalogue.arguments import Argument, Subject
    from exactsub.catalogue.registry import QUANTITIES, TOPICS

    rows = []
    for quantity in QUANTITIES.values():
        options = [argument.value for argument in Argument if argument in quantity.takes]
        mark = " *" if quantity.subject is Subject.COUNT else ""
        rows.append((f"  {quantity.name}{mark}", " ".join(options), quantity.meaning))
    lines = []
    for place, line in enumerate(columns(rows).splitlines()):
        lines += [f"{TOPICS[place]}:", line] if place in TOPICS else [line]
    emit("\n".join([*lines, "* also for a branching process, with --offspring"]))


def fit(
    k: Annotated[str, Option("-k", metavar="K", help="The length; or several, as 2,3,10.")],
    iterations: Annotated[str, Option("--iterations", metavar="RANGE", help="The i to fit over.")] = "1..100",
    digits: o.Digits = None,
    form: o.FormatOption = Format.TEXT,
    output: o.Output = None,
    max_steps: o.Steps = None,
    max_seconds: o.Seconds = None,
) -> None:
    """Fit alpha(k) and beta(k), the paper's equation 64, to the true variance maxima."""
    with working(steps=max_steps, seconds=max_seconds):
        from exactsub.models import functions
        from exactsub.models.formats.writer import write_fits
        from exactsub.notation.reading.arguments import grid, whole_number

        places = whole_number(digits or 15, "digits", 1)
        text = write_fits([functions.fit(n, iterations, digits=places) for n in grid(k, "k")], form)
    emit(text, output)


def macros(
    definitions: Annotated[
        list[str], Argument(metavar="NAME:QUANTITY...", help="Such as 'Hthree: entropy k=2 i=3'.")
    ],
    rule: o.RuleText = None,
    offspring: o.Offspring = None,
    normalise: o.Normalise = False,
    dimensions: o.Dimensions = None,
    output: o.Output = None,
    max_memory: o.Memory = None,
    max_seconds: o.Seconds = None,
) -> None:
    """Write results as LaTeX macros, for a manuscript to input."""
    with working(max_memory, seconds=max_seconds):
        from exactsub.catalogue.registry import lookup
        from exactsub.catalogue.settings import make_request, parse_settings
        from exactsub.cli.rules import rule_of
        from exactsub.models import export

        results = {}
        for definition in definitions:
            name, _, description = (part.strip() for part in definition.partition(":"))
            quantity, settings = parse_settings(description)
            if quantity is None or name in results:
                raise InvalidInput(
                    f"cannot read {quoted(definition)}; write a new name, like 'Hthree: entropy k=2 i=3'"
                )
            request = make_request(
                rule_of(rule, offspring, normalise), {"dimensions": dimensions, **settings}
            )
            results[name] = lookup(quantity).evaluate(request)
        text = export.macros(results)
    emit(text, output)


def sweep(
    quantity: o.QuantityName,
    output: o.OutputFile,
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    x: o.X = None,
    m: o.M = None,
    rule: o.RuleText = None,
    offspring: o.Offspring = None,
    normalise: o.Normalise = False,
    dimensions: o.Dimensions = None,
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
    max_seconds: o.Seconds = None,
) -> None:
    """Evaluate a quantity over a grid, like -k 2,3 -i 1..20 -p 0..1:101, into CSV. Rerun it to resume."""
    from exactsub.cli.cluster import executor_at
    from exactsub.cli.models import model_of
    from exactsub.cli.rules import rule_of
    from exactsub.models.sweeps.sweep import sweep as run_sweep
    from exactsub.notation.reading.arguments import is_grid

    with working(max_memory, max_steps, max_seconds, abrupt=False), executor_at(scheduler) as executor:
        varied = [text for text in sets or () if is_grid(text.partition("=")[2])]
        if len(varied) + (p is not None) > 1:
            raise InvalidInput(
                "a sweep varies one parameter beside k, by -p or by --set; fix the others with --set"
            )
        parameter, _, values = varied[0].partition("=") if varied else ("p", "", p)
        fixed = [text for text in sets or () if text not in varied]
        family = rule_of(rule, offspring, normalise)
        model = model_of(family, fixed, dimensions=dimensions, start=start, letter=letter)
        rows = run_sweep(
            quantity,
            output,
            k=k,
            i=i,
            p=values,
            parameter=parameter.strip(),
            x=x,
            m=m,
            rule=model,
            digits=digits,
            executor=executor,
            workers=workers,
        )
    summary = f"{len(rows)} rows in {output}"
    if failed := [row for row in rows if row["status"] != "ok"]:
        summary += f"; {len(failed)} failed, the first with: {failed[0]['message']}"
    say(summary)


def paper(
    out: Annotated[Path, Option("--out", metavar="DIR", help="The folder for the report.")] = Path("report"),
) -> None:
    """Reproduce the paper: derive its results, audit its claims, and write a report."""
    with working(abrupt=False, advises=False):
        from exactsub.paper.publishing import publish
        from exactsub.paper.report import summary

        findings, files, warnings = publish(out, say)
    table, lines = summary(findings)
    emit("\n".join([columns(table), "", *lines, "", f"Wrote {', '.join(files)} in {out}"]))
    for warning in warnings:
        say(warning)
