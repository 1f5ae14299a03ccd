"""Quantities against the rule's parameter."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import SupportsFloat, TypeAlias

import numpy as np
import sympy as sp
from flint import ctx
from matplotlib.axes import Axes

from exactsub.catalogue.registry import ENTROPY
from exactsub.kernels.least_squares import fitted_curve
from exactsub.models import functions
from exactsub.models.model import Model, RuleOrModel, as_model, request_of
from exactsub.notation.numbers import Approximation
from exactsub.notation.reading.arguments import Number, Numbers, whole_number
from exactsub.plots.style import (
    COLOURS,
    Floats,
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
from exactsub.quantities.entropy import entropy_ball, entropy_steps
from exactsub.rules.ranges import Kind
from exactsub.support.errors import InvalidInput, NotAvailable, RuleError
from exactsub.support.forks import shared_map
from exactsub.support.keywords import checks_keywords
from exactsub.support.limits import expecting_steps
from exactsub.support.progress import track

Points: TypeAlias = tuple[sp.Rational, ...]  # values of the parameter

_GRID = 10**6  # points are multiples of its reciprocal
_EVEN_STEPS = 80
_STEPS_IN_POWER = 50
_EXTINCTION_STEPS = 120
_CRITICAL_VALUES_SHOWN = 4
_CURVES_IN_FAMILY = 10
_BITS = 20  # of an entropy that is drawn
_POINTS_PER_ESTIMATE = 16
_ITERATIONS_FOR_ALL_CORES = 20  # below, a whole curve takes less than half a second
_MARKERS = "os^vD"


def _parameter(model: Model) -> str:
    if len(model.parameters) != 1:
        raise InvalidInput(
            "this figure varies one parameter; leave exactly one symbolic, and fix others with --set"
        )
    return model.parameters[0].name


def _points(iterations: int) -> Points:
    """Evenly spaced, and again evenly in p^i and ever closer to 1, where large i puts all the change."""
    root = 1 / float(f"{max(iterations, 1):.2g}")  # rounded, so that i and i + 1 share their values
    even = set(range(0, _GRID + 1, _GRID // _EVEN_STEPS))
    even_in_power = {round(_GRID * (n / _STEPS_IN_POWER) ** root) for n in range(_STEPS_IN_POWER)}
    near_one = {_GRID - round(10 ** (n / 5)) for n in range(20)}  # five to a decade, over four decades
    return tuple(sp.Rational(n, _GRID) for n in sorted(even | even_in_power | near_one))


def _curve(
    model: Model, points: Points, value: Callable[[Model], SupportsFloat], *, on_all_cores: bool = False
) -> Floats:
    name = _parameter(model)

    def at(point: sp.Rational) -> float:
        try:
            return float(value(model.subs(**{name: point})))
        except RuleError:  # a probability is negative here
            return np.nan

    if on_all_cores:
        values = shared_map(at, points, "drawing")
    else:
        values = list(map(at, track(points, "drawing", len(points))))
    if np.isinf(values).any():
        raise NotAvailable("the values are too large to draw; choose a smaller i")
    return np.array(values)


@lru_cache(maxsize=256)
def _entropies(model: Model, iterations: int, points: Points) -> Floats:
    ENTROPY.check(request_of(model))

    def height(at: Model) -> SupportsFloat:
        return entropy_ball(request_of(at).rule, iterations, _BITS)

    with ctx.workprec(64):
        return _curve(model, points, height, on_all_cores=iterations >= _ITERATIONS_FOR_ALL_CORES)


def _expecting_entropies(model: Model, iterations: list[int], points: Points) -> AbstractContextManager[None]:
    """One estimate for all the curves, from a few of their points."""
    ENTROPY.check(request_of(model))
    some = points[::_POINTS_PER_ESTIMATE]
    steps = _curve(
        model, some, lambda at: sum(entropy_steps(request_of(at).rule, n, _BITS) for n in iterations)
    )
    total = _POINTS_PER_ESTIMATE * float(np.nansum(steps))
    return expecting_steps(
        total, f"{len(iterations)} curves of the entropy", "name fewer values of i, or smaller"
    )


@lru_cache(maxsize=256)
def _variances(model: Model, iterations: int, points: Points) -> Floats:
    return _curve(model, points, lambda at: at.variance(iterations, digits=8))


@lru_cache(maxsize=256)
def _turning_point(model: Model, iterations: int) -> sp.Rational:
    point = model.turning_point(iterations, digits=6)
    assert isinstance(point, Approximation)
    return sp.Rational(point.decimal)


def _end(model: Model) -> int:
    """Of the parameter's axis. One that has no end is drawn to a few times its critical value."""
    _parameter(model)
    if request_of(model).rule.ranges.kind(model.parameters[0]) is Kind.PROBABILITY:
        return 1
    try:
        return math.ceil(_CRITICAL_VALUES_SHOWN * float(model.critical_probability()))
    except NotAvailable:
        return _CRITICAL_VALUES_SHOWN


