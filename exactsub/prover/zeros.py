"""Whether a normal form is zero throughout its region."""

import sympy as sp
from flint import fmpq

from exactsub.kernels.rational_functions import RationalFunction, variables_of
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.prover.atoms import FactorialAtom, FloorAtom, RangeAtom, Value
from exactsub.prover.domain import Domain, Range
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import Undecidable
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.showing import shown
from exactsub.prover.summation.relating import cancels, range_atoms

# The largest number whose minimal polynomial is sought.
_MAX_RADICALS = 5
_MAX_RADICAL_TERMS = 30
_MAX_ROOT_ORDER = 4
_PERIODS = (1, 2, 6, 12, 60)


class WantsInduction(Undecidable):
    """What is left holds a sum, a product or a factorial that induction may remove."""


def require_zero(normaliser: Normaliser, value: Value) -> None:
    """Each test, the cheapest first. To pass is a proof; otherwise it raises `Undecidable`."""
    algebra = normaliser.algebra
    if algebra.is_zero(value) or _is_zero_number(normaliser, value):
        return
    top = RationalFunction(value.num)
    if _floors_cancel(normaliser, top):
        return
    if range_atoms(algebra, [top]) and cancels(
        normaliser, top if _divides_by_a_sum(normaliser, value) else value
    ):
        return
    varying = [algebra.atoms[n] for n in top.variables() if algebra.symbols({n})]
    if any(isinstance(atom, RangeAtom) for atom in varying):
        raise WantsInduction(
            f"a sum or product has no closed form that is found for {algebra.region}, and induction fails"
        )
    reason = f"the difference does not reduce to zero for {algebra.region}"
    if any(isinstance(atom, FactorialAtom) and not algebra.is_whole(atom.argument) for atom in varying):
        raise WantsInduction(reason)
    raise Undecidable(reason)


def _floors_cancel(normaliser: Normaliser, value: Value) -> bool:
    """A linear form in symbols and floors that is periodic. z3 then looks at one period."""
    algebra = normaliser.algebra
    atoms = [algebra.atoms[n] for n in value.variables() if not algebra.is_symbol(n)]
    if not atoms or value.num.total_degree() > 1 or not all(isinstance(atom, FloorAtom) for atom in atoms):
        return False
    ranges = {}
    for symbol in sorted(algebra.symbols(value.variables()), key=str):
        shifts = ((n, normaliser.substituted(value, symbol, algebra.symbol(symbol) + n)) for n in _PERIODS)
        period = next((n for n, shifted in shifts if shifted == value), None)
        if period is None:
            return False
        ranges[symbol.name] = Range(whole=symbol in algebra.lower, low=fmpq(0), high=fmpq(period))
    from exactsub.prover.feasibility import feasibility  # z3 is slow to load

    differs = tree.Comparison(from_sympy(algebra.expr(value)), "!=", tree.ZERO)
    if not feasibility(Domain(ranges, (differs,))).is_empty:
        return False
    normaliser.methods.add("floors by z3")
    sentence = "The difference {value} is periodic, and z3 finds that it is 0 throughout a period."
    normaliser.record(lambda: ProofStep(StepKind.SIGN, sentence, {"value": shown(algebra, value)}))
    return True


def _divides_by_a_sum(normaliser: Normaliser, value: Value) -> bool:
    return bool(range_atoms(normaliser.algebra, [RationalFunction(value.den)]))


def _is_zero_number(normaliser: Normaliser, value: Value) -> bool:
    """Nested radicals of numbers, by their minimal polynomial."""
    algebra = normaliser.algebra
    atoms = [algebra.atoms[n].meaning for n in variables_of(value.num)]
    is_small = 0 < len(atoms) <= _MAX_RADICALS and len(value.num) <= _MAX_RADICAL_TERMS
    if not is_small or algebra.doubts:
        return False
    if not all(atom.is_number and atom.is_algebraic for atom in atoms):
        return False
    if algebra.known_sign(value) or not all(map(_has_only_low_roots, atoms)):
        return False
    normaliser.methods.add("the minimal polynomial")
    return sp.minimal_polynomial(algebra.expr(value.num)).is_Symbol


def _has_only_low_roots(number: sp.Expr) -> bool:
    exponents = (power.exp for power in number.atoms(sp.Pow))
    return all(isinstance(x, sp.Rational) and x.q <= _MAX_ROOT_ORDER for x in exponents)
