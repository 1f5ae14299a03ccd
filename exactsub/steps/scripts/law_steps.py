"""The steps to what is exact at one iteration: the law, the chance of extinction, and the entropy."""

import sympy as sp

from exactsub.catalogue.registry import DISTRIBUTION, ENTROPY, EXTINCTION, MATRIX, PROBABILITY
from exactsub.notation.field import factored
from exactsub.notation.symbols import Label
from exactsub.quantities.entropy import binary_entropy
from exactsub.rules.rule import Rule
from exactsub.steps.checks.count_chain import CountChain, over_first_generation
from exactsub.steps.checks.outcomes import all_of, equal, resting_on
from exactsub.steps.scripts.deriver import Deriver
from exactsub.support.errors import NotAvailable

_MAX_ENTRIES = 33  # a derivation is for reading
_MAX_EXTINCTION_STEPS = 6
_CHAIN = "the matrix chain"


def _readable_iterations(deriver: Deriver) -> int:
    if deriver.rule.greatest_count(deriver.request.n) >= _MAX_ENTRIES:
        raise NotAvailable(f"steps are written out for up to {_MAX_ENTRIES} counts; choose a smaller i")
    return deriver.request.n


def distribution(deriver: Deriver) -> None:
    iterations = _readable_iterations(deriver)
    chain = CountChain(deriver.rule)
    earlier: Label | None = None
    for n in range(1, max(iterations, 1) + 1):
        matrix = sp.ImmutableMatrix(deriver.value(MATRIX, n))
        name = rf"M_{{{matrix.rows} \times {matrix.cols}}}"
        deriver.start(
            deriver.name(name, chain.matrix(n), route="the convolution of the pieces' laws"),
            matrix,
            "each column is the law of the offspring of that many letters",
        )
        law = sp.ImmutableMatrix(list(deriver.value(DISTRIBUTION, n)))
        truth = sp.ImmutableMatrix(chain.law(n))
        label = deriver.name(
            rf"\mathbf{{P}}(X_{n})", law, equal(law, truth, deriver.rule, f"against {_CHAIN}")
        )
        # The space keeps the first product's label apart from that of its only matrix.
        product = f"{name} " if earlier is None else rf"{name}\, {earlier.name}"
        deriver.start(label, deriver.name(product, truth, route=_CHAIN), "by total probability")
        if earlier is not None:
            deriver.then(law.applyfunc(factored), "multiplying out")
        earlier = label


def _chain_is_small(rule: Rule, iterations: int) -> bool:
    """Whether the chain can give P(X_i = 0), which needs the laws of X_1 and X_(i-1)."""
    if rule.length_symbols:
        return False
    return max(rule.greatest_count(1), rule.greatest_count(iterations - 1)) < _MAX_ENTRIES


def extinction(deriver: Deriver) -> None:
    if not 1 <= deriver.request.n <= _MAX_EXTINCTION_STEPS:
        raise NotAvailable(
            f"these steps are written out for i from 1 to {_MAX_EXTINCTION_STEPS}, and for -i oo"
        )
    rule = deriver.rule
    chain = CountChain(rule)
    method = "induction on i, summing over the law of the first generation"
    phi = rule.extinction_variable
    one_step = equal(rule.offspring_function(phi), over_first_generation(rule, phi), rule, method)
    before = deriver.name(deriver.label(EXTINCTION, 0), sp.S.Zero, route="the start, which holds the letter")
    premises = [one_step]
    for n in range(1, deriver.request.n + 1):
        value = deriver.value(EXTINCTION, n)
        image = rule.offspring_function(before)
        if _chain_is_small(rule, n):
            check = equal(value, chain.absence(n), rule, f"against {_CHAIN}")
        else:
            check = resting_on(equal(value, deriver.written_out(image), rule, method), *premises)
        label = deriver.name(deriver.label(EXTINCTION, n), value, check)
        deriver.start(label, image, "every line of descent must end, independently")
        deriver.then(value, "putting in the value before")
        before = label
        premises = [all_of(one_step, check)]


def entropy(deriver: Deriver) -> None:
    n = _readable_iterations(deriver)
    length = deriver.rule.fixed_length(n)
    if length is None or len(deriver.rule.occurring()) != 2:
        raise NotAvailable("these steps need two letters and a word of fixed length; leave out --steps")
    law = dict(enumerate(CountChain(deriver.rule).law(n)))
    stated_terms = []
    defining_terms = []
    for x in range(1, length):
        chance = deriver.name(deriver.label(PROBABILITY, n, x=x), law.get(x, sp.S.Zero), route=_CHAIN)
        deriver.start(chance, deriver.value(PROBABILITY, n, x=x), "from the generating function")
        of_frequency = sp.expand(sp.expand_log(binary_entropy(sp.Rational(x, length)), factor=True))
        stated_terms.append(chance * of_frequency)
        information = sum(count * sp.log(sp.Rational(length, count)) for count in (x, length - x))
        defining_terms.append(law.get(x, sp.S.Zero) * information / (length * sp.log(2)))
    deriver.start(
        deriver.name(
            deriver.label(ENTROPY, n), sp.Add(*defining_terms), route=f"the definition, summed over {_CHAIN}"
        ),
        sp.Add(*stated_terms),
        "weighting the entropy of each frequency by its chance",
    )
    deriver.then(deriver.value(ENTROPY, n), "collecting one group for each logarithm")
