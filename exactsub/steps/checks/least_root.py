"""Check that a value is the least solution in [0, 1] of phi = f(phi), for the offspring's f.

Write 1 - f(phi) = (1 - phi) h(phi). The coefficient of phi^j in h is P(X_1 > j), so h increases for phi >= 0,
from at most 1 at 0 to the mean at 1. So, unless f is the identity, the least solution is 1 if the mean is at
most 1. Otherwise it is the only solution of h = 1 that is not negative, and that lies below 1.
"""

import itertools

import sympy as sp

from exactsub.notation.field import factored
from exactsub.notation.numbers import sign
from exactsub.notation.root_nodes import LeastRoot
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.steps.checks.count_chain import CountChain, over_first_generation
from exactsub.steps.checks.outcomes import all_of, equal, exactly, proved, refuted, undecided

_INTERVAL_WIDTH = sp.Rational(1, 10**6)


def is_least_root(stated: sp.Expr, rule: Rule) -> Verdict:
    if isinstance(stated, LeastRoot):
        method = "the polynomial whose least root it names, against the law of X_1"
        phi = rule.extinction_variable
        named, variable = stated.args[:2]
        polynomial = named.xreplace({variable: phi})
        check = equal(polynomial, over_first_generation(rule, phi) - phi, rule, method)
        return check if check else undecided(method, "it names a root of another polynomial")
    law = CountChain(rule).law(1)
    return _by_cases(stated, law, rule) if rule.parameters else _by_isolation(stated, law, rule)


def _is_fixed_point(stated: sp.Expr, rule: Rule) -> Verdict:
    image = rule.offspring_function(stated)
    return equal(image, stated, rule, "it solves the equation, by normal form")


def _by_isolation(stated: sp.Expr, law: list[sp.Expr], rule: Rule) -> Verdict:
    method = "root isolation: it is in an interval that holds the least root in [0, 1] and no other"
    phi = rule.extinction_variable
    polynomial = sp.Poly(law[::-1], phi, domain="QQ") - sp.Poly(phi, phi)
    if polynomial.eval(0) == 0:
        return equal(stated, sp.S.Zero, rule, "0 is a root")
    if stated.free_symbols:
        return undecided(method, "the value is not a number")
    (low, high), _ = polynomial.intervals(inf=0, sup=1, eps=_INTERVAL_WIDTH)[0]
    if low == high:
        return equal(stated, low, rule, "root isolation: the least root in [0, 1] is this rational")
    signs = sign(stated - low), sign(high - stated)
    if None in signs:
        return undecided(method, "the value could not be told from an end of the interval")
    if signs != (1, 1):
        return refuted(method)
    if isinstance(stated, sp.CRootOf):
        divides = bool(polynomial.rem(sp.Poly(stated.poly.all_coeffs(), phi)).is_zero)
        return all_of(exactly(divides, "its minimal polynomial divides the equation"), proved(method))
    return all_of(_is_fixed_point(stated, rule), proved(method))


def _by_cases(stated: sp.Expr, law: list[sp.Expr], rule: Rule) -> Verdict:
    """`tails` are the coefficients of h, which are P(X_1 > j) for j = 0, 1, ..."""
    tails = [factored(tail) for tail in itertools.accumulate(reversed(law[1:]))][::-1]
    mean = sp.expand(sp.Add(*tails))
    one_child = law[1] if len(law) > 1 else sp.S.Zero

    def by_cases(*, identity: sp.Expr, dying: sp.Expr, growing: sp.Expr) -> sp.Expr:
        return sp.Piecewise((identity, sp.Eq(one_child, 1)), (dying, mean <= 1), (growing, True))

    excess = sp.Add(*(tail * stated**j for j, tail in enumerate(tails))) - 1
    phi = rule.extinction_variable
    method = f"on each case, it is 1 if the mean is at most 1, and otherwise solves (1 - f)/(1 - {phi}) = 1"
    residual = by_cases(identity=stated, dying=stated - 1, growing=excess)
    solves = equal(residual, sp.S.Zero, rule, method)
    if not solves or len(tails) <= 2:  # a linear equation has no second root
        return solves
    only = "that quotient increases, so no smaller root exists"
    if rule[rule.letter].draws % 2 == 0:
        return all_of(solves, proved(f"it is an even power and so not negative, and {only}"))
    if len(tails) == 3:
        c, b, a = tails
        discriminant = factored(b**2 - 4 * a * (c - 1))
        slope_gap = b + 2 * a * stated - sp.sqrt(discriminant)
        residual = by_cases(identity=sp.S.Zero, dying=sp.S.Zero, growing=slope_gap)
        larger = equal(residual, sp.S.Zero, rule, f"it is the larger root of that quadratic, and {only}")
        return all_of(solves, larger)
    positive = equal(sp.Abs(stated, evaluate=False), stated, rule, f"it is not negative, and {only}")
    return all_of(solves, positive)
