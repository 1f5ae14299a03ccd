"""What is true of each kind of atom, as conditions on polynomials in SMT-LIB, the language of z3."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from flint import arb, ctx, fmpq, fmpq_mpoly

from exactsub.kernels.balls import to_rational
from exactsub.notation.numbers import enclose
from exactsub.prover.atoms import Atom, FactorialAtom, FloorAtom, LogAtom, PowerAtom, SymbolAtom, Value
from exactsub.prover.inequalities.places import Place
from exactsub.support.errors import NotAvailable

_CONSTANT_BITS = 48
_MAX_PAIRED = 6  # atoms that are compared with each other
_OPERATORS = {"==": "="}


def name_of(variable: int) -> str:
    return f"x{variable}"


def has_sign(value: Value, operator: str) -> str:
    """`value operator 0`, wherever its denominator is not zero."""
    same_sign = value.num if operator == "==" else value.num * value.den
    return f"({_OPERATORS.get(operator, operator)} {_polynomial(same_sign)} 0)"


def _polynomial(poly: fmpq_mpoly) -> str:
    terms = []
    for degrees, coefficient in poly.terms():
        factors = [name_of(n) for n, degree in enumerate(degrees) for _ in range(degree)]
        terms.append(f"(* {' '.join([_number(coefficient), *factors])})" if factors else _number(coefficient))
    return f"(+ 0 {' '.join(terms)})" if terms else "0"


def _number(value: fmpq) -> str:
    size = f"(/ {abs(value.p)} {value.q})"
    return f"(- {size})" if value < 0 else size


def _given(premises: Sequence[str], conclusion: str) -> str:
    return f"(=> (and true {' '.join(premises)}) {conclusion})"


def _same_sign(value: Value, *factors: Value) -> str:
    """The value has the sign of the product."""
    product = value.lift(1)
    for factor in factors:
        product *= factor
    agreements = (f"(= {has_sign(value, test)} {has_sign(product, test)})" for test in (">", "<"))
    return f"(and {' '.join(agreements)})"


def facts_about(place: Place, variables: Sequence[int]) -> Iterator[str]:
    """Each holds for the true values of the atoms, at each point of the place."""
    algebra = place.algebra

    for n in variables:
        yield from (
            _guarded(place, fact, n) for fact in _of_atom(place, algebra.atoms[n], algebra.generators[n])
        )
    paired = [n for n in variables if _is_transcendental(algebra.atoms[n])][:_MAX_PAIRED]
    for m, n in combinations(paired, 2):
        difference = algebra.generators[m] - algebra.generators[n]
        yield from (
            _guarded(place, fact, m, n) for fact in _of_pair(algebra.atoms[m], algebra.atoms[n], difference)
        )


def tangent_facts(place: Place, variables: Sequence[int]) -> Iterator[str]:
    """e^t >= 1 + t at t and -t, and log u <= u - 1 at u and 1/u. Only t = 0 and u = 1 give equality."""
    for n in variables:
        atom, x = place.algebra.atoms[n], place.algebra.generators[n]
        if isinstance(atom, PowerAtom) and atom.base is None:
            t, u = atom.exponent, x
        elif isinstance(atom, LogAtom):
            t, u = x, atom.argument
        else:
            continue
        for gap in (u - 1 - t, 1 - u + t * u):
            yield _guarded(place, f"(or {has_sign(gap, '>')} {has_sign(t, '==')})", n)


def _guarded(place: Place, fact: str, *atoms: int) -> str:
    bottoms = [part.den for n in atoms for part in place.parts(n) if not part.den.is_one()]
    return _given([f"(not (= {_polynomial(bottom)} 0))" for bottom in bottoms], fact)


def _is_transcendental(atom: Atom) -> bool:
    if isinstance(atom, PowerAtom):
        return atom.base is None or atom.exponent.constant() is None
    return isinstance(atom, LogAtom | FactorialAtom)


def _of_atom(place: Place, atom: Atom, x: Value) -> Iterator[str]:
    if atom.positive:
        yield has_sign(x, ">")
    if atom.relation:
        yield has_sign(x**atom.relation.order - atom.relation.value, "==")
    if not atom.meaning.free_symbols and not (atom.relation and not _is_transcendental(atom)):
        yield from _enclosure(atom, x)
    match atom:
        case SymbolAtom() if (span := place.ranges.get(atom.meaning.name)) is not None:
            if span.low is not None:
                yield has_sign(x - span.low, ">=" if span.whole else ">")
            if span.high is not None:
                yield has_sign(x - span.high, "<")
        case PowerAtom() if _is_transcendental(atom):
            yield from _of_power(place, atom, x)
        case LogAtom(argument=argument):
            yield _same_sign(x, argument - 1)
        case FloorAtom(argument=argument):
            yield has_sign(argument - x, ">=")
            yield has_sign(argument - x - 1, "<")
            yield f"(= {has_sign(argument, '>=')} {has_sign(x, '>=')})"
            yield f"(= {has_sign(argument - 1, '>=')} {has_sign(x - 1, '>=')})"
        case FactorialAtom(argument=argument):
            yield _given([has_sign(argument + 1, ">")], has_sign(x, ">"))
            if place.algebra.is_whole(argument):
                yield from (_given([has_sign(argument, ">=")], has_sign(x - y, ">=")) for y in (1, argument))


def _of_power(place: Place, atom: PowerAtom, x: Value) -> Iterator[str]:
    base, exponent = atom.base, atom.exponent
    if base is None:
        yield _same_sign(x - 1, exponent)
        return
    positive = [has_sign(base, ">")]
    yield _given(positive, has_sign(x, ">"))
    yield _given(positive, _same_sign(x - 1, base - 1, exponent))
    yield _given(positive, _same_sign(x - base, base - 1, exponent - 1))
    if not atom.positive and place.algebra.is_whole(exponent):
        yield _given([has_sign(base, "=="), has_sign(exponent, ">")], has_sign(x, "=="))


def _of_pair(first: Atom, second: Atom, difference: Value) -> Iterator[str]:
    """Each function is monotonic."""
    if isinstance(first, LogAtom) and isinstance(second, LogAtom):
        yield _same_sign(difference, first.argument - second.argument)
    if not (isinstance(first, PowerAtom) and isinstance(second, PowerAtom)):
        return
    if first.base is None and second.base is None:
        yield _same_sign(difference, first.exponent - second.exponent)
    if first.base is None or second.base is None or not (first.positive and second.positive):
        return
    if first.base == second.base:
        yield _same_sign(difference, first.base - 1, first.exponent - second.exponent)
    elif first.exponent == second.exponent:
        yield _same_sign(difference, first.base - second.base, first.exponent)


def _enclosure(atom: Atom, x: Value) -> Iterator[str]:
    try:
        with ctx.workprec(_CONSTANT_BITS):
            ball: arb = enclose(atom.meaning)
    except NotAvailable:
        return
    if ball.is_finite():
        middle, radius = to_rational(ball), to_rational(ball.rad())
        yield has_sign(x - (middle - radius), ">=")
        yield has_sign(x - (middle + radius), "<=")