def _against_parameter(ax: Axes, model: Model, ylabel: str, title: str = "") -> None:
    ax.set(xlabel=f"${sp.latex(model.parameters[0])}$", ylabel=ylabel, xlim=(0, _end(model)), title=title)


def _extinction_chance(model: Model, iterations: Number) -> SupportsFloat:
    try:
        return model.extinction(iterations, digits=6)
    except NotAvailable:
        if any(value in (0, 1) for _, value in request_of(model).values):  # the rule degenerates at an end
            return np.nan
        raise


@checks_keywords
def extinction(
    ax: Axes | None = None, *, k: Numbers | None = None, i: Number | None = None, rule: RuleOrModel = None
) -> Axes:
    """The chance of extinction against the parameter, with a curve for each k (the paper's Figure 5).

    - `ax`: the Axes to draw on; by default a new figure's.
    - `k`: one number of draws or several, as a list or as text; by default "2..5", if the rule has a k.
    - `i`: draw P(X_i = 0) at this iteration; by default its limit.
    - `rule`: a model, or anything that `Substitution` takes; by default the paper's rule.
      Apart from k, it must leave exactly one parameter symbolic.

    >>> import exactsub as es
    >>> from matplotlib.figure import Figure
    >>> ax = es.plots.extinction(Figure().add_subplot(), k="2,3", i=1)
    >>> [line.get_label() for line in ax.lines]
    ['$k = 2$', '$k = 3$']
    >>> ax.lines[0].get_xydata()[60].tolist()  # (1 - p)^2 at p = 1/2
    [0.5, 0.25]
    """
    models = models_for(rule, k, "2..5")
    points = tuple(sp.Rational(n * _end(models[0]), _EXTINCTION_STEPS) for n in range(_EXTINCTION_STEPS + 1))
    iterations = given(i, sp.oo)
    curves = [_curve(model, points, lambda at: _extinction_chance(at, iterations)) for model in models]
    ax = axes(ax)
    for n, (model, values) in enumerate(zip(models, curves)):
        ax.plot(np.array(points, float), values, label=caption(model) or "the rule", **line(n))
    if i is None:
        ylabel = r"$\lim\; P(X_i = 0)$"
    else:
        subscript = sp.latex(request_of(models[0], i=i).i)
        ylabel = f"$P(X_{{{subscript}}} = 0)$"
    _against_parameter(ax, models[0], ylabel)
    legend(ax)
    return ax


@checks_keywords
def standard_deviation(
    ax: Axes | None = None, *, k: Number | None = None, i: Number | None = None, rule: RuleOrModel = None
) -> Axes:
    """The standard deviation of X_i against the parameter, with its maximum marked (the paper's Figure 6).

    - `ax`: the Axes to draw on; by default a new figure's.
    - `k`: the number of draws that replace a letter; by default 2.
    - `i`: the iteration; by default 10.
    - `rule`: a model, or anything that `Substitution` takes; by default the paper's rule.
      Apart from k, it must leave exactly one parameter symbolic.

    >>> import exactsub as es
    >>> from matplotlib.figure import Figure
    >>> ax = es.plots.standard_deviation(Figure().add_subplot(), i=1)
    >>> ax.get_legend_handles_labels()[1]  # the variance is 2p(1 - p)
    ['$p_m = 0.5$']
    """
    model = model_for(rule, k)
    iterations = whole_number(given(i, 10), "i", 1)
    points = tuple(point * _end(model) for point in _points(iterations))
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


