"""Write a normal form as a tree, to state a further goal or to show a step."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Atom, FactorialAtom, FloorAtom, LogAtom, PowerAtom, RangeAtom, Value
from exactsub.prover.obstacles import Undecidable

_MAX_TERMS = 3000
_MAX_FACTORED_TERMS = 40
_INDEX_LETTERS = "jlruvw"


def fresh_letter(taken: Collection[str]) -> str:
    numbered = (f"j{n}" for n in itertools.count(1))
    return next(name for name in itertools.chain(_INDEX_LETTERS, numbered) if name not in taken)


@dataclass(frozen=True)
class TreeMaker:
    """No sum takes one of the `taken` letters as its index."""

    algebra: Algebra
    taken: frozenset[str]

    def of(self, value: Value) -> Node:
        """The numerator is expanded, and a short denominator is factored."""
        if value.den.is_one():
            return self._polynomial(value.num)
        if len(value.den) > _MAX_FACTORED_TERMS:
            return tree.Divide(self._polynomial(value.num), self._polynomial(value.den))
        constant, factors = value.den.factor()
        bottom = [_power(self._polynomial(factor), int(n)) for factor, n in factors]
        return tree.Divide(self._polynomial(value.num / constant), _product(bottom))

    def product(self, constant: fmpq, factors: Sequence[tuple[Value, int]]) -> Node:
        """Each factor has its power, which may be negative."""
        top = [_power(self.of(factor), n) for factor, n in factors if n > 0]
        bottom = [_power(self.of(factor), -n) for factor, n in factors if n < 0]
        size = _quotient(abs(constant), top, bottom)
        return tree.Negate(size) if constant < 0 else size

    def _polynomial(self, poly: fmpq_mpoly) -> Node:
        if len(poly) > _MAX_TERMS:
            raise Undecidable("a part of the formula is too large")
        atoms = {
            n: self._atom(self.algebra.atoms[n]) for n, degree in enumerate(poly.degrees()) if degree > 0
        }
        terms: list[Node] = []
        for degrees, coefficient in sorted(poly.terms(), key=lambda term: term[1] < 0):
            powers = [_power(atom, int(degrees[n])) for n, atom in atoms.items() if degrees[n]]
            size = _quotient(abs(coefficient), powers, [])
            terms.append(tree.Negate(size) if coefficient < 0 else size)
        if not terms:
            return tree.ZERO
        return terms[0] if len(terms) == 1 else tree.Add(tuple(terms))

    def _atom(self, atom: Atom) -> Node:
        match atom:
            case PowerAtom(base=None, exponent=exponent):
                return tree.E if exponent == 1 else tree.Power(tree.E, self.of(exponent))
            case PowerAtom(base=base, exponent=exponent) if base is not None:
                return tree.Power(self.of(base), self.of(exponent))
            case LogAtom(argument=argument):
                return tree.Call(Function.LOG, (self.of(argument),))
            case FactorialAtom(argument=argument):
                return tree.Call(Function.FACTORIAL, (self.of(argument),))
            case FloorAtom(argument=argument):
                return tree.Call(Function.FLOOR, (self.of(argument),))
            case RangeAtom():
                return self._over_range(atom)
        return from_sympy(atom.meaning)

    def _over_range(self, atom: RangeAtom) -> Node:
        """From the formula's own start, if the index stands in no atom. Otherwise it is from 0."""
        algebra = self.algebra
        index = algebra.symbol(atom.index)
        (variable,) = index.variables()
        is_rational = atom.index not in algebra.symbols(atom.term.variables() - {variable})
        start = atom.start if is_rational and atom.start.constant() is not None else algebra.zero
        letter = fresh_letter(self.taken)
        term = TreeMaker(algebra, self.taken | {letter}).of(atom.term.substitute(variable, index - start))
        high = tree.INFINITY if atom.count is None else self.of(start + atom.count - 1)
        kind = tree.Sum if atom.is_sum else tree.Product
        return kind(tree.replaced(term, {atom.index.name: tree.Name(letter)}), letter, self.of(start), high)


def _power(base: Node, n: int) -> Node:
    return base if n == 1 else tree.Power(base, tree.number(n))


def _product(factors: Sequence[Node]) -> Node:
    return factors[0] if len(factors) == 1 else tree.Multiply(tuple(factors))


def _quotient(number: fmpq, top: Sequence[Node], bottom: Sequence[Node]) -> Node:
    if not top and not bottom:
        return tree.Number(number)
    above = _product(top if number.p == 1 and top else [tree.number(number.p), *top])
    below = bottom if number.q == 1 else [tree.number(number.q), *bottom]
    return tree.Divide(above, _product(below)) if below else above
