"""The commands that sample and draw."""

import json
import secrets
from typing import Annotated

from typer import Argument, Option

from exactsub.cli import options as o
from exactsub.cli.deriving import model_of
from exactsub.cli.terminal import emit, say, working
from exactsub.support.errors import InvalidInput
from exactsub.support.files import write_whole


def sample(
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    rule: o.RuleText = None,
    start: o.Start = None,
    letter: o.Letter = None,
    sets: o.Sets = None,
    seed: o.Seed = None,
    count: Annotated[str, Option("--count", metavar="N", help="How many runs.")] = "1",
    counts: Annotated[
        bool, Option("--counts", help="Only the count of each run, without building words.")
    ] = False,
    generations: Annotated[bool, Option("--generations", help="Every iteration of one run.")] = False,
    dimensions: Annotated[
        str | None, Option("--dimensions", metavar="D", help="A percolation grid in 1, 2 or 3 dimensions.")
    ] = None,
    form: o.FormatOption = o.Format.text,
    output: o.Output = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
) -> None:
    """Generate random words, one on each line."""
    o.require_format(form, "sample", "text", "json", "csv")
    if counts + generations + (dimensions is not None) > 1 or (generations or dimensions) and count != "1":
        raise InvalidInput(
            "--counts, --generations and --dimensions do not combine, and the last two give one run"
        )
    if i is None:
        raise InvalidInput("sampling needs an iteration; give -i")
    with working(max_memory, max_steps):
        from exactsub.models.sweep_file import lines
        from exactsub.notation.reading.arguments import whole_number

        model = model_of(rule, start, letter, sets, k=k, p=p)
        chosen, runs = (
            secrets.randbits(32) if seed is None else whole_number(seed, "seed"),
            whole_number(count, "count", 1),
        )
        if counts:
            values = rows = model.sample_counts(i, runs, seed=chosen).tolist()
        elif dimensions is not None:
            cells = model.sample_grid(i, dimensions, seed=chosen)
            side = len(cells)
            values = cells.tolist() if form == "json" else None
            rows = [(row + ord("0")).tobytes().decode() for row in cells.reshape(-1, side)]
            if form == "text" and cells.ndim == 3:
                rows = ["\n" * (n > 0 and n % side == 0) + row for n, row in enumerate(rows)]
        else:
            values = rows = (
                model.sample_generations(i, seed=chosen)
                if generations
                else model.sample(i, runs, seed=chosen)
            )
    if seed is None and form != "json":
        say(f"seed {chosen}")
    if form == "json":
        emit(json.dumps({"value": values, "seed": chosen}), output)
    elif form == "csv":
        header = ["i" if generations else "row" if dimensions else "run", "count" if counts else "word"]
        emit(lines([header, *([str(n), str(row)] for n, row in enumerate(rows))]), output)
    else:
        emit("".join(f"{row}\n" for row in rows), output)


def plot(
    figure: Annotated[
        str,
        Argument(
            metavar="FIGURE",
            help="1 to 8 for the paper's, or generations, tree, distribution, simulation, extinction, "
            "standard-deviation, entropy, entropy-increment, entropy-variance, fit, percolation.",
        ),
    ],
    output: o.OutputFile,
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    rule: o.RuleText = None,
    start: o.Start = None,
    letter: o.Letter = None,
    sets: o.Sets = None,
    seed: o.Seed = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
) -> None:
    """Draw a figure as PNG, SVG or PDF. With no options it is the paper's."""
    with working(max_memory, max_steps):
        from exactsub.plots import figures

        kind = figures.file_type(output.name)
        model = model_of(rule, start, letter, sets) if rule or start or letter or sets else None
        data = figures.rendered(figures.figure(figure, k=k, i=i, p=p, rule=model, seed=seed), kind)
    write_whole(output, data)
