"""What all figures share: colours that are safe for colour-blind readers, and their arguments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib import colormaps
from matplotlib.axes import Axes

from exactsub.models.model import Model, as_model, request_of
from exactsub.notation.reading.arguments import grid, whole_number
from exactsub.notation.symbols import k, p
from exactsub.support.errors import InvalidInput

# Okabe and Ito's palette. Line styles repeat the distinction, for print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")


def axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def line(n: int) -> dict[str, Any]:
    return {"color": COLOURS[n % len(COLOURS)], "linestyle": _DASHES[n % len(_DASHES)]}


def shades(count: int) -> Sequence[Any]:
    """For a family of curves in order."""
    return list(colormaps["viridis"](np.linspace(0, 0.88, count)))


def legend(ax: Axes, outside: bool = False) -> None:
    if outside:
        entries = len(ax.get_legend_handles_labels()[1])
        ax.legend(
            frameon=False,
            fontsize="small",
            loc="center left",
            bbox_to_anchor=(1, 0.5),
            ncols=1 + entries // 14,
        )
    else:
        ax.legend(frameon=False, fontsize="small")


def given(value: Any, default: Any) -> Any:
    return default if value is None else value


def whole_numbers(value: Any, name: str, least: int = 0) -> list[int]:
    values = [whole_number(n, name, least) for n in grid(value, name)]
    if not 0 < len(values) <= 200:
        raise InvalidInput(f"a figure takes from 1 to 200 values of {name}; give fewer")
    return values


def model_for(
    rule: Any, length: Any = None, chance: Any = None, default_k: int = 2, default_p: str | None = None
) -> Model:
    """The model to draw, with the paper's values for whatever is still symbolic."""
    model = as_model(rule).subs(k=length, **({} if chance is None else {"p": chance}))
    model = model.subs(k=default_k) if k in model.parameters else model
    return model.subs(p=default_p) if default_p and p in model.parameters else model


def models_for(rule: Any, lengths: Any, default: str) -> list[Model]:
    """One model for each k, if the rule has a k."""
    if lengths is None and k not in as_model(rule).parameters:
        return [as_model(rule)]
    return [model_for(rule, n) for n in whole_numbers(given(lengths, default), "k", 1)]


def caption(model: Model, iterations: int | None = None) -> str:
    family, values = request_of(model).family, dict(request_of(model).values)
    draws = family.productions[0].draws
    parts = [f"k = {draws}"] * bool(family.percolation or draws != 1)
    parts += [f"i = {iterations}"] * (iterations is not None)
    parts += [f"{sp.latex(symbol)} = {float(value):.6g}" for symbol, value in values.items()]
    return ", ".join(f"${part}$" for part in parts)
