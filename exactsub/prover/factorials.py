"""Factorials and binomials in terms of atoms, with one atom for arguments that differ by a whole number."""

import sympy as sp
from flint import fmpq, fmpz

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.notation.writing.printer import text
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import BinomialAtom, FactorialAtom, OpaqueAtom, Value
from exactsub.prover.obstacles import Undecidable, Undefined
from exactsub.prover.powers import falling, power, unknown

_MAX_FACTORIAL = 100_000
_HALF = fmpq(1, 2)


def pi(algebra: Algebra) -> Value:
    return algebra.atom(tree.PI, OpaqueAtom(meaning=sp.pi, positive=True))


def whole_shift(value: Value) -> int:
    """The whole part of a polynomial's constant term."""
    if not value.den.is_one():
        return 0
    return int(value.num(*[0] * value.num.context().nvars()).floor())


def factorial(algebra: Algebra, value: Value) -> Value:
    """Gamma(value + 1), where the formula asks for it."""
    if algebra.is_whole(value):
        return _of_whole(algebra, value)
    if not _is_fraction(algebra, value) and algebra.known_sign(value + 1) != 1:
        algebra.doubts.append(f"{text(sp.factorial(algebra.expr(value), evaluate=False))} has no value")
    return _of_real(algebra, value)


def avoids_poles(algebra: Algebra, value: Value) -> bool:
    """Whether value! exists, except perhaps at isolated values of a real symbol. It makes no cases."""
    if algebra.is_whole(value):
        return algebra.is_known_nonnegative(value)
    return _is_seldom_whole(algebra, value) or algebra.known_sign(value + 1) == 1


def factorial_away_from_poles(algebra: Algebra, value: Value) -> Value:
    """For a value that `avoids_poles`."""
    return _of_whole(algebra, value) if algebra.is_whole(value) else _of_real(algebra, value)


def inverse_factorial(algebra: Algebra, value: Value) -> Value:
    """1/Gamma(value + 1), which is 0 at the negative integers."""
    if algebra.is_whole(value):
        return 1 / _of_whole(algebra, value) if algebra.at_least_zero(value) else algebra.zero
    if not avoids_poles(algebra, value):
        raise Undecidable("the argument of a factorial may be a negative integer")
    return 1 / _of_real(algebra, value)


def _is_fraction(algebra: Algebra, value: Value) -> bool:
    """Whether it is an integer plus a constant that is none."""
    if not value.den.is_one():
        return False
    constant = value.num(*[0] * value.num.context().nvars())
    return constant.q != 1 and algebra.is_whole(value - constant)


def _is_seldom_whole(algebra: Algebra, value: Value) -> bool:
    return _is_fraction(algebra, value) or algebra.takes_each_value_seldom(value)


def _of_whole(algebra: Algebra, value: Value) -> Value:
    if not algebra.at_least_zero(value):
        raise Undefined("takes the factorial of a negative number")
    shift = whole_shift(value)
    if not value.variables():
        if shift > _MAX_FACTORIAL:
            raise Undecidable("a factorial is too large")
        return algebra.one * fmpz.fac_ui(fmpz(shift))
    if algebra.vanishing or (algebra.has_index(value) and not _may_shift(algebra, value, shift)):
        shift = 0
    algebra.require_generic(_steps(algebra, value, shift))
    return _shifted_atom(algebra, value, shift, positive=True)


def _of_real(algebra: Algebra, value: Value) -> Value:
    if algebra.is_whole(value + _HALF) and not algebra.has_index(value):
        return _of_half_integer(algebra, value + _HALF)
    shift = whole_shift(value)
    if not _may_shift(algebra, value, shift):
        shift = 0
    return _shifted_atom(algebra, value, shift, positive=algebra.known_sign(value - shift + 1) == 1)


def _of_half_integer(algebra: Algebra, n: Value) -> Value:
    """(n - 1/2)!, by the duplication and reflection formulas."""
    root_of_pi = power(algebra, pi(algebra), algebra.one * _HALF)
    if algebra.at_least_zero(n):
        return root_of_pi * _of_whole(algebra, 2 * n) / (_of_whole(algebra, n) * power(algebra, n.lift(4), n))
    return root_of_pi * power(algebra, n.lift(-4), -n) * _of_whole(algebra, -n) / _of_whole(algebra, -2 * n)


