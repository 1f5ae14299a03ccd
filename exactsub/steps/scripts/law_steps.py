"""The steps to what is exact at one iteration: the law, the chance of extinction, and the entropy."""

import sympy as sp

from exactsub.notation.field import factored
from exactsub.notation.symbols import Label, phi
from exactsub.quantities.entropy import binary_entropy
from exactsub.steps.checks.count_chain import CountChain, over_first_generation
from exactsub.steps.checks.outcomes import all_of, equal, resting_on
from exactsub.steps.scripts.deriver import Deriver
from exactsub.support.errors import NotAvailable

_MAX_ENTRIES = 33  # a derivation is for reading
_MAX_EXTINCTION_STEPS = 6
_CHAIN = "the matrix chain"


def _readable_iterations(d: Deriver) -> int:
    if d.rule.greatest_count(d.request.n) >= _MAX_ENTRIES:
        raise NotAvailable(f"steps are written out for up to {_MAX_ENTRIES} counts; choose a smaller i")
    return d.request.n


def _checked(d: Deriver, label: str | Label, value: sp.Basic, truth: sp.Basic, route: str) -> Label:
    return d.name(label, value, equal(value, truth, d.rule, f"against {route}"))


def distribution(d: Deriver) -> None:
    iterations, chain = _readable_iterations(d), CountChain(d.rule)
    earlier: Label | None = None
    for n in range(1, max(iterations, 1) + 1):
        matrix, convolved = sp.ImmutableMatrix(d.value("matrix", n)), chain.matrix(n)
        name = rf"M_{{{matrix.rows} \times {matrix.cols}}}"
        d.start(
            d.name(name, convolved, route="the convolution of the pieces' laws"),
            matrix,
            "each column is the law of the offspring of that many letters",
        )
        law, truth = (sp.ImmutableMatrix(list(x)) for x in (d.value("distribution", n), chain.law(n)))
        left = _checked(d, rf"\mathbf{{P}}(X_{n})", law, truth, _CHAIN)
        product = d.name(rf"{name}\, {earlier.name}" if earlier else name + " ", truth, route=_CHAIN)
        d.start(left, product, "by total probability")
        if earlier:
            d.then(law.applyfunc(factored), "multiplying out")
        earlier = left


def extinction(d: Deriver) -> None:
    if not 1 <= d.request.n <= _MAX_EXTINCTION_STEPS:
        raise NotAvailable(
            f"these steps are written out for i from 1 to {_MAX_EXTINCTION_STEPS}, and for -i oo"
        )
    rule, chain = d.rule, CountChain(d.rule)
    method = "induction on i, summing over the law of the first generation"
    one_step = equal(rule.offspring_function(phi), over_first_generation(rule, phi), rule, method)
    before = d.name(d.label("extinction", 0), sp.S.Zero, route="the start, which holds the letter")
    premises = [one_step]
    for n in range(1, d.request.n + 1):
        value, image = d.value("extinction", n), rule.offspring_function(before)
        if not rule.length_symbols and max(map(rule.greatest_count, (1, n - 1))) < _MAX_ENTRIES:
            check = equal(value, chain.absence(n), rule, f"against {_CHAIN}")
        else:
            check = resting_on(equal(value, d.written_out(image), rule, method), *premises)
        label = d.name(d.label("extinction", n), value, check)
        d.start(label, image, "every line of descent must end, independently")
        d.then(value, "putting in the value before")
        before, premises = label, [all_of(one_step, check)]


def entropy(d: Deriver) -> None:
    n, length = _readable_iterations(d), d.rule.fixed_length(d.request.n)
    if length is None or len(d.rule.occurring()) != 2:
        raise NotAvailable("these steps need two letters and a word of fixed length; leave out --steps")
    law, weighted, bits = dict(enumerate(CountChain(d.rule).law(n))), [], []
    for x in range(1, length):
        chance = d.name(d.label("probability", n, x=x), law.get(x, sp.S.Zero), route=_CHAIN)
        d.start(chance, d.value("probability", n, x=x), "from the generating function")
        weighted.append(
            chance * sp.expand(sp.expand_log(binary_entropy(sp.Rational(x, length)), factor=True))
        )
        information = sum(count * sp.log(sp.Rational(length, count)) for count in (x, length - x))
        bits.append(law.get(x, sp.S.Zero) * information / (length * sp.log(2)))
    d.start(
        d.name(d.label("entropy", n), sp.Add(*bits), route=f"the definition, summed over {_CHAIN}"),
        sp.Add(*weighted),
        "weighting the entropy of each frequency by its chance",
    )
    d.then(d.value("entropy", n), "collecting one group for each logarithm")
