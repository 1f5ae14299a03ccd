"""Where a side divides by zero: only a true 0/0, whose limit is the other side, is removable."""

from collections.abc import Sequence
from enum import Enum, auto

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, variables_of
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import OpaqueAtom, PowerAtom, Value
from exactsub.prover.cases import in_each
from exactsub.prover.expansions import NoLimit, limit
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import Split, Undecidable, Undefined
from exactsub.prover.regions import Thin


class Removal(Enum):
    NOT_SHOWN = auto()
    BY_LIMIT = auto()
    BY_CONTINUITY = auto()  # it counts only if the sides are proved equal beside the region


def removal(normaliser: Normaliser, singular: Node, other: Node, value: Value) -> Removal:
    """In a region where `singular` divides by zero throughout, and `other` is `value`."""
    algebra, thin = normaliser.algebra, normaliser.algebra.region.thin
    if thin == Thin.NO:
        return Removal.NOT_SHOWN
    names = [] if is_crossing(algebra, singular) else _fixed_names(normaliser, singular)
    limits = [limit(normaliser, singular, name) for name in names]
    if any(isinstance(x, RationalFunction) and algebra.is_zero(x - value) for x in limits):
        return Removal.BY_LIMIT
    if any(x is not NoLimit.NOT_FOUND for x in limits):
        return Removal.NOT_SHOWN
    if any(isinstance(part, tree.Derivative | tree.Cases) for part in tree.walk(singular)):
        return Removal.NOT_SHOWN  # what holds on both sides says nothing of a jump, or a case, between them
    if thin == Thin.BOUNDARY and is_continuous(normaliser, other, corners=True):
        return Removal.BY_CONTINUITY
    if thin == Thin.WHOLE and is_continuous(normaliser, other, corners=False):
        # Factorials have no limit to compare, but a 0/0 can still be told from a pole.
        rough = [limit(normaliser, singular, name, frozen=True) for name in names]
        if any(isinstance(x, RationalFunction) for x in rough):
            return Removal.BY_LIMIT
    return Removal.NOT_SHOWN


def _cuts_through(algebra: Algebra, node: Node) -> int:
    """How many of the region's real equations bear on what the formula divides by."""
    names: set[str] = set()
    for part in tree.walk(node):
        match part:
            case tree.Divide(_, bottom):
                names |= bottom.free_names
            case tree.Power(base, exponent) if not isinstance(exponent, tree.Number) or exponent.value < 0:
                names |= base.free_names
            case tree.At(value=value):
                names |= value.free_names
    return len([cut for cut in algebra.region.cuts if cut & names])


def _fixed_names(normaliser: Normaliser, node: Node) -> list[str]:
    """The names in the formula that an equation of the region ties down."""
    region = normaliser.algebra.region
    equations = [expr for expr, sign in region.assumed if sign == 0]
    tied = [
        *dict(region.fixed),
        *region.algebraic,
        *(x for expr in equations for x in sp.ordered(expr.free_symbols)),
    ]
    return [x.name for x in dict.fromkeys(tied) if x.name in node.free_names]


def is_continuous(normaliser: Normaliser, node: Node, *, corners: bool) -> bool:
    """At the points of this region, and whether it may have `corners` there.

    Between whole numbers, a corner is as good as a jump.
    """
    for part, bound in tree.walk_with_bound(node):
        match part:
            case tree.Cases() | tree.Foreign() | tree.Derivative() if part.free_names:
                return False
            case tree.Limit() | tree.Coefficient() | tree.Call(Function.FLOOR | Function.CEILING) if (
                part.free_names
            ):
                return False
            case tree.OverRange(low=low, high=high) if high == tree.INFINITY or low == tree.MINUS_INFINITY:
                return False
            case tree.Call(Function.ABS | Function.MIN | Function.MAX) if not corners:
                return False
            case tree.Power(base, exponent) if exponent.free_names - bound:  # 0^x jumps at x = 0
                if not any(_is_nonzero(normaliser, x) for x in (base, exponent) if not x.free_names & bound):
                    return False
    return True


def _is_nonzero(normaliser: Normaliser, node: Node) -> bool:
    try:
        return bool(normaliser.algebra.sign(normaliser.of(node)))
    except (Split, Undecidable, Undefined):
        return False


