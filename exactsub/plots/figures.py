"""Whole figures, with the paper's panels, and their files."""

import inspect
import io
import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from exactsub import plots
from exactsub.models.model import RuleOrModel
from exactsub.notation.reading.arguments import Numbers, grid
from exactsub.rules.samples import Seed
from exactsub.support.errors import InvalidInput, quoted

FILE_TYPES = ("png", "svg", "pdf")

Draw: TypeAlias = Callable[..., Axes]  # a function of `exactsub.plots`
Options: TypeAlias = Mapping[str, Numbers | RuleOrModel | Seed]  # its keywords


class Size(NamedTuple):
    """In inches."""

    width: float
    height: float


_MOST_PANELS = 12
_PAIRED_WIDTH = 5  # narrower panels stand two to a row
_SMALL_WIDTH = 3.9  # a panel no wider than this is enlarged when it stands alone
_ENLARGED = Size(5.4, 3.4)


@dataclass(frozen=True)
class Layout:
    draws: tuple[Draw, ...]
    panel_size: Size
    panels: Sequence[Options] = ({},)  # the paper's
    split_by: tuple[str, ...] = ()  # the options that give one panel for each of their values


# The first eight are the paper's, in its order.
FIGURES = {
    "generations": Layout(
        (plots.generations,), Size(3.6, 2.7), panels=[{"k": 2, "i": 6}, {"k": 3, "i": 5}], split_by=("k", "p")
    ),
    "tree": Layout((plots.tree,), Size(7, 6.2)),
    "distribution": Layout(
        (plots.distribution,),
        Size(3.6, 2.5),
        panels=[{"p": p} for p in ("0.5", "0.8", "0.9", "0.99")],
        split_by=("k", "i", "p"),
    ),
    "simulation": Layout(
        (plots.simulation,),
        Size(3.6, 2.5),
        panels=[{"p": p} for p in ("0.9", "0.92", "0.94", "0.96")],
        split_by=("k", "i", "p"),
    ),
    "extinction": Layout((plots.extinction,), Size(5.2, 3.2)),
    "standard-deviation": Layout(
        (plots.standard_deviation,), Size(3.6, 2.8), panels=[{"k": 2}, {"k": 3}], split_by=("k", "i")
    ),
    "entropy": Layout((plots.entropy, plots.entropy_increment), Size(6.6, 2.9)),
    "entropy-variance": Layout(
        (plots.entropy_variance, partial(plots.entropy_variance, log=True)), Size(6.6, 3.1)
    ),
    "fit": Layout((plots.fit,), Size(6.6, 3.2)),
    "percolation": Layout((plots.percolation,), Size(4, 4.1), split_by=("k", "i", "p")),
    "entropy-increment": Layout((plots.entropy_increment,), Size(6.6, 3.2)),
    "topological-entropy": Layout((plots.topological_entropy,), Size(5.2, 3.2)),
    "measure-entropy": Layout((plots.measure_entropy,), Size(5.2, 3.2)),
}
OF_THE_PAPER = tuple(FIGURES)[:8]
_BY_NUMBER = dict(zip("12345678", OF_THE_PAPER))


def figure(
    name: str,
    *,
    k: Numbers | None = None,
    i: Numbers | None = None,
    p: Numbers | None = None,
    rule: RuleOrModel = None,
    seed: Seed = None,
) -> Figure:
    """By name, or by its number in the paper. With no options it is the paper's figure."""
    name = _BY_NUMBER.get(name, name.replace("_", "-"))
    if name not in FIGURES:
        raise InvalidInput(f"unknown figure {quoted(name)}; choose 1 to 8, or from {', '.join(FIGURES)}")
    layout = FIGURES[name]
    numbers = {key: value for key, value in {"k": k, "i": i, "p": p}.items() if value is not None}
    others: Options = {"rule": rule, "seed": seed}
    options = {key: value for key, value in {**numbers, **others}.items() if value is not None}
    accepted = inspect.signature(layout.draws[0]).parameters
    for key in options:
        if key not in accepted:
            raise InvalidInput(f"the figure {name} does not use {key}; leave it out")
    split = {key: grid(numbers[key], key) for key in layout.split_by if key in numbers}
    return _drawn(layout, _panel_options(layout, options, split))


def _panel_options(layout: Layout, options: Options, split: Mapping[str, Sequence[Numbers]]) -> list[Options]:
    """The paper's panels stay, unless the options set another rule, or what those panels vary."""
    overridden = "rule" in options or any(key in options for key in layout.panels[0])
    bases = [{}] if overridden else layout.panels
    choices = [dict(zip(split, values)) for values in itertools.product(*split.values())]
    return [{**base, **options, **choice} for base in bases for choice in choices]


def _drawn(layout: Layout, panel_options: list[Options]) -> Figure:
    count = len(panel_options) * len(layout.draws)
    if count > _MOST_PANELS:
        raise InvalidInput(f"a figure holds at most {_MOST_PANELS} panels; give fewer values")
    size = layout.panel_size
    if count <= 1 and size.width <= _SMALL_WIDTH:
        size = _ENLARGED
    columns = 2 if count > 1 and size.width < _PAIRED_WIDTH else 1
    rows = math.ceil(count / columns)
    result = Figure(figsize=(size.width * columns, size.height * rows), layout="constrained")
    for n, (options, draw) in enumerate(itertools.product(panel_options, layout.draws), 1):
        draw(result.add_subplot(rows, columns, n), **options)
    return result


def file_type(name: str) -> str:
    kind = name.rpartition(".")[2].lower()
    if kind not in FILE_TYPES:
        raise InvalidInput(
            f"cannot tell a figure's type from {quoted(name)}; end the name in .png, .svg or .pdf"
        )
    return kind


def rendered(drawn: Figure, kind: str) -> bytes:
    """Without dates, so that the same figure gives the same file."""
    buffer = io.BytesIO()
    with rc_context({"svg.hashsalt": "exactsub", "pdf.fonttype": 42}):
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
        drawn.savefig(buffer, format=kind, dpi=150, metadata=undated)
    return buffer.getvalue()
