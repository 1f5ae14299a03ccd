"""The steps to what holds for large i: extinction, the entropy, the dimension and the variance maximum."""

from dataclasses import replace
from functools import partial

import sympy as sp

from exactsub.notation.field import factored
from exactsub.notation.root_nodes import LeastRoot
from exactsub.notation.symbols import Label, i, k, p, phi
from exactsub.prover.verdicts import Verdict
from exactsub.quantities.asymptotics import dominant_coefficient
from exactsub.steps.checks.count_chain import over_first_generation
from exactsub.steps.checks.least_root import is_least_root
from exactsub.steps.checks.outcomes import argued, cited, equal, resting_on
from exactsub.steps.checks.series import is_series_of_root
from exactsub.steps.scripts.deriver import Deriver

j = sp.Symbol("j")


def extinction(d: Deriver) -> None:
    rule = d.rule
    rule.require_length()
    value, equation = d.value("extinction", sp.oo), rule.offspring_function(phi) - phi
    d.start(
        equation,
        factored(equation),
        "the limit is the least root in the unit interval of",
        lambda stated: equal(stated, over_first_generation(rule, phi) - phi, rule, "against the law of X_1"),
    )
    limit = d.name(d.label("extinction", sp.oo), value, is_least_root(value, rule))
    d.start(limit, value, "the least root is")
    # A root that is only named cannot be put into the equation, but its own check shows that it solves it.
    check = partial(d.compare, limit) if value.has(LeastRoot, sp.CRootOf) else None
    d.start(rule.offspring_function(limit), limit, "it is indeed a fixed point", check)


def entropy(d: Deriver) -> None:
    value = d.value("entropy", sp.oo)
    assert d.rule.percolation
    length, chance = d.rule.percolation
    share = d.start(d.term("mean") / length**i, chance**i, "the frequency of ones has mean")

    def vanishes(stated: sp.Expr) -> Verdict:
        conclusion = equal(stated, sp.S.Zero, d.rule, "the value is the argument's conclusion")
        return conclusion and argued("Jensen's inequality, and the entropy's continuity", share, conclusion)

    d.start(
        d.label("entropy", sp.oo),
        value,
        "by concavity, the entropy is at most that of the mean frequency, which tends to 0 at fixed p",
        vanishes,
    )
    spread = (1 - chance) * chance**i * sp.Sum(chance**j / length ** (i - j), (j, 0, i - 1))
    d.start(d.term("variance") / length ** (2 * i), spread, "the frequency has variance")
    if length * chance != 1:
        d.then(
            (1 - chance) * chance**i * (chance**i - length**-i) / (length * chance - 1),
            "summing the geometric series",
        )


def dimension(d: Deriver) -> None:
    value, length, growth = d.value("dimension"), d.rule.support().constant_length(), d.term("mean", 1)
    formula = sp.log(growth) / sp.log(length)
    mean = d.written_out(growth)
    surviving = formula if mean.is_number else sp.Piecewise((formula, mean > 1))

    def agrees(stated: sp.Expr) -> Verdict:
        return d.compare(surviving, stated)

    d.start(
        d.label("dimension"),
        formula,
        "given survival, the standard theorem for fractal percolation gives",
        lambda stated: cited("the dimension theorem for fractal percolation", agrees(stated), agrees(value)),
    )
    d.then(value, "putting in the mean", agrees)


def variance_maximum_series(d: Deriver) -> None:
    name, order = "variance-maximum-series", 3 if d.request.m is None else d.request.m
    series = d.value(name, m=order)
    assert d.rule.percolation
    length = d.rule.percolation[0]
    free = Deriver(replace(d.request, values=()))  # the series is a value of p, so p stays symbolic
    c = dominant_coefficient().subs(k, length)
    leading = c * (length * p) ** (2 * i)
    split = free.start(
        free.term("variance"),
        leading * (1 - (length * p) ** -i),
        "near p = 1 the variance is a leading term V, times a factor that tends to 1",
    )
    slope = factored(2 * i / p + c.diff(p) / c)
    derivative = free.name(r"\partial_p \ln V", leading.diff(p) / leading, split, "the derivative of V")
    stationary = free.start(derivative, slope, "V is stationary at a zero of")
    quadratic = sp.expand(sp.numer(slope))
    solves = resting_on(is_series_of_root(series, quadratic, order, free.rule), stationary)
    root = free.name(d.label(name, m=order), series, solves)
    free.start(root, series, "solving for p, order by order")
    residual = quadratic.subs(p, series)
    free.start(
        free.name(r"Q(\tilde{p}_m)", residual, solves),
        factored(residual),
        "the numerator Q, which is of size i, is left with only",
    )

    def is_asymptotic(stated: sp.Expr) -> Verdict:
        same = free.compare(root, stated)
        return same and argued("the factor left out moves the maximum by less than any power", same)

    free.start(
        Label("p_m"),
        free.name(f"{root.name} + O(i^{{-{order + 1}}})", series),
        "the factor left out tends to 1 faster than any power of 1/i, so the true maximum is",
        is_asymptotic,
    )
    d.steps += free.steps
