"""The law of the count, alone and against simulation."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from exactsub.models.model import Model, request_of
from exactsub.notation.reading.arguments import whole_number
from exactsub.plots.style import COLOURS, axes, caption, given, legend, model_for
from exactsub.quantities.laws import ball_law


def _law(model: Model, iterations: int) -> np.ndarray:
    rule = request_of(model).rule
    rule.require_numbers("this figure")
    return np.array([float(entry) for entry in ball_law(rule, iterations, 30).coeffs()])


def _label(ax: Axes, model: Model, iterations: int, length: int) -> None:
    margin = 0.02 * length + 0.5
    ax.set(
        xlabel="count $x$",
        ylabel="$P(X_i = x)$",
        title=caption(model, iterations),
        xlim=(-margin, length - 1 + margin),
    )
    ax.set_ylim(bottom=0)
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def distribution(
    ax: Axes | None = None, *, k: Any = None, i: Any = None, p: Any = None, rule: Any = None
) -> Axes:
    """The law of X_i (the paper's Figure 3)."""
    model, iterations = model_for(rule, k, p, default_p="9/10"), whole_number(given(i, 7), "i")
    law = _law(model, iterations)
    ax = axes(ax)
    ax.vlines(range(len(law)), 0, law, color=COLOURS[0], linewidth=float(np.clip(140 / len(law), 0.6, 6)))
    _label(ax, model, iterations, len(law))
    return ax


def simulation(
    ax: Axes | None = None,
    *,
    k: Any = None,
    i: Any = None,
    p: Any = None,
    rule: Any = None,
    seed: Any = 1,
    runs: int = 1000,
) -> Axes:
    """The law of X_i over a histogram of simulated runs (the paper's Figure 4)."""
    model, iterations = model_for(rule, k, p, default_p="9/10"), whole_number(given(i, 7), "i")
    law, counts = _law(model, iterations), model.sample_counts(iterations, runs, seed=seed)
    width = 1 + len(law) // 150
    edges = np.arange(0, len(law) + width, width) - 0.5
    ax = axes(ax)
    ax.stairs(
        np.histogram(counts, edges, density=True)[0],
        edges,
        fill=True,
        color="0.72",
        label=f"{len(counts):,} runs",
    )
    ax.plot(law, color=COLOURS[0], linewidth=1.2, marker="o" if len(law) < 40 else "", label="exact")
    _label(ax, model, iterations, len(law))
    ax.set_ylim(top=ax.get_ylim()[1] * 1.15)
    legend(ax)
    return ax