def _iterations(value: Numbers | None, default: int) -> list[int]:
    """One number means all up to it, or ten of them."""
    values = whole_numbers(given(value, default), "i", 1)
    if len(values) > 1:
        return values
    spaced = (round(values[0] * n / _CURVES_IN_FAMILY) for n in range(1, _CURVES_IN_FAMILY + 1))
    return sorted({max(1, n) for n in spaced})


@checks_keywords
def entropy(
    ax: Axes | None = None, *, k: Number | None = None, i: Numbers | None = None, rule: RuleOrModel = None
) -> Axes:
    """The entropy H_i in bits against the parameter, with a curve for each i (the paper's Figure 7a).

    - `ax`: the Axes to draw on; by default a new figure's.
    - `k`: the number of draws that replace a letter; by default 2.
    - `i`: several iterations, as a list or as text such as "2..6"; or one, for ten evenly spaced up to it
      (all of them, if there are fewer). By default 10.
    - `rule`: a model, or anything that `Substitution` takes; by default the paper's rule.
      Apart from k, it must leave exactly one parameter symbolic.

    >>> import exactsub as es
    >>> from matplotlib.figure import Figure
    >>> ax = es.plots.entropy(Figure().add_subplot(), i=2)
    >>> [line.get_label() for line in ax.lines]
    ['$i = 1$', '$i = 2$']
    >>> round(float(max(ax.lines[0].get_ydata())), 4)  # H_1 is 2p(1 - p) at k = 2
    0.5
    """
    model = model_for(rule, k)
    iterations = _iterations(i, 10)
    points = _points(max(iterations))
    ax = axes(ax)
    with _expecting_entropies(model, iterations, points):
        curves = [_entropies(model, n, points) for n in iterations]
    for n, values, colour in zip(iterations, curves, shades(len(iterations))):
        ax.plot(np.array(points, float), values, color=colour, label=f"$i = {n}$")
    _against_parameter(ax, model, "entropy $H_i$ (bits)", caption(model))
    legend(ax, outside=True)
    return ax


@checks_keywords
def entropy_increment(
    ax: Axes | None = None, *, k: Number | None = None, i: Numbers | None = None, rule: RuleOrModel = None
) -> Axes:
    """h_i = H_{i+1} - H_i against the parameter, with a curve for each i (the paper's Figure 7b).

    - `ax`: the Axes to draw on; by default a new figure's.
    - `k`: the number of draws that replace a letter; by default 2.
    - `i`: several iterations, as a list or as text such as "2..6"; or one, for ten evenly spaced up to it
      (all of them, if there are fewer). By default 9.
    - `rule`: a model, or anything that `Substitution` takes; by default the paper's rule.
      Apart from k, it must leave exactly one parameter symbolic.

    >>> import exactsub as es
    >>> from matplotlib.figure import Figure
    >>> ax = es.plots.entropy_increment(Figure().add_subplot(), i=1)
    >>> change = ax.lines[-1].get_ydata()
    >>> bool(min(change) < 0 < max(change))  # for small p the entropy falls
    True
    """
    model = model_for(rule, k)
    iterations = _iterations(i, 9)
    points = _points(max(iterations) + 1)
    ax = axes(ax)
    ax.axhline(0, color="0.6", linewidth=0.7)
    with _expecting_entropies(model, sorted({*iterations, *(n + 1 for n in iterations)}), points):
        changes = [_entropies(model, n + 1, points) - _entropies(model, n, points) for n in iterations]
    for n, change, colour in zip(iterations, changes, shades(len(iterations))):
        ax.plot(np.array(points, float), change, color=colour, label=f"$i = {n}$")
    _against_parameter(ax, model, "$h_i = H_{i+1} - H_i$ (bits)", caption(model))
    legend(ax, outside=True)
    return ax


