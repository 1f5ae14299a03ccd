"""The commands that sample and draw."""

import secrets
from typing import Annotated

from typer import Argument, Option

from exactsub.cli import options as o
from exactsub.cli.terminal import emit, say, working
from exactsub.models.formats import Format
from exactsub.support.errors import InvalidInput
from exactsub.support.files import write_whole


def sample(
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    rule: o.RuleText = None,
    offspring: o.Offspring = None,
    normalise: o.Normalise = False,
    dimensions: o.Dimensions = None,
    start: o.Start = None,
    letter: o.Letter = None,
    sets: o.Sets = None,
    seed: o.Seed = None,
    count: Annotated[str, Option("--count", metavar="N", help="How many runs.")] = "1",
    counts: Annotated[
        bool, Option("--counts", help="Only the count of each run, without building words.")
    ] = False,
    generations: Annotated[bool, Option("--generations", help="Every iteration of one run.")] = False,
    form: o.FormatOption = Format.TEXT,
    output: o.Output = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
    max_seconds: o.Seconds = None,
) -> None:
    """Generate random words, one on each line. --dimensions gives a grid, and --offspring counts."""
    o.require_format(form, "sample", Format.TEXT, Format.JSON, Format.CSV)
    is_grid = dimensions is not None and not counts
    if (generations and (counts or is_grid)) or ((generations or is_grid) and count != "1"):
        raise InvalidInput(
            "--generations gives one run, and so does --dimensions without --counts; they do not combine"
        )
    if i is None:
        raise InvalidInput("sampling needs an iteration; give -i")
    with working(max_memory, max_steps, max_seconds):
        from exactsub.cli import samples
        from exactsub.cli.models import model_of
        from exactsub.cli.rules import rule_of
        from exactsub.notation.reading.arguments import whole_number

        family = rule_of(rule, offspring, normalise)
        model = model_of(family, sets, dimensions=dimensions, start=start, letter=letter, k=k, p=p)
        used_seed = secrets.randbits(32) if seed is None else whole_number(seed, "seed")
        runs = whole_number(count, "count", 1)
        if offspring is not None and generations:
            sizes = model.sample_path(i, seed=used_seed).tolist()
            text = samples.listed(sizes, ("i", "count"), used_seed, form)
        elif counts or offspring is not None:
            values = model.sample_counts(i, runs, seed=used_seed).tolist()
            text = samples.listed(values, ("run", "count"), used_seed, form)
        elif dimensions is not None:
            text = samples.grid(model.sample_grid(i, dimensions, seed=used_seed), used_seed, form)
        elif generations:
            text = samples.listed(model.sample_generations(i, seed=used_seed), ("i", "word"), used_seed, form)
        else:
            text = samples.listed(model.sample(i, runs, seed=used_seed), ("run", "word"), used_seed, form)
    if seed is None and form is not Format.JSON:
        say(f"seed {used_seed}")
    emit(text, output)


def plot(
    figure: Annotated[
        str,
        Argument(
            metavar="FIGURE",
            help="1 to 8 for the paper's, or generations, tree, distribution, simulation, extinction, "
            "standard-deviation, entropy, entropy-increment, entropy-variance, fit, percolation, "
            "topological-entropy, measure-entropy.",
        ),
    ],
    output: o.OutputFile,
    k: o.K = None,
    i: o.Iteration = None,
    p: o.P = None,
    rule: o.RuleText = None,
    offspring: o.Offspring = None,
    normalise: o.Normalise = False,
    dimensions: o.Dimensions = None,
    start: o.Start = None,
    letter: o.Letter = None,
    sets: o.Sets = None,
    seed: o.Seed = None,
    max_memory: o.Memory = None,
    max_steps: o.Steps = None,
    max_seconds: o.Seconds = None,
) -> None:
    """Draw a figure as PNG, SVG or PDF. With no options it is the paper's."""
    with working(max_memory, max_steps, max_seconds):
        from exactsub.cli.models import model_of
        from exactsub.cli.rules import rule_of
        from exactsub.plots import figures

        kind = figures.file_type(output.name)
        model = None
        if any([rule, offspring, dimensions, start, letter, sets]):
            family = rule_of(rule, offspring, normalise)
            model = model_of(family, sets, dimensions=dimensions, start=start, letter=letter)
        data = figures.rendered(figures.figure(figure, k=k, i=i, p=p, rule=model, seed=seed), kind)
    write_whole(output, data)
