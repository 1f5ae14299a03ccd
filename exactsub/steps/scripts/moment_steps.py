"""The steps to moments, runs, and whatever else obeys a linear recurrence in i."""

from dataclasses import replace

import sympy as sp

from exactsub.notation.symbols import i, p
from exactsub.prover.verdicts import Verdict
from exactsub.quantities.moments import MomentSystem
from exactsub.rules.rule import percolation
from exactsub.steps.checks.outcomes import argued, equal, resting_on
from exactsub.steps.scripts.deriver import Deriver

j = sp.Symbol("j")


def by_recurrence(d: Deriver, name: str) -> None:
    m = d.request.m
    sequence = d.sequence(name, m)
    for n in range(sequence.order):
        d.start(d.term(name, n, m), d.value(name, n, m), "directly from the rule")
    *earlier, last = (d.term(name, i + n, m) for n in range(sequence.order + 1))

    def holds(stated: sp.Expr) -> Verdict:
        constant = stated.xreplace(dict.fromkeys(earlier, sp.S.Zero))
        return sequence.obeys([stated.diff(label) for label in earlier], constant)

    d.start(
        last,
        sp.Add(*(weight * label for weight, label in zip(sequence.weights, earlier))),
        "the rule acts linearly on these expectations, which gives a recurrence",
        holds,
    )
    d.start(d.term(name, m=m), d.value(name, m=m), "solving it from the first values")
    d.finish(name, m)


def mean(d: Deriver) -> None:
    d.start(
        d.term("mean"),
        d.value("mean", 1) * d.term("mean", i - 1),
        "every counted letter has the same expected offspring",
    )
    d.then(d.value("mean"), "repeating, from one letter")
    d.finish("mean")


def moment(d: Deriver) -> None:
    order = d.request.order
    if order < 2:
        return mean(d) if order else by_recurrence(d, "moment")
    system = MomentSystem(d.rule, d.rule.letter, order)
    earlier = [d.term("mean", i - 1), *(d.term("moment", i - 1, n) for n in range(2, order + 1))]
    row = sp.Add(*(system.field.factored(c) * label for c, label in zip(system.matrix[-1], earlier)))
    d.start(d.term("moment", m=order), row, "conditioning on the iteration before")
    if order == 2:
        d.then(d.value("mean", 1) ** (2 * i) + _variance_as_sum(d), "unrolling the recurrence")
    d.then(d.value("moment", m=order), "summing the geometric series")
    d.finish("moment", order)


def _variance_as_sum(d: Deriver) -> sp.Expr:
    growth, spread = d.value("mean", 1), d.value("variance", 1)
    return spread * sp.Sum(growth ** (i - 1 + j), (j, 0, i - 1))


def variance(d: Deriver) -> None:
    growth, spread = d.value("mean", 1), d.value("variance", 1)
    d.start(d.term("variance"), d.term("moment", m=2) - d.term("mean") ** 2, "by definition")
    d.then(
        spread * d.term("mean", i - 1) + growth**2 * d.term("variance", i - 1),
        "conditioning on the iteration before",
    )
    d.then(_variance_as_sum(d), "unrolling the recurrence")
    d.then(d.value("variance"), "summing the geometric series")
    d.finish("variance")


def variance_derivative(d: Deriver) -> None:
    if not d.rule.percolation or d.rule.percolation[1] != p:
        return by_recurrence(d, "variance-derivative")
    length = d.rule.percolation[0]
    d.start(d.term("variance"), _variance_as_sum(d), "from the derivation of the variance")
    term = length ** (i + j) * p ** (i + j - 1) * ((i + j) - (i + j + 1) * p)
    d.start(d.term("variance-derivative"), sp.Sum(term, (j, 0, i - 1)), "differentiating term by term")
    middle = (length - 1) * sp.Sum((i + j) * length ** (j - 1) * p**j, (j, 1, i - 1))
    d.then(
        length**i * p ** (i - 1) * (i + middle - 2 * i * length ** (i - 1) * p**i), "collecting powers of p"
    )
    d.finish("variance-derivative")


def _quotient(d: Deriver, index: sp.Expr) -> sp.Expr:
    return d.term("variance", index) / d.term("mean", index)


def dispersion(d: Deriver) -> None:
    if d.rule.percolation and d.rule.percolation[1] == 0:
        return _dispersion_at_zero(d, d.rule.percolation[0])
    value, quotient, index = d.value("dispersion"), _quotient(d, i), d.request.i
    d.start(d.name(d.label("dispersion"), value, d.compare(quotient, value)), quotient, "by definition")
    d.then(value, "putting in the variance and the mean")
    if index == sp.oo:
        d.start(
            d.label("dispersion", index),
            d.value("dispersion", index),
            "in the limit",
            lambda stated: d.sequence("variance").limit(stated, d.sequence("mean")),
        )
    elif index != i:
        d.start(
            d.label("dispersion", index),
            d.value("dispersion", index),
            "at the given iteration",
            lambda stated: d.compare(_quotient(d, index), stated),
        )


def _dispersion_at_zero(d: Deriver, length: sp.Expr) -> None:
    nearby, index = Deriver(replace(d.request, family=percolation(length, p), values=())), d.request.i
    general = nearby.value("dispersion", index)
    premise = nearby.compare(_quotient(nearby, index), general)

    def is_limit(stated: sp.Expr) -> Verdict:
        at_zero = equal(stated, general.subs(p, 0), d.rule, "the form for p > 0, at p = 0")
        return resting_on(at_zero, premise) and argued("that form is continuous at p = 0", at_zero, premise)

    reason = "the quotient is 0/0, and stands for its limit as p tends to 0"
    d.start(d.label("dispersion", index), d.value("dispersion", index), reason, is_limit)


def runs(d: Deriver) -> None:
    if not d.rule.percolation or d.rule.percolation[1] == 0:
        return by_recurrence(d, "runs")
    length, chance = d.rule.percolation
    merged = (length - 1) * chance ** (2 * i)
    d.start(
        d.term("runs"),
        length * chance * d.term("runs", i - 1) - merged,
        "two neighbouring blocks merge a run when both touching digits are ones",
    )
    d.then(
        (length * chance) ** i - sp.Sum((length * chance) ** (i - j) * merged.subs(i, j), (j, 1, i)),
        "unrolling the recurrence",
    )
    d.then(d.value("runs"), "summing the geometric series")
    d.finish("runs")