@checks_keywords
def entropy_variance(
    ax: Axes | None = None,
    *,
    k: Number | None = None,
    i: Numbers | None = None,
    rule: RuleOrModel = None,
    log: bool = False,
) -> Axes:
    """Entropy against variance as p runs from 0 to 1, with a curve for each i (the paper's Figure 8).

    A dashed line joins the curves' turning points p_r.

    - `ax`: the Axes to draw on; by default a new figure's.
    - `k`: the number of draws that replace a letter; by default 2.
    - `i`: several iterations, as a list or as text such as "2..6"; or one, for ten evenly spaced up to it
      (all of them, if there are fewer). By default 10.
    - `rule`: a model, or anything that `Substitution` takes; by default the paper's rule.
      Apart from k, it must leave exactly one parameter symbolic.
    - `log`: whether the variance has a logarithmic scale; by default it is linear.

    >>> import exactsub as es
    >>> from matplotlib.figure import Figure
    >>> ax = es.plots.entropy_variance(Figure().add_subplot(), i="2,3", log=True)
    >>> ax.get_xscale(), ax.get_legend_handles_labels()[1]
    ('log', ['$i = 2$', '$i = 3$', '$p_r$'])
    """
    model = model_for(rule, k)
    iterations = _iterations(i, 10)
    points = _points(max(iterations))
    ax = axes(ax)
    with _expecting_entropies(model, iterations, points):
        curves = [(_variances(model, n, points), _entropies(model, n, points)) for n in iterations]
    turning = []
    for n, curve, colour in zip(iterations, curves, shades(len(iterations))):
        ax.plot(*curve, color=colour, label=f"$i = {n}$")
        try:
            at = (_turning_point(model, n),)
        except NotAvailable:
            continue
        turning.append((_variances(model, n, at)[0], _entropies(model, n, at)[0]))
    if turning:
        ax.plot(*zip(*turning), "o--", color="black", markersize=4, linewidth=0.9, label="$p_r$")
    if log:
        ax.set_xscale("log", nonpositive="mask")
    scale = " (logarithmic)" if log else ""
    ax.set(xlabel="variance of $X_i$" + scale, ylabel="entropy $H_i$ (bits)", title=caption(model))
    ax.set_xlim(left=0.05 if log else 0)
    legend(ax, outside=True)
    return ax


@checks_keywords
def fit(
    ax: Axes | None = None, *, k: Numbers | None = None, i: Numbers | None = None, rule: RuleOrModel = None
) -> Axes:
    """The variance maxima p_m against i, and the curve that `exactsub.fit` puts through them.

    Both are drawn as 2i(1 - p_m), so that the differences show.

    - `ax`: the Axes to draw on; by default a new figure's.
    - `k`: one number of draws or several, as a list or as text; by default "2,3,10".
    - `i`: the iterations to fit, as a list or as text; or one, for all up to it. By default "1..100".
    - `rule`: a `Percolation` model to take k from; by default none. Other rules have no fitted curve.

    >>> import exactsub as es
    >>> from matplotlib.figure import Figure
    >>> ax = es.plots.fit(Figure().add_subplot(), k=2, i=4)
    >>> ax.get_legend_handles_labels()[1]
    ['$k = 2$, maxima', '$k = 2$, fit']
    >>> ax.lines[0].get_xydata()[0].tolist()  # p_m is 1/2 at i = 1
    [1.0, 1.0]
    """
    if not request_of(as_model(rule)).family.percolation:
        raise NotAvailable("the fitted curve is for the paper's rule; leave out --rule")
    iterations = whole_numbers(given(i, "1..100"), "i", 1)
    if len(iterations) == 1:
        iterations = whole_numbers(f"1..{iterations[0]}", "i", 1)
    smooth = np.geomspace(min(iterations), max(iterations), 200)
    ax = axes(ax)
    for n, model in enumerate(models_for(rule, k, "2,3,10")):
        result = functions.fit(request_of(model).family.productions[0].draws, iterations, digits=6)
        maxima = [2 * x * (1 - float(model.variance_maximum(x, digits=12))) for x in iterations]
        curve = [2 * x * (1 - fitted_curve(x, float(result.alpha), float(result.beta))) for x in smooth]
        style = line(n)
        marker = _MARKERS[n % len(_MARKERS)]
        ax.plot(
            iterations, maxima, marker, color=style["color"], markersize=3, label=f"{caption(model)}, maxima"
        )
        ax.plot(smooth, curve, linewidth=1, label=f"{caption(model)}, fit", **style)
    ax.axhline(1, color="0.6", linewidth=0.7)
    ax.set(xscale="log", xlabel="iteration $i$", ylabel="$2i\\,(1 - p_m)$")
    legend(ax, outside=True)
    return ax
