"""The sum of a term in normal form: closed as far as it can be, with atoms for the rest."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.to_sympy import inert_range
from exactsub.prover.atoms import RangeAtom, Value
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Undecidable
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.summation.geometric import close_sum
from exactsub.prover.summation.growth import is_summable
from exactsub.prover.summation.hypergeometric import Term, added_by_kind, as_term
from exactsub.prover.summation.pieces import fixed_and_varying, pieces_of
from exactsub.prover.summation.rewriting import in_the_other_order, with_a_binomial
from exactsub.prover.summation.series import by_standard_series
from exactsub.prover.summation.spans import NotClosed, ShownSpan, Span
from exactsub.prover.summation.telescoping import by_telescoping, find_margins

_MAX_ATOMS = 12  # that linearity makes of one sum


def by_formula(normaliser: Normalising, span: Span, term: Value) -> Value:
    """For polynomial * geometric terms, with one binomial at most. It raises `NotClosed` for others."""
    value = close_sum(span, term)
    normaliser.methods.add("sums closed by telescoping and the binomial theorem")
    if term:
        normaliser.record(partial(closed_form_step, span.shown(), sp.Sum, term, value))
    return value


def summed(normaliser: Normalising, span: Span, term: Value) -> Value:
    """Each kind of hypergeometric term is tried by itself."""
    terms = []
    rest = span.algebra.zero
    try:
        for piece in pieces_of(span, term):
            try:
                terms.append(as_term(span, piece))
            except NotClosed:
                rest += piece.value
        terms = added_by_kind(terms)
    except NotClosed:
        terms, rest = [], term
    total = _of_partial_sums(normaliser, span, rest) if span.count is None else as_atoms(span, rest)
    for kind in terms:
        try:
            total += _closed(normaliser, span, kind)
        except NotClosed:
            total += _convergent_atom(span, kind) if span.count is None else as_atoms(span, kind.value)
    return total


def _of_partial_sums(normaliser: Normalising, span: Span, term: Value) -> Value:
    """The only series that are closed although their terms are not hypergeometric."""
    total = span.algebra.zero
    try:
        for piece in pieces_of(span, term):
            swapped, early = in_the_other_order(normaliser, span, piece)
            normaliser.record(partial(_swapping_step, span.shown(), piece.value, swapped, early))
            total += early + summed(normaliser, span, swapped)
    except NotClosed:
        raise Undecidable("an infinite sum is of a kind whose convergence is not decided") from None
    return total


def _swapping_step(shown: ShownSpan, term: Value, swapped: Value, early: Value) -> ProofStep:
    formulas = {"sum": shown.whole(sp.Sum, term), "value": shown.whole(sp.Sum, swapped) + shown.expr(early)}
    sentence = "Since it converges absolutely, {sum} may be added in the other order, which gives {value}."
    return ProofStep(StepKind.LINEARITY, sentence, formulas)


def _closed(normaliser: Normalising, span: Span, term: Term) -> Value:
    if span.count is not None or is_summable(term.kernel, term.rational):
        with suppress(NotClosed):
            return by_formula(normaliser, span, term.value)
        with suppress(NotClosed):
            return by_formula(normaliser, span, with_a_binomial(term))
        with suppress(NotClosed):
            return by_telescoping(normaliser, term)
        if span.count is None:
            return by_standard_series(normaliser, term)
    raise NotClosed


def _convergent_atom(span: Span, term: Term) -> Value:
    with suppress(NotClosed):
        find_margins(term, [])
        if is_summable(term.kernel, term.rational):
            return range_atom(span, term.value, is_sum=True)
    region = span.algebra.region
    raise Undecidable(f"an infinite sum is not shown to converge for {region}; an assumption may help")


def as_atoms(span: Span, term: Value) -> Value:
    """By linearity, so that what is free of the index stands outside."""
    if not term:
        return term
    parts = list(_linear_parts(span, term))
    if len(parts) > _MAX_ATOMS:
        parts = [(span.algebra.one, term)]
    return sum(
        (fixed * range_atom(span, varying, is_sum=True) for fixed, varying in parts), span.algebra.zero
    )


def _linear_parts(span: Span, term: Value) -> Iterator[tuple[Value, Value]]:
    algebra = span.algebra
    fixed_below, varying_below = fixed_and_varying(span, RationalFunction(term.den))
    varying = [n for n in sorted(term.variables()) if span.varies(algebra.generators[n])]
    for degrees, coefficient in RationalFunction(term.num).by_powers(varying).items():
        monomial = algebra.one
        for n, degree in zip(varying, degrees):
            monomial *= algebra.generators[n] ** degree
        yield coefficient / fixed_below, monomial / varying_below


def range_atom(span: Span, term: Value, *, is_sum: bool) -> Value:
    algebra = span.algebra
    last = sp.oo if span.count is None else algebra.expr(span.count - 1)
    meaning = inert_range(sp.Sum if is_sum else sp.Product, algebra.expr(term), span.index, sp.S.Zero, last)
    atom = RangeAtom(
        meaning=meaning,
        is_sum=is_sum,
        term=term,
        index=span.index,
        count=span.count,
        letter=span.letter,
        start=span.start,
    )
    return algebra.atom(meaning, atom)


def closed_form_step(shown: ShownSpan, kind: type[sp.Expr], term: Value, value: Value) -> ProofStep:
    formulas = {"range": shown.whole(kind, term), "value": shown.expr(value)}
    if kind is sp.Product:
        return ProofStep(StepKind.CLOSED_FORM, "Factor by factor, {range} is {value}.", formulas)
    sentence = "By the sums of powers, the geometric sum or the binomial theorem, {range} is {value}."
    return ProofStep(StepKind.CLOSED_FORM, sentence, formulas)
