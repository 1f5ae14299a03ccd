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
assert_type(model.entropy(100, digits=10).error, str)
assert_type(model.extinction(sp.oo, digits=3), es.Approximation)
assert_type(model.moment(3, 2, digits=3), es.Approximation)
assert_type(model.mean(sp.oo, digits=3), sp.Expr)
assert_type((es.i, es.k, es.p, es.q, es.s), tuple[sp.Symbol, sp.Symbol, sp.Symbol, sp.Symbol, sp.Symbol])

es.Substitution({"a": {"ab": "p", "ba": "1-p"}, "b": "a"})
es.Substitution({"a": {"ab": Fraction(1, 2), "ba": 0.5}, "b": "a"})
es.Substitution({0: ["01", "10"], 1: [("0", "p"), ("1", 1 - es.p)]})
rule = {"a": {"ab": "p", "ba": "1-p"}, "b": "a"}
es.Substitution(rule)

es.latex({n: model.mean(n) for n in range(3)})
es.latex(model.joint_distribution(1))
verdict = es.verify("p", "p^2")
es.show(verdict)
if verdict.counterexample:
    es.latex(verdict.counterexample)
results = {"A": model.mean(1), "B": model.matrix(1), "C": model.words(1)}
es.macros(results)


def mistakes() -> arb:
    print(es.nonsense)  # rejected: attr-defined
    model.varience(3)  # rejected: attr-defined
    model.variance(3, digit=5)  # rejected: call-overload
    model.variance(3, digits="five")  # rejected: call-overload
    model.entropy()  # rejected: call-overload
    print(model.entropy(2).error)  # rejected: attr-defined
    print(model.mean(sp.oo, digits=3).error)  # rejected: attr-defined
    print(model.ratio(0, digits=3).error)  # rejected: attr-defined
    es.Substitution({"a": 1})  # rejected: dict-item
    es.macros([("a", 1)])  # rejected: arg-type
    es.Percolation(k=[2])  # rejected: arg-type
    es.verify("p")  # rejected: call-arg
    es.plots.entropy(colour="red")  # rejected: call-arg
    model.modes(2).upper()  # rejected: attr-defined
    return "a string"  # rejected: return-value
