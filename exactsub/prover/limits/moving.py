"""A symbol on its way to infinity or to 0. The sign of what holds it is the one that it has in the end."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import FloorAtom, SymbolAtom, Value
from exactsub.prover.limits.expanding import Growth
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import NoDerivativeFound, Split, Undecidable, Undefined


class Motion(Enum):
    WHOLE = auto()  # to infinity, through whole numbers
    LARGE = auto()  # to infinity
    SMALL = auto()  # to 0, from above


class Periodic(Exception):
    """A formula's form depends on a remainder of the whole symbol, as that of (-1)^n does."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus


@contextmanager
def moving_symbol(
    normaliser: Normalising, motion: Motion, meaning: sp.Expr
) -> Iterator[tuple[Value, Growth]]:
    """The symbol is new each time, since its atoms keep their signs. Steps show its `meaning`."""
    algebra = normaliser.algebra
    is_small, is_whole = motion is Motion.SMALL, motion is Motion.WHOLE
    symbol = sp.Symbol(f"moving {len(algebra.atoms)}")
    value = algebra.atom(symbol, SymbolAtom(meaning=symbol, whole=is_whole, positive=True))
    growth = Growth(normaliser, symbol, degree=-1 if is_small else 1)
    algebra.lower[symbol] = 0 if is_small else 1
    algebra.large[symbol] = growth.eventual_sign
    letters = algebra.letters
    algebra.letters = {**letters, symbol: meaning}
    try:
        yield value, growth
    except NoDerivativeFound:
        raise Undecidable("a limit or coefficient is taken of a derivative that is not found") from None
    except Split as split:
        if symbol not in split.symbols:
            raise
        if is_whole and split.symbols == {symbol} and split.modulus:
            raise Periodic(split.modulus) from None
        raise Undecidable("a limit or coefficient is taken of a formula that keeps changing form") from None
    except Undecidable:
        if is_whole and (modulus := _modulus_of_floors(algebra, value)) > 1:
            raise Periodic(modulus) from None
        raise
    finally:
        del algebra.large[symbol]
        algebra.letters = letters


def _modulus_of_floors(algebra: Algebra, whole: Value) -> int:
    """In each residue class modulo this, floors such as that of n/2 are polynomials."""
    arguments = (atom.argument for atom in algebra.atoms if isinstance(atom, FloorAtom))
    polynomials = (x.num for x in arguments if x.den.is_one() and x.variables() == whole.variables())
    return math.lcm(*(int(c.q) for poly in polynomials for degrees, c in poly.terms() if any(degrees)))


def eventual_value(normaliser: Normalising, node: Node) -> Value:
    """The normal form from some place on. It raises `Undefined` if there is no value from some place on."""
    algebra = normaliser.algebra
    doubts = len(algebra.doubts)
    value = algebra.reduced(normaliser.of(node))
    if len(algebra.doubts) > doubts:
        del algebra.doubts[doubts:]
        _refuse_roots_of_negatives(normaliser, node)
        raise Undecidable(
            "a limit or coefficient is taken of a formula that may have no value near the point"
        )
    return value


def _refuse_roots_of_negatives(normaliser: Normalising, node: Node) -> None:
    """Raise `Undefined` if a negative base has an exponent that is no integer, as x^x has left of 0."""
    if not isinstance(node, tree.Add | tree.Negate | tree.Multiply | tree.Divide | tree.Power | tree.Call):
        return
    for child in node.children:
        _refuse_roots_of_negatives(normaliser, child)
    sign = normaliser.algebra.known_sign
    if isinstance(node, tree.Power) and sign(normaliser.of(node.base)) == -1:
        exponent = normaliser.of(node.exponent)
        if sign(exponent) and sign(1 - exponent**2) == 1:
            raise Undefined("takes a root of a negative number")