def _steps(algebra: Algebra, value: Value, shift: int) -> Value:
    """value! / (value - shift)!."""
    return falling(algebra, value, shift) if shift >= 0 else 1 / falling(algebra, value - shift, -shift)


def _may_shift(algebra: Algebra, value: Value, shift: int) -> bool:
    return algebra.is_known_generic(_steps(algebra, value, shift))


def _shifted_atom(algebra: Algebra, value: Value, shift: int, *, positive: bool) -> Value:
    core = value - shift
    atom = FactorialAtom(
        meaning=sp.factorial(algebra.expr(core), evaluate=False), positive=positive, argument=core
    )
    return algebra.atom(("factorial", core), atom) * _steps(algebra, value, shift)


def binomial(algebra: Algebra, top: Value, bottom: Value) -> Value:
    """For a whole bottom it is a polynomial in the top, and 0 if the bottom is negative."""
    if (n := bottom.constant()) is not None and n.q == 1:
        return falling(algebra, top, int(n)) / fmpz.fac_ui(n.p) if n >= 0 else algebra.zero
    if not algebra.is_whole(bottom):
        return _with_real_bottom(algebra, top, bottom)
    in_a_sum = algebra.has_index(top) or algebra.has_index(bottom)
    if not in_a_sum and not algebra.at_least_zero(bottom):
        return algebra.zero
    if _is_better_negated(algebra, top, bottom):
        return power(algebra, -algebra.one, bottom) * _upright(algebra, bottom - top - 1, bottom)
    return _upright(algebra, top, bottom)


def _with_real_bottom(algebra: Algebra, top: Value, bottom: Value) -> Value:
    arguments = (top, bottom, top - bottom)
    if not all(algebra.known_sign(argument + 1) == 1 for argument in arguments):
        return unknown(algebra, sp.binomial, top, bottom, has_value=False)
    above, first, second = (factorial_away_from_poles(algebra, argument) for argument in arguments)
    return above / (first * second)


def _is_better_negated(algebra: Algebra, top: Value, bottom: Value) -> bool:
    """C(a, b) = (-1)^b C(b - a - 1, b) for every real a, so one of the two forms is chosen."""
    if algebra.is_whole(top):
        return algebra.known_sign(top) == -1 if algebra.has_index(top) else not algebra.at_least_zero(top)
    if not top.den.is_one():
        return False
    for degrees, coefficient in top.num.terms():
        monomial = RationalFunction(top.num.context().from_dict({degrees: 1}))
        if not algebra.is_whole(monomial):
            return bool(coefficient < 0)
    return False


def _upright(algebra: Algebra, top: Value, bottom: Value) -> Value:
    top_is_natural = algebra.is_whole(top) and algebra.is_known_nonnegative(top)
    if top_is_natural and (top - bottom).constant() is not None:
        return binomial(algebra, top, top - bottom)
    if algebra.has_index(top) or algebra.has_index(bottom):
        return _in_a_sum(algebra, top, bottom, top_is_natural=top_is_natural)
    if not algebra.is_whole(top) and not (avoids_poles(algebra, top) and avoids_poles(algebra, top - bottom)):
        return unknown(algebra, sp.binomial, top, bottom, has_value=True)
    below = inverse_factorial(algebra, top - bottom)
    if not below:
        return below
    return factorial_away_from_poles(algebra, top) * below * inverse_factorial(algebra, bottom)


def _in_a_sum(algebra: Algebra, top: Value, bottom: Value, *, top_is_natural: bool) -> Value:
    """It stays one atom, since factorials would split the range where it is zero."""
    if algebra.known_sign(bottom) == -1 or (top_is_natural and algebra.known_sign(top - bottom) == -1):
        return algebra.zero
    symbols = algebra.symbols(top.variables() | bottom.variables())
    innermost = algebra.symbol([index for index in algebra.indices if index in symbols][-1])
    runs_downwards = (top - bottom - innermost).constant() is not None
    if runs_downwards and top_is_natural:
        bottom = top - bottom
    positive = algebra.is_known_nonnegative(bottom) and algebra.known_sign(top - bottom + 1) == 1
    meaning = sp.binomial(algebra.expr(top), algebra.expr(bottom), evaluate=False)
    atom = BinomialAtom(meaning=meaning, positive=positive, top=top, bottom=bottom)
    return algebra.atom(("binomial", top, bottom), atom)
