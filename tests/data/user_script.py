"""A user's script. A type checker must reject the lines that say so, and no others."""

from fractions import Fraction
from typing import assert_type

import sympy as sp
from flint import arb

import exactsub as es

model = es.Percolation(k=2, p=Fraction(9, 10))
assert_type(model.variance(3), sp.Expr)
assert_type(model.subs(p="1/2"), es.Percolation)
assert_type(model.distribution(2), es.Distribution)
assert_type(model.distribution(2)[0], sp.Expr)
assert_type(model.variance_maximum(3, digits=5).certified, bool)
assert_type(model.words(1), dict[str, sp.Expr])
assert_type(model.sample(2), str)
assert_type(model.sample(2, 5), list[str])
assert_type(model.steps("mean").proved, bool)
assert_type(es.verify("(2p)^i", es.Percolation(k=2).mean()).verdict, es.VerdictKind)
assert_type(es.latex(model.mean(sp.oo)), str)


def mistakes() -> arb:
    print(es.nonsense)  # rejected: attr-defined
    model.varience(3)  # rejected: attr-defined
    model.variance(3, digit=5)  # rejected: call-arg
    model.variance(3, digits="five")  # rejected: arg-type
    model.entropy()  # rejected: call-arg
    es.Percolation(k=[2])  # rejected: arg-type
    es.verify("p")  # rejected: call-arg
    es.plots.entropy(colour="red")  # rejected: call-arg
    model.modes(2).upper()  # rejected: attr-defined
    return "a string"  # rejected: return-value
