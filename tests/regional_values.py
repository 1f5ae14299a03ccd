"""Hold a formula's normal form, in each of its regions, against the evaluator at the region's points."""

import itertools

import sympy as sp
from flint import arb, fmpq

from exactsub.kernels.real_roots import simple_point
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import read
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.cases import in_each, regions_of
from exactsub.prover.evaluator.reals import NoValue, Unknown, sign
from exactsub.prover.evaluator.values import QUICK, value_at
from exactsub.prover.obstacles import Undefined
from exactsub.prover.prover import prove
from exactsub.prover.scoping import scope_of
from exactsub.prover.singularities import possible_zeros
from exactsub.prover.summation.relating import related
from exactsub.support import clock


def domain_of(trees, assume=None):
    scope = scope_of(trees, read_assumptions(assume, ()))
    return (*scope.wider, scope.domain)[0]


def attempt(left, right, assume=None):
    """What the prover finds alone."""
    trees = read(left).tree, read(right).tree
    return prove(*trees, domain_of(trees, assume), patience=5)


def points_of(region, domain, reach):
    axes = {x.name: [fmpq(least + n) for n in range(reach)] for x, least in region.lower.items()}
    for symbol, (low, high) in region.intervals.items():
        axes[symbol.name] = [fmpq(7, 3), fmpq(-5, 7)] if low is high is None else [simple_point(low, high)]
    for values in itertools.product(*axes.values()):
        point = dict(zip(axes, values))
        try:
            for symbol, value in reversed(region.fixed):
                point[symbol.name] = value_at(from_sympy(value), point)
            has_signs = all(sign(value_at(from_sympy(x), point)) == wanted for x, wanted in region.assumed)
            has_signs &= all(value_at(from_sympy(x), point) >= 0 for x in region.nonnegative)
        except (NoValue, Unknown):
            continue
        if has_signs and not region.algebraic and domain.contains(point):
            yield point


def outcome(node, point):
    try:
        return value_at(node, point, QUICK)
    except NoValue:
        return None


def check(formula, assume=None, reach=4):
    """How many points confirmed a form that holds no sum. It fails at any point that contradicts a form."""
    node = read(formula).tree
    domain = domain_of([node], assume)

    def form(normaliser):
        try:
            value, divisors = normaliser.side(node)
        except Undefined:
            return None, False
        is_total = not normaliser.algebra.doubts and not possible_zeros(normaliser, divisors)
        return normaliser.algebra.expr(related(normaliser, value)), is_total

    confirmed = 0
    for region, found in in_each(regions_of(domain), form, clock.now() + 10):
        if isinstance(found, Exception):
            continue
        expr, is_total = found
        for point in points_of(region, domain, reach):
            try:
                true = outcome(node, point)
                claimed = None if expr is None else outcome(from_sympy(expr), point)
            except Unknown:
                continue
            context = (formula, assume, str(region), point, expr, claimed, true)
            if expr is None or true is None:
                assert true is None and not is_total, context
            elif claimed is None:
                assert region.intervals or not is_total, context  # an isolated real value may be left out
            else:
                assert arb(true).overlaps(arb(claimed)), context
                confirmed += not expr.has(sp.Sum, sp.Product)
    return confirmed
