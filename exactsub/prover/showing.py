"""A normal form as a step of the proof shows it: factored, and in the user's letters."""

import itertools
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.to_sympy import inert_range
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import RangeAtom, Value
from exactsub.prover.proof_steps import ProofStep

Letters = Mapping[sp.Symbol, sp.Expr]  # what each index of an open sum stands for
_MAX_FACTORED_TERMS = 500


def shown(algebra: Algebra, value: Value, letters: Letters | None = None) -> sp.Expr:
    value = algebra.reduced(value)
    if len(value.num) + len(value.den) > _MAX_FACTORED_TERMS:
        return renamed(algebra, algebra.expr(value), letters or {})
    constant, factors = algebra.factors(value)
    parts = (renamed(algebra, algebra.expr(factor), letters or {}) ** n for factor, n in factors)
    return sp.Mul(from_fmpq(constant), *parts)


def free_letter(algebra: Algebra, letter: str, letters: Letters) -> sp.Symbol:
    """One like this that means nothing else. Sums that were added may come from where it is bound."""
    region = algebra.region
    taken = {*region.lower, *region.intervals, *dict(region.fixed)}
    taken = taken.union(*(outer.free_symbols for outer in letters.values()))
    names = itertools.chain([letter, *"jlruv"], (f"j_{n}" for n in itertools.count(1)))
    return next(symbol for symbol in map(sp.Symbol, names) if symbol not in taken and not _is_private(symbol))


def _is_private(symbol: sp.Symbol) -> bool:
    """No user can write a name with a space."""
    return " " in symbol.name


def in_public_letters(algebra: Algebra, step: ProofStep, letters: Letters) -> ProofStep:
    """A limit or coefficient may stand inside a sum, or hold one, and its step knows nothing of that."""
    formulas = dict(step.formulas)
    for name, formula in formulas.items():
        if isinstance(formula, sp.Expr) and any(map(_is_private, formula.atoms(sp.Symbol))):
            formula = renamed(algebra, formula, letters)
            for symbol in sorted(filter(_is_private, formula.atoms(sp.Symbol)), key=str):
                used: dict[sp.Symbol, sp.Expr] = {x: x for x in formula.atoms(sp.Symbol)}
                formula = formula.xreplace({symbol: free_letter(algebra, "j", used)})
            formulas[name] = formula
    return replace(step, formulas=formulas)


def renamed(algebra: Algebra, expr: sp.Expr, letters: Letters) -> sp.Expr:
    ranges = [atom for atom in algebra.atoms if isinstance(atom, RangeAtom) and expr.has(atom.meaning)]
    names: dict[sp.Basic, sp.Expr] = {x: algebra.region.shown(x) for x in algebra.region.origins}
    names |= letters.items()
    names |= {atom.meaning: _range(algebra, atom, letters) for atom in ranges if _is_outermost(atom, expr)}
    return expr.xreplace(names)


def _is_outermost(atom: RangeAtom, expr: sp.Basic) -> bool:
    if isinstance(expr, sp.Sum | sp.Product):
        return expr == atom.meaning
    return any(_is_outermost(atom, part) for part in expr.args)


def _range(algebra: Algebra, atom: RangeAtom, letters: Letters) -> sp.Expr:
    letter = free_letter(algebra, atom.letter, letters)
    start = sp.S.Zero if algebra.has_index(atom.start) else shown(algebra, atom.start)
    last = sp.oo if atom.count is None else sp.expand(start + shown(algebra, atom.count - 1, letters))
    term = shown(algebra, atom.term, {**letters, atom.index: letter - start})
    return inert_range(sp.Sum if atom.is_sum else sp.Product, term, letter, start, last)
