"""One region of a domain, with all that is known there, as a domain for further goals."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.real_roots import RealRoot, simple_point
from exactsub.notation import tree
from exactsub.notation.flint_conversion import algebraic_number
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Node
from exactsub.prover.atoms import FactorialAtom, FloorAtom, LogAtom, PowerAtom, Value
from exactsub.prover.domain import Domain, Range, range_conditions
from exactsub.prover.inequalities.as_trees import TreeMaker
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import Split, Undecidable, Undefined
from exactsub.prover.regions import Interval

# What ends an attempt that is only one of several.
SETBACKS = (Split, Undecidable, Undefined, ZeroDivisionError)
_TURNED = {"<": ">", "<=": ">="}


class Known(NamedTuple):
    """`value operator 0` holds at each point of the domain in the region. The operator is >, >= or ==."""

    value: Value
    operator: str


class Place:
    """The part of the domain `outer` that lies in the normaliser's region."""

    def __init__(self, normaliser: Normaliser, outer: Domain) -> None:
        self.normaliser = normaliser
        self.algebra = normaliser.algebra
        self.region = normaliser.algebra.region
        self._outer = outer
        self.trees = TreeMaker(self.algebra, frozenset(self.ranges))
        self._signs: dict[str, int | None] = {}

    def sign(self, value: Value) -> int | None:
        """The sign throughout, if it is plain."""
        key = f"{value.num}/{value.den}"
        if key not in self._signs:
            self._signs[key] = self.algebra.known_sign(value)
        return self._signs[key]

    def is_never_negative(self, value: Value) -> bool:
        """Whether that is plain. A whole number may touch 0 at the start of its range."""
        if (sign := self.sign(value)) is not None:
            return sign >= 0
        if all(self.algebra.atoms[n].whole for n in value.variables()):
            with suppress(*SETBACKS):
                return self.algebra.at_least_zero(value)
        return False

    @cached_property
    def known(self) -> list[Known]:
        """What the region's ranges do not say. Leaving something out is safe."""
        found: list[Known] = []
        for condition in self._own_conditions():
            found += self._as_known(condition)
        # A region forgets the range of a letter that an equation fixes.
        for condition in (*range_conditions(self._outer), *self._outer.conditions):
            found += [known for known in self._as_known(condition) if not self._is_evident(known)]
        return list(dict.fromkeys(found))

    def _own_conditions(self) -> Iterator[Node]:
        for expr, sign in self.region.assumed:
            yield tree.Comparison(from_sympy(expr), {1: ">", 0: "==", -1: "<"}[sign], tree.ZERO)
        for expr in self.region.nonnegative:
            yield tree.Comparison(from_sympy(expr), ">=", tree.ZERO)
        for symbol, root in self.region.algebraic.items():
            yield tree.Comparison(from_sympy(symbol), "==", from_sympy(algebraic_number(root)))
        for symbol, ends in self.region.intervals.items():
            for end, operator in zip(ends, (">", "<")):
                if end is not None and end.rational() is None:
                    yield tree.Comparison(from_sympy(symbol), operator, from_sympy(algebraic_number(end)))

    def _as_known(self, condition: Node) -> list[Known]:
        if isinstance(condition, tree.Comparison) and condition.operator != "!=":
            with suppress(*SETBACKS):
                value = self.normaliser.of(tree.minus(condition.left, condition.right))
                # A closed form may divide by zero at a point where the condition holds.
                if self.has_value(value):
                    sign = self.algebra.sign(RationalFunction(value.den))
                    top = RationalFunction(value.num) * (-sign if condition.operator in _TURNED else sign)
                    return [Known(top, _TURNED.get(condition.operator, condition.operator))]
        return []

    def _is_evident(self, known: Known) -> bool:
        if known.operator == ">=":
            return self.is_never_negative(known.value)
        return self.sign(known.value) in tree.SIGNS_ALLOWED[known.operator]

    @cached_property
    def ranges(self) -> dict[str, Range]:
        """A real letter's range is open, and a whole letter's has no upper end."""
        whole = {x.name: Range(whole=True, low=fmpq(least)) for x, least in self.region.lower.items()}
        return whole | {x.name: _open_range(ends) for x, ends in self.region.intervals.items()}

    @cached_property
    def domain(self) -> Domain:
        """In the region's own letters."""
        return Domain(self.ranges, tuple(map(self.condition, self.known)))

    def condition(self, known: Known) -> Node:
        return tree.Comparison(self.written(known.value), known.operator, tree.ZERO)

    def written(self, value: Value) -> Node:
        return self.trees.of(value)

    def denominators(self, value: Value) -> list[fmpq_mpoly]:
        """Its own, and those inside its atoms."""
        return [value.den, *(part.den for n in self.reachable(value) for part in self.parts(n))]

    def has_value(self, value: Value) -> bool:
        """Whether it plainly has one throughout."""
        return all(self.sign(RationalFunction(bottom)) for bottom in self.denominators(value))

    def varies(self, value: Value, letter: sp.Symbol) -> bool:
        return letter in self.algebra.symbols(value.variables())

    def atoms_with(self, value: Value, letter: sp.Symbol) -> list[int]:
        """The variables of the value that vary with the letter, apart from the letter itself."""
        algebra = self.algebra
        atoms = (n for n in sorted(value.variables()) if not algebra.is_symbol(n))
        return [n for n in atoms if letter in algebra.symbols({n})]

    def letters(self, value: Value) -> list[sp.Symbol]:
        return sorted(self.algebra.symbols(value.variables()), key=str)

    def in_roots(self, value: Value) -> Value:
        """With each variable that has a root in the value written as a power of that."""
        algebra = self.algebra
        for root in self.reachable(value):
            if relation := algebra.atoms[root].relation:
                for n in relation.value.variables():
                    if relation.value == algebra.generators[n]:
                        value = value.substitute(n, algebra.generators[root] ** relation.order)
        return value

    def parts(self, variable: int) -> list[Value]:
        """The values that an atom is made of, except under a sum."""
        atom = self.algebra.atoms[variable]
        parts = [atom.relation.value] if atom.relation else []
        if isinstance(atom, PowerAtom):
            parts += [atom.exponent] if atom.base is None else [atom.exponent, atom.base]
        if isinstance(atom, LogAtom | FloorAtom | FactorialAtom):
            parts.append(atom.argument)
        return parts

    def reachable(self, *values: Value) -> list[int]:
        """The variables of these values, of their parts, and so on."""
        found: set[int] = set()
        pending = list(values)
        while pending:
            for n in pending.pop().variables() - found:
                found.add(n)
                pending += self.parts(n)
        return sorted(found)


def _open_range(ends: Interval) -> Range:
    """An irrational end moves outwards."""
    low, high = ends
    if low is not None and low.rational() is None:
        low = RealRoot.at(simple_point(None, low))
    if high is not None and high.rational() is None:
        high = RealRoot.at(simple_point(high, None))
    least, most = (None if end is None else end.rational() for end in (low, high))
    return Range(low=least, high=most, low_included=False, high_included=False)
