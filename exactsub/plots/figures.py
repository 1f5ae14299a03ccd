"""Whole figures, with the paper's panels, and their files."""

import inspect
import io
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from exactsub import plots
from exactsub.notation.reading.arguments import grid
from exactsub.support.errors import InvalidInput, quoted

FILE_TYPES = ("png", "svg", "pdf")


@dataclass(frozen=True)
class Layout:
    draws: tuple[Callable[..., Any], ...]
    panel_size: tuple[float, float]
    panels: list[dict[str, Any]] = field(default_factory=lambda: [{}])  # the paper's
    split_by: str = ""  # the options that give one panel for each of their values


FIGURES = {
    "generations": Layout((plots.generations,), (3.6, 2.7), [{"k": 2, "i": 6}, {"k": 3, "i": 5}], "kp"),
    "tree": Layout((plots.tree,), (7, 6.2)),
    "distribution": Layout(
        (plots.distribution,), (3.6, 2.5), [{"p": p} for p in ("0.5", "0.8", "0.9", "0.99")], "kip"
    ),
    "simulation": Layout(
        (plots.simulation,), (3.6, 2.5), [{"p": p} for p in ("0.9", "0.92", "0.94", "0.96")], "kip"
    ),
    "extinction": Layout((plots.extinction,), (5.2, 3.2)),
    "standard-deviation": Layout((plots.standard_deviation,), (3.6, 2.8), [{"k": 2}, {"k": 3}], "ki"),
    "entropy": Layout((plots.entropy, plots.entropy_increment), (6.6, 2.9)),
    "entropy-variance": Layout(
        (plots.entropy_variance, partial(plots.entropy_variance, log=True)), (6.6, 3.1)
    ),
    "fit": Layout((plots.fit,), (6.6, 3.2)),
    "percolation": Layout((plots.percolation,), (4, 4.1), split_by="kip"),
    "entropy-increment": Layout((plots.entropy_increment,), (6.6, 3.2)),
}


def figure(name: str, **options: Any) -> Figure:
    """By name, or by its number in the paper. With no options it is the paper's figure."""
    name = dict(zip("12345678", FIGURES)).get(name, name.replace("_", "-"))
    if name not in FIGURES:
        raise InvalidInput(f"unknown figure {quoted(name)}; choose 1 to 8, or from {', '.join(FIGURES)}")
    layout, options = FIGURES[name], {key: value for key, value in options.items() if value is not None}
    if unused := [key for key in options if key not in inspect.signature(layout.draws[0]).parameters]:
        raise InvalidInput(f"the figure {name} does not use {unused[0]}; leave it out")
    split = {key: grid(options[key], key) for key in layout.split_by if key in options}
    own = "rule" in options or any(key in options for key in layout.panels[0])
    chosen = [dict(zip(split, values)) for values in itertools.product(*split.values())]
    panels = [
        (draw, base | options | one)
        for base in ([{}] if own else layout.panels)
        for one in chosen
        for draw in layout.draws
    ]
    if len(panels) > 12:
        raise InvalidInput("a figure holds at most 12 panels; give fewer values")
    columns = 2 if len(panels) > 1 and layout.panel_size[0] < 5 else 1
    rows = -(-len(panels) // columns)
    width, height = layout.panel_size if len(panels) > 1 or layout.panel_size[0] > 3.9 else (5.4, 3.4)
    result = Figure(figsize=(width * columns, height * rows), layout="constrained")
    for n, (draw, arguments) in enumerate(panels, 1):
        draw(result.add_subplot(rows, columns, n), **arguments)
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
