"""Quantities against the rule's parameter."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from flint import ctx
from matplotlib.axes import Axes

from exactsub.kernels.least_squares import fitted_curve
from exactsub.models import functions
from exactsub.models.model import Model, as_model, request_of
from exactsub.notation.reading.arguments import whole_number
from exactsub.plots.style import (
    COLOURS,
    axes,
    caption,
    given,
    legend,
    line,
    model_for,
    models_for,
    shades,
    whole_numbers,
)
from exactsub.quantities.entropy import entropy_ball
from exactsub.support.errors import InvalidInput, NotAvailable, RuleError
from exactsub.support.progress import track


def _parameter(model: Model) -> str:
    if len(model.parameters) != 1:
        raise InvalidInput(
            "this figure varies one parameter; leave exactly one symbolic, and fix others with --set"
        )
    return model.parameters[0].name


def _points(iterations: int) -> tuple[sp.Rational, ...]:
    """Evenly spaced, and again evenly in p^i, where large i puts all the change."""
    crowded = {round(10**6 * (n / 50) ** (1 / max(iterations, 1))) for n in range(50)}
    crowded |= {10**6 - round(10 ** (n / 5)) for n in range(20)}
    return tuple(sp.Rational(n, 10**6) for n in sorted(crowded | set(range(0, 10**6 + 1, 12500))))


def _curve(model: Model, points: tuple[sp.Rational, ...], value: Callable[[Model], Any]) -> np.ndarray:
    name, values = _parameter(model), []
    for point in track(points, "drawing", len(points)):
        try:
            values.append(float(value(model.subs(**{name: point}))))
        except RuleError:  # a probability is negative here
            values.append(np.nan)
    if np.isinf(values).any():
        raise NotAvailable("the values are too large to draw; choose a smaller i")
    return np.array(values)


@lru_cache(maxsize=256)
def _entropies(model: Model, iterations: int, points: tuple[sp.Rational, ...]) -> np.ndarray:
    with ctx.workprec(64):
        return _curve(model, points, lambda at: entropy_ball(request_of(at).rule, iterations, 20))


@lru_cache(maxsize=256)
def _variances(model: Model, iterations: int, points: tuple[sp.Rational, ...]) -> np.ndarray:
    return _curve(model, points, lambda at: at.variance(iterations, digits=8))


@lru_cache(maxsize=256)
def _turning_point(model: Model, iterations: int) -> sp.Rational:
    return sp.Rational(model.turning_point(iterations, digits=6).decimal)


def _against_parameter(ax: Axes, model: Model, ylabel: str, title: str = "") -> None:
    ax.set(xlabel=f"${sp.latex(model.parameters[0])}$", ylabel=ylabel, xlim=(0, 1), title=title)


def extinction(ax: Axes | None = None, *, k: Any = None, i: Any = None, rule: Any = None) -> Axes:
    """The chance of extinction, in the limit or by iteration i (the paper's Figure 5)."""
    models, points = models_for(rule, k, "2..5"), tuple(sp.Rational(n, 120) for n in range(121))

    def value(at: Model) -> Any:
        try:
            return at.extinction(given(i, sp.oo), digits=6)
        except NotAvailable:
            if any(value in (0, 1) for _, value in request_of(at).values):  # the rule degenerates at an end
                return np.nan
            raise

    curves = [_curve(model, points, value) for model in models]
    ax = axes(ax)
    for n, (model, values) in enumerate(zip(models, curves)):
        ax.plot(np.array(points, float), values, label=caption(model) or "the rule", **line(n))
    _against_parameter(
        ax,
        models[0],
        r"$\lim\; P(X_i = 0)$" if i is None else f"$P(X_{{{sp.latex(request_of(models[0], i=i).i)}}} = 0)$",
    )
    legend(ax)
    return ax


def standard_deviation(ax: Axes | None = None, *, k: Any = None, i: Any = None, rule: Any = None) -> Axes:
    """The standard deviation of X_i, with its maximum marked (the paper's Figure 6)."""
    model, iterations = model_for(rule, k), whole_number(given(i, 10), "i", 1)
    points = _points(iterations)
    values = np.sqrt(_variances(model, iterations, points))
    ax = axes(ax)
    ax.plot(np.array(points, float), values, **line(0))
    try:
        peak = float(model.variance_maximum(iterations, digits=6))
    except NotAvailable:
        pass
    else:
        ax.axvline(peak, color=COLOURS[1], linestyle=":", label=f"$p_m = {peak:.6g}$")
        legend(ax)
    _against_parameter(ax, model, r"standard deviation of $X_i$", caption(model, iterations))
    return ax


def _iterations(value: Any, default: int) -> list[int]:
    """One number means all up to it, or ten of them."""
    values = whole_numbers(given(value, default), "i", 1)
    return values if len(values) > 1 else sorted({max(1, round(values[0] * n / 10)) for n in range(1, 11)})


def entropy(ax: Axes | None = None, *, k: Any = None, i: Any = None, rule: Any = None) -> Axes:
    """H_i for several i (the paper's Figure 7a)."""
    model, iterations = model_for(rule, k), _iterations(i, 10)
    points, ax = _points(max(iterations)), axes(ax)
    for n, colour in zip(iterations, shades(len(iterations))):
        ax.plot(np.array(points, float), _entropies(model, n, points), color=colour, label=f"$i = {n}$")
    _against_parameter(ax, model, "entropy $H_i$ (bits)", caption(model))
    legend(ax, outside=True)
    return ax


def entropy_increment(ax: Axes | None = None, *, k: Any = None, i: Any = None, rule: Any = None) -> Axes:
    """h_i = H_{i+1} - H_i for several i (the paper's Figure 7b)."""
    model, iterations = model_for(rule, k), _iterations(i, 9)
    points, ax = _points(max(iterations) + 1), axes(ax)
    ax.axhline(0, color="0.6", linewidth=0.7)
    for n, colour in zip(iterations, shades(len(iterations))):
        change = _entropies(model, n + 1, points) - _entropies(model, n, points)
        ax.plot(np.array(points, float), change, color=colour, label=f"$i = {n}$")
    _against_parameter(ax, model, "$h_i = H_{i+1} - H_i$ (bits)", caption(model))
    legend(ax, outside=True)
    return ax


def entropy_variance(
    ax: Axes | None = None, *, k: Any = None, i: Any = None, rule: Any = None, log: bool = False
) -> Axes:
    """Entropy against variance as p runs from 0 to 1, with the turning points (the paper's Figure 8)."""
    model, iterations = model_for(rule, k), _iterations(i, 10)
    points, ax, turning = _points(max(iterations)), axes(ax), []
    for n, colour in zip(iterations, shades(len(iterations))):
        ax.plot(_variances(model, n, points), _entropies(model, n, points), color=colour, label=f"$i = {n}$")
        try:
            at = (_turning_point(model, n),)
        except NotAvailable:
            continue
        turning.append((_variances(model, n, at)[0], _entropies(model, n, at)[0]))
    if turning:
        ax.plot(*zip(*turning), "o--", color="black", markersize=4, linewidth=0.9, label="$p_r$")
    if log:
        ax.set_xscale("log", nonpositive="mask")
    scale = " (logarithmic)" * log
    ax.set(xlabel="variance of $X_i$" + scale, ylabel="entropy $H_i$ (bits)", title=caption(model))
    ax.set_xlim(left=0.05 if log else 0)
    legend(ax, outside=True)
    return ax


def fit(ax: Axes | None = None, *, k: Any = None, i: Any = None, rule: Any = None) -> Axes:
    """The variance maxima and their fitted curve, scaled by 2i so that the differences show."""
    if not request_of(as_model(rule)).family.percolation:
        raise NotAvailable("the fitted curve is for the paper's rule; leave out --rule")
    iterations = whole_numbers(given(i, "1..100"), "i", 1)
    iterations = iterations if len(iterations) > 1 else whole_numbers(f"1..{iterations[0]}", "i", 1)
    smooth, ax = np.geomspace(min(iterations), max(iterations), 200), axes(ax)
    for n, model in enumerate(models_for(rule, k, "2,3,10")):
        result = functions.fit(request_of(model).family.productions[0].draws, iterations, digits=6)
        gaps = [2 * x * (1 - float(model.variance_maximum(x, digits=12))) for x in iterations]
        ax.plot(
            iterations,
            gaps,
            "os^vD"[n % 5],
            color=line(n)["color"],
            markersize=3,
            label=f"{caption(model)}, maxima",
        )
        curve = [2 * x * (1 - fitted_curve(x, float(result.alpha), float(result.beta))) for x in smooth]
        ax.plot(smooth, curve, linewidth=1, label=f"{caption(model)}, fit", **line(n))
    ax.axhline(1, color="0.6", linewidth=0.7)
    ax.set(xscale="log", xlabel="iteration $i$", ylabel="$2i\\,(1 - p_m)$")
    legend(ax, outside=True)
    return ax