def possible_zeros(normaliser: Normaliser, divisors: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """The irreducible factors that may vanish in the region."""
    algebra = normaliser.algebra
    found: list[fmpq_mpoly] = []
    for divisor in {str(divisor): divisor for divisor in divisors}.values():
        try:
            factors = [factor for factor, _ in algebra.factors(RationalFunction(divisor))[1]]
        except Undecidable:
            if not algebra.known_sign(RationalFunction(divisor)):
                found.append(divisor)
            continue
        for factor in factors:
            if factor not in found and _may_vanish(normaliser, factor):
                found.append(factor)
    return found


def split_at_whole_zeros(normaliser: Normaliser, divisors: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Each zero between whole numbers becomes a case. It gives the factors that may still vanish."""
    algebra = normaliser.algebra
    left = []
    for factor in possible_zeros(normaliser, divisors):
        if not algebra.symbols(variables_of(factor)).isdisjoint(algebra.region.intervals):
            left.append(factor)
        elif not algebra.sign(RationalFunction(factor)):
            raise Undecidable(f"a side divides by zero for {algebra.region}")
    return left


def _may_vanish(normaliser: Normaliser, factor: fmpq_mpoly) -> bool:
    algebra = normaliser.algebra
    if algebra.is_never_zero(factor) or algebra.known_sign(RationalFunction(factor)):
        return False
    power = _as_power_less_one(algebra, factor)
    if power is None:
        return True
    # b^n - 1 has no zero if b is positive, and b - 1 and n have none.
    with normaliser.binding({x.name: algebra.symbol(x) for x in power.free_symbols}):
        base = normaliser.of(from_sympy(power.base))
        exponent = normaliser.of(from_sympy(power.exp))
    return not (
        algebra.known_sign(base) == 1 and algebra.known_sign(base - 1) and algebra.known_sign(exponent)
    )


def _as_power_less_one(algebra: Algebra, poly: fmpq_mpoly) -> sp.Pow | None:
    """b^n, if the polynomial is b^n - 1 and n is not a given integer."""
    if len(poly) != 2:
        return None
    constant, rest = algebra.expr(poly).as_coeff_Add()
    if constant == -1 and isinstance(rest, sp.Pow) and not rest.exp.is_Integer:
        return rest
    return None


def is_crossing(algebra: Algebra, node: Node, zero: fmpq_mpoly | None = None) -> bool:
    """Whether two real equations meet in the region, or in its part where `zero` vanishes.

    A limit along one variable then says nothing of the other directions.
    """
    equations = _cuts_through(algebra, node)
    if zero is not None and not algebra.symbols(variables_of(zero)).isdisjoint(algebra.region.intervals):
        equations += 1
    return equations >= 2


def has_value_there(algebra: Algebra, zero: fmpq_mpoly, divisors: Sequence[fmpq_mpoly]) -> bool:
    """Whether a formula with these divisors has a value at nearly all points where `zero` vanishes."""
    return all(_meet_rarely(algebra, zero, divisor) for divisor in divisors)


def has_limit(normaliser: Normaliser, node: Node, value: Value, zero: fmpq_mpoly, deadline: float) -> bool:
    """Whether a formula with this normal form tends to a finite value as `zero` vanishes."""
    algebra = normaliser.algebra
    if _stays_finite(normaliser, value, zero):
        return True
    if (solution := algebra.solution(zero)) is None:
        return False
    symbol, root = solution
    on_zero = algebra.region.pinned(symbol, root)
    limits = in_each([on_zero], lambda there: limit(there, node, symbol.name), deadline)
    return all(isinstance(found, RationalFunction) for _, found in limits)


def _stays_finite(normaliser: Normaliser, value: Value, zero: fmpq_mpoly) -> bool:
    """An atom may hide a divisor too, as exp(1/a) does."""
    algebra = normaliser.algebra
    divisors = [algebra.reduced(value).den]
    for n in value.variables():
        atom = algebra.atoms[n]
        if isinstance(atom, OpaqueAtom) and algebra.symbols({n}) & algebra.symbols(variables_of(zero)):
            return False
        if isinstance(atom, PowerAtom):
            divisors.append(atom.exponent.den)
    return has_value_there(algebra, zero, possible_zeros(normaliser, divisors))


def _meet_rarely(algebra: Algebra, a: fmpq_mpoly, b: fmpq_mpoly) -> bool:
    """Distinct irreducible polynomials, or factors that have no symbol in common."""
    if not algebra.symbols(variables_of(a)) & algebra.symbols(variables_of(b)):
        return True
    return a != b and all(map(algebra.is_symbol, variables_of(a) | variables_of(b)))
