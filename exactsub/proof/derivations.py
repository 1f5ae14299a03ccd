"""The steps that lead to each result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import factored
from exactsub.notation.symbols import Label, i, k, p, phi
from exactsub.proof.steps import Derivation, Writer
from exactsub.quantities.asymptotics import dominant_coefficient
from exactsub.quantities.catalogue import QUANTITIES, Quantity, lookup
from exactsub.quantities.entropy import binary_entropy
from exactsub.quantities.matrices import columns_by_powers
from exactsub.quantities.moments import MomentSystem
from exactsub.quantities.request import Request
from exactsub.support.errors import InvalidInput, NotAvailable

j = sp.Symbol("j")
_MAX_ENTRIES = 33  # a derivation is for reading


class _Deriver(Writer):
    def __init__(self, request: Request) -> None:
        super().__init__(request.rule)
        self.request = request

    def value(self, name: str, index: Any = i, **changes: Any) -> Any:
        quantity = lookup(name)
        kept: dict[str, Any] = {
            "x": None,
            "m": None,
            "other": self.request.other if "o" in quantity.takes else None,
        }
        return quantity.evaluate(replace(self.request, i=sp.sympify(index, strict=True), **(kept | changes)))

    def named(self, name: str, index: Any = i, **changes: Any) -> Label:
        label = lookup(name).label(replace(self.request, **changes), i=sp.sympify(index, strict=True))
        return self.name(label, self.value(name, index, **changes))

    def finish(self, name: str, **changes: Any) -> None:
        """From the closed form to the iteration that was asked for."""
        if self.request.i != i:
            self.start(
                self.named(name, self.request.i, **changes),
                self.value(name, self.request.i, **changes),
                "at the given iteration",
            )

    def require_readable(self) -> int:
        if self.rule.greatest_count(self.request.n) >= _MAX_ENTRIES:
            raise NotAvailable(f"steps are written out for up to {_MAX_ENTRIES} counts; choose a smaller i")
        return self.request.n


def _by_recurrence(d: _Deriver, quantity: Quantity) -> None:
    assert quantity.sequence is not None
    sequence, order = quantity.sequence(d.request), {"m": d.request.m}
    coefficients = RationalFunction(sequence.transform.den).coefficients(0)
    degree = max(coefficients)
    for n in range(degree):
        d.start(
            d.named(quantity.name, n, **order),
            sequence.field.factored(sequence.terms[n]),
            "directly from the rule",
        )
    earlier = (
        sequence.field.factored(-c / coefficients[degree]) * d.named(quantity.name, i + n, **order)
        for n, c in coefficients.items()
        if n < degree
    )
    d.start(
        d.named(quantity.name, i + degree, **order),
        sp.Add(*earlier),
        "the rule acts linearly on these expectations, which gives a recurrence",
    )
    d.start(
        d.named(quantity.name, **order), d.value(quantity.name, **order), "solving it from the first values"
    )
    d.finish(quantity.name, **order)


def _mean(d: _Deriver) -> None:
    d.start(
        d.named("mean"),
        d.value("mean", 1) * d.named("mean", i - 1),
        "every counted letter has the same expected offspring",
    )
    d.then(d.value("mean"), "repeating, from one letter")
    d.finish("mean")


def _moment(d: _Deriver) -> None:
    order = d.request.order
    if order < 2:
        return _mean(d) if order else _by_recurrence(d, lookup("moment"))
    system = MomentSystem(d.rule, d.rule.letter, order)
    earlier = [d.named("mean", i - 1), *(d.named("moment", i - 1, m=n) for n in range(2, order + 1))]
    row = sp.Add(*(system.field.factored(c) * label for c, label in zip(system.matrix[-1], earlier)))
    d.start(d.named("moment", m=order), row, "conditioning on the iteration before")
    if order == 2:
        d.then(d.value("mean", 1) ** (2 * i) + _variance_as_sum(d), "unrolling the recurrence")
    d.then(d.value("moment", m=order), "summing the geometric series")
    d.finish("moment", m=order)


def _variance_as_sum(d: _Deriver) -> sp.Expr:
    mean, spread = d.value("mean", 1), d.value("variance", 1)
    return spread * sp.Sum(mean ** (i - 1 + j), (j, 0, i - 1))


def _variance(d: _Deriver) -> None:
    mean, spread = d.value("mean", 1), d.value("variance", 1)
    d.start(d.named("variance"), d.named("moment", m=2) - d.named("mean") ** 2, "by definition")
    d.then(
        spread * d.named("mean", i - 1) + mean**2 * d.named("variance", i - 1),
        "conditioning on the iteration before",
    )
    d.then(_variance_as_sum(d), "unrolling the recurrence")
    d.then(d.value("variance"), "summing the geometric series")
    d.finish("variance")


def _variance_derivative(d: _Deriver) -> None:
    if not d.rule.percolation or d.rule.percolation[1] != p:
        return _by_recurrence(d, lookup("variance-derivative"))
    length = d.rule.percolation[0]
    d.start(d.named("variance"), _variance_as_sum(d), "from the derivation of the variance")
    term = length ** (i + j) * p ** (i + j - 1) * ((i + j) - (i + j + 1) * p)
    d.start(d.named("variance-derivative"), sp.Sum(term, (j, 0, i - 1)), "differentiating term by term")
    middle = (length - 1) * sp.Sum((i + j) * length ** (j - 1) * p**j, (j, 1, i - 1))
    d.then(
        length**i * p ** (i - 1) * (i + middle - 2 * i * length ** (i - 1) * p**i),
        "collecting powers of p, whose coefficients change sign once",
    )
    d.finish("variance-derivative")


def _dispersion(d: _Deriver) -> None:
    d.start(d.named("dispersion"), d.named("variance") / d.named("mean"), "by definition")
    d.then(d.value("dispersion"), "putting in the variance and the mean")
    d.finish("dispersion")


def _chain(d: _Deriver) -> None:
    earlier, column = "", sp.Matrix([1])
    for n in range(1, max(d.require_readable(), 1) + 1):
        matrix = d.value("matrix", n)
        name = rf"M_{{{matrix.rows} \times {matrix.cols}}}"
        expanded = columns_by_powers(d.rule, [1] if n == 1 else range(matrix.cols), matrix.rows - 1)
        d.start(
            d.name(name, expanded), matrix, "each column is the law of the offspring of that many letters"
        )
        law = list(d.value("distribution", n))
        left = d.name(rf"\mathbf{{P}}(X_{n})", law)
        d.start(
            left,
            d.name(rf"{name}\, {earlier}" if earlier else name + " ", matrix * column),
            "by total probability",
        )
        if n > 1:
            d.then([factored(entry) for entry in law], "multiplying out")
        earlier, column = left.name, sp.Matrix(law)


def _extinction(d: _Deriver) -> None:
    if d.request.i != sp.oo:
        for n in range(1, d.request.n + 1) if d.request.n <= 6 else ():
            d.start(
                d.named("extinction", n),
                d.rule.offspring_function(d.named("extinction", n - 1)),
                "every line of descent must end, independently",
            )
            d.then(d.value("extinction", n), "putting in the value before")
        if not d.steps:
            raise NotAvailable("these steps are written out for i from 1 to 6, and for -i oo")
        return
    d.rule.require_length()
    limit = d.named("extinction", sp.oo)
    d.start(
        d.rule.offspring_function(phi) - phi,
        factored(d.rule.offspring_function(phi) - phi),
        "the limit is the least root in the unit interval of",
    )
    d.start(limit, d.value("extinction", sp.oo), "the least root is")
    d.start(d.rule.offspring_function(limit), limit, "it is indeed a fixed point")


def _entropy(d: _Deriver) -> None:
    if d.request.i == sp.oo:
        return _entropy_limit(d)
    n, length = d.require_readable(), d.rule.fixed_length(d.request.n)
    if length is None or len(d.rule.occurring()) != 2:
        raise NotAvailable("these steps need two letters and a word of fixed length; leave out --steps")
    counts = range(1, length)
    chances = {x: d.named("probability", n, x=sp.Integer(x)) for x in counts}
    weights = {
        x: sp.expand(sp.expand_log(binary_entropy(sp.Rational(x, length)), factor=True)) for x in counts
    }
    for x in counts:
        d.start(chances[x], d.meanings[chances[x]], "from the generating function")
    d.start(
        d.named("entropy", n),
        sp.Add(*(weights[x] * chances[x] for x in counts)),
        "weighting the entropy of each frequency by its chance",
    )
    d.then(d.value("entropy", n), "collecting one group for each logarithm")


def _entropy_limit(d: _Deriver) -> None:
    d.value("entropy", sp.oo)
    length, chance = d.rule.percolation  # type: ignore[misc]
    share = d.named("mean") / length**i
    d.start(
        share,
        chance**i,
        "by concavity, the entropy is at most that of the mean frequency, which tends to 0 at fixed p",
    )
    spread = (1 - chance) * chance**i * sp.Sum(chance**j / length ** (i - j), (j, 0, i - 1))
    d.start(d.named("variance") / length ** (2 * i), spread, "the frequency has variance")
    if length * chance != 1:
        d.then(
            (1 - chance) * chance**i * (chance**i - length**-i) / (length * chance - 1),
            "this tends to 0 as p tends to 1, so the bound is then attained",
        )


def _runs(d: _Deriver) -> None:
    if not d.rule.percolation:
        return _by_recurrence(d, lookup("runs"))
    length, chance = d.rule.percolation
    merged = (length - 1) * chance ** (2 * i)
    d.start(
        d.named("runs"),
        length * chance * d.named("runs", i - 1) - merged,
        "two neighbouring blocks merge a run when both touching digits are ones",
    )
    d.then(
        (length * chance) ** i - sp.Sum((length * chance) ** (i - j) * merged.subs(i, j), (j, 1, i)),
        "unrolling the recurrence",
    )
    d.then(d.value("runs"), "summing the geometric series")
    d.finish("runs")


def _dimension(d: _Deriver) -> None:
    value, length = d.value("dimension"), d.rule.constant_length()
    d.start(
        d.named("dimension"),
        sp.log(d.named("mean", 1)) / sp.log(length),
        "given survival, the standard theorem for fractal percolation gives",
    )
    d.start(d.named("dimension"), value, "putting in the mean")


def _series(d: _Deriver) -> None:
    order = 3 if d.request.m is None else d.request.m
    series = d.value("variance-maximum-series", m=order)
    length = d.rule.percolation[0]  # type: ignore[index]
    c = dominant_coefficient().subs(k, length)
    d.start(
        d.named("variance", values=()),
        c * (length * p) ** (2 * i) * (1 - (length * p) ** -i),
        "the last factor tends to 1 faster than any power of 1/i",
    )
    slope = 2 * i / p + factored(c.diff(p) / c)
    quadratic = sp.expand(sp.numer(factored(slope)))
    d.start(
        d.name(r"\partial_p \ln V", slope),
        factored(slope),
        "without it, the variance V is stationary at a zero of",
    )
    d.start(d.named("variance-maximum-series", m=order), series, "solving for p, order by order")
    d.start(
        d.name(r"Q(\tilde{p}_m)", quadratic.subs(p, series)),
        factored(quadratic.subs(p, series)),
        "the numerator Q, which is of size i, is left with only",
    )


_SINGLE_TYPE: dict[str, Callable[[_Deriver], None]] = {
    "matrix": _chain,
    "distribution": _chain,
    "extinction": _extinction,
    "mean": _mean,
    "moment": _moment,
    "variance": _variance,
    "variance-derivative": _variance_derivative,
    "dimension": _dimension,
}
_ANY_RULE = {
    "dispersion": _dispersion,
    "entropy": _entropy,
    "runs": _runs,
    "variance-maximum-series": _series,
}


def derive_steps(quantity: Quantity, request: Request) -> Derivation:
    if request.digits is not None:
        raise InvalidInput("steps are exact; leave out --digits")
    request.check_arguments(quantity.name, quantity.takes)
    deriver = _Deriver(request)
    script = _ANY_RULE.get(quantity.name) or request.rule.single_type and _SINGLE_TYPE.get(quantity.name)
    if script:
        script(deriver)
    elif quantity.sequence:
        _by_recurrence(deriver, quantity)
    else:
        names = [
            q.name
            for q in QUANTITIES.values()
            if q.sequence or q.name in _ANY_RULE or q.name in _SINGLE_TYPE and request.rule.single_type
        ]
        raise NotAvailable(
            f"{quantity.name} has no derivation in steps for this rule; these have: {', '.join(names)}"
        )
    return deriver.done()
