"""Take a formula as users give it: text, a number, a sympy object, or a list of them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeGuard

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.from_sympy import as_rational, from_sympy, name_of
from exactsub.notation.numbers import Approximation
from exactsub.notation.reading.arguments import Number
from exactsub.notation.reading.reader import Reading, read, uses_shorthand, with_q_written_out
from exactsub.notation.symbols import p, q
from exactsub.notation.writing.printer import text
from exactsub.prover.assumptions import NONE, Assumptions, of_symbols
from exactsub.support.errors import InvalidInput, quoted

# Text in any of the four syntaxes, a number or a sympy object. A list is a column, and a list of lists rows.
Formula: TypeAlias = Number | sp.MatrixBase | Sequence[Number] | Sequence[Sequence[Number]]


def as_reading(
    formula: object, syntax: str | None = None, variables: Collection[str] = (), log_base: int | None = None
) -> Reading:
    """Text is read by the grammar. Numbers, sympy objects and lists of them are taken as they are."""
    if isinstance(formula, str):
        return read(formula, syntax, variables, log_base)
    if _is_list(formula):
        return _from_list(formula, syntax, variables)
    value = _as_sympy(formula)
    formula_tree = from_sympy(value)
    exact = {x: as_rational(x) for x in value.atoms(sp.Float)}
    notes = tuple(f"the float {x} is taken as exactly {text(exact[x])}" for x in sp.ordered(exact))
    notes += tuple(_on_limits(formula_tree))
    plain = {x: sp.Symbol(name_of(x)) for x in value.free_symbols if isinstance(x, sp.Symbol)}
    value = value.xreplace(exact | {x: bare for x, bare in plain.items() if x != bare})
    if "q" not in variables and uses_shorthand(formula_tree):
        return Reading(with_q_written_out(formula_tree), value.subs(q, 1 - p), (*notes, "q is 1 - p"))
    return Reading(formula_tree, value, notes)


def _on_limits(formula: tree.Node) -> Iterator[str]:
    for node in tree.walk(formula):
        if isinstance(node, tree.Limit) and node.whole:
            yield f"in the limit, {node.variable} runs through whole numbers"


def _from_list(formula: Iterable[object], syntax: str | None, variables: Collection[str]) -> Reading:
    """A list is a column, and a list of lists gives the rows."""
    entries = [as_reading(entry, syntax, variables) for entry in formula]
    nested = all(map(_is_list, formula))
    values = (entry.value for entry in entries)
    try:
        value = sp.ImmutableMatrix(
            [list(x) if nested and isinstance(x, sp.MatrixBase) else x for x in values]
        )
    except ValueError:
        raise InvalidInput("the rows of this list differ in length") from None
    rows = (x.tree.entries if isinstance(x.tree, tree.Matrix) else (x.tree,) for x in entries)
    matrix = tree.Matrix(value.rows, value.cols, tuple(cell for row in rows for cell in row))
    return Reading(matrix, value, tuple(note for entry in entries for note in entry.notes))


def _is_list(formula: object) -> TypeGuard[Iterable[object]]:
    """Any sized collection is one, such as a tuple or a numpy array."""
    is_something_else = isinstance(formula, str | bytes | Mapping | sp.Basic | sp.MatrixBase)
    return hasattr(formula, "__len__") and not is_something_else


def _as_sympy(formula: object) -> sp.Expr:
    try:
        value = sp.sympify(formula, strict=True)
    except sp.SympifyError:
        value = None
    if not isinstance(value, sp.Expr):
        raise InvalidInput(f"{quoted(formula)} is not a formula; give text or a sympy expression")
    if isinstance(value, sp.MatrixExpr) and all(sp.sympify(size).is_Integer for size in value.shape):
        value = value.as_explicit()
    if not isinstance(value, sp.MatrixBase) and value.has(sp.MatrixExpr):
        raise InvalidInput("matrices are compared entry by entry; write this one out, as with .doit()")
    if value.has(Approximation):
        raise InvalidInput("a rounded number cannot take part in a proof; compare with the exact value")
    return value


def own_assumptions(formula: object) -> Assumptions:
    """Those of the sympy symbols in it."""
    if isinstance(formula, sp.Basic | sp.MatrixBase):
        return of_symbols(formula.free_symbols)
    result = NONE
    if _is_list(formula):
        for entry in formula:
            result |= own_assumptions(entry)
    return result
