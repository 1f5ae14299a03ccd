"""Compare two formulas as users give them: text or sympy, with values and assumptions."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeGuard

import sympy as sp

from exactsub.notation import cases, tree
from exactsub.notation.from_sympy import as_rational, from_sympy, name_of
from exactsub.notation.numbers import Approximation
from exactsub.notation.printer import text
from exactsub.notation.reader import Reading, read, uses_shorthand, with_q_written_out
from exactsub.notation.symbols import INTEGER_NAMES, p, q
from exactsub.notation.to_sympy import to_sympy
from exactsub.proof.assumptions import NONE, Assumed, Assumptions, of_symbols, read_assumptions
from exactsub.proof.checked_proofs import holds
from exactsub.proof.deciding import FULL, WITHOUT_HINTS, Effort, decide
from exactsub.proof.scoping import PLAIN, Setting, scope_of
from exactsub.proof.verdicts import Verdict, Written
from exactsub.support.errors import FormulaError, FormulaTooLarge, InvalidInput, TooLarge, quoted

BASE_TWO_HINT = r"holds if log is to base 2; write \log_2"


def as_reading(
    formula: object, syntax: str | None = None, variables: Collection[str] = (), log_base: int | None = None
) -> Reading:
    """Text is read by the grammar. Numbers, sympy objects and lists of them are taken as they are."""
    if isinstance(formula, str):
        return read(formula, syntax, variables, log_base)
    if _is_list(formula):
        entries = [as_reading(entry, syntax, variables) for entry in formula]
        nested = all(map(_is_list, formula))
        try:
            value = sp.ImmutableMatrix([list(entry.value) if nested else entry.value for entry in entries])
        except ValueError:
            raise InvalidInput("the rows of this list differ in length") from None
        cells = (x.tree.entries if isinstance(x.tree, tree.Matrix) else (x.tree,) for x in entries)
        notes = tuple(note for entry in entries for note in entry.notes)
        return Reading(
            tree.Matrix(value.rows, value.cols, tuple(x for row in cells for x in row)), value, notes
        )
    value = _as_sympy(formula)
    formula_tree = from_sympy(value)
    exact = {x: as_rational(x) for x in value.atoms(sp.Float)}
    notes = tuple(f"the float {x} is taken as exactly {text(exact[x])}" for x in sp.ordered(exact))
    symbols = (x for x in value.free_symbols if isinstance(x, sp.Symbol))
    value = value.xreplace(exact | {x: plain for x in symbols if x != (plain := sp.Symbol(name_of(x)))})
    if "q" not in variables and uses_shorthand(formula_tree):
        return Reading(with_q_written_out(formula_tree), value.subs(q, 1 - p), (*notes, "q is 1 - p"))
    return Reading(formula_tree, value, notes)


def _is_list(formula: object) -> TypeGuard[Iterable[object]]:
    return hasattr(formula, "__len__") and not isinstance(
        formula, str | bytes | Mapping | sp.Basic | sp.MatrixBase
    )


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


def _own_assumptions(formula: object) -> Assumptions:
    if isinstance(formula, sp.Basic | sp.MatrixBase):
        return of_symbols(formula.free_symbols)
    result = NONE
    for entry in formula if _is_list(formula) else ():
        result |= _own_assumptions(entry)
    return result


def decide_in_scope(
    claim: Reading,
    truth: Reading,
    assumed: Assumptions = NONE,
    setting: Setting = PLAIN,
    is_quantity: bool = False,
    effort: Effort = FULL,
) -> Verdict:
    """On the domain that these formulas call for."""
    scope = scope_of([claim.tree, truth.tree], assumed, setting)
    verdict = decide(claim, truth, scope.domain, is_quantity, effort)
    notes = scope.notes
    if verdict and scope.wider:
        quick = replace(effort, points=0, hints=False)
        proofs = (x for domain in scope.wider if (x := decide(claim, truth, domain, is_quantity, quick)))
        verdict = next(proofs, verdict)
    if scope.wider and verdict.domain != str(scope.wider[0]):
        notes += ("the domain leaves out points at which a sum has no terms",)
    return replace(verdict, notes=(*notes, *verdict.notes))


def compare_values(
    claim: sp.Expr, truth: sp.Expr, parameters: Iterable[sp.Symbol] = (), chances: Sequence[sp.Expr] = ()
) -> Verdict:
    """Two results that the package computed, wherever `truth` exists."""
    setting = Setting([x.name for x in parameters], chances, fixed_ranges=True)
    left, right = (Reading(from_sympy(value), value) for value in (claim, truth))
    return decide_in_scope(left, right, NONE, setting, is_quantity=True, effort=WITHOUT_HINTS)


def verify(
    formula: object,
    truth: object,
    syntax: str | None = None,
    assume: Assumed = None,
    values: Mapping[sp.Symbol, sp.Expr] | None = None,
    setting: Setting = PLAIN,
    effort: Effort = FULL,
) -> Verdict:
    """`values` are put into the formula. With the ranges of a rule, `truth` is one of its quantities."""
    given = {symbol.name: from_sympy(value) for symbol, value in (values or {}).items()}
    names = {*setting.parameters, *given}
    assumed = read_assumptions(assume, names) | _own_assumptions(formula) | _own_assumptions(truth)
    names |= assumed.declared & {"q", "e", "E"}
    first, second = (as_reading(side, syntax, names) for side in (formula, truth))
    if "q" not in names and "q" in first.tree.free_names | second.tree.free_names:  # in a sum's limit
        names.add("q")
        first, second = (as_reading(side, syntax, names) for side in (formula, truth))
    _check_subscripts(
        [x.tree for x, side in ((first, formula), (second, truth)) if isinstance(side, str)],
        names,
        [first.tree, second.tree],
    )
    spellings = {f"{name[0]}_{name[1:]}": tree.Name(name) for name in names if name[1:].isdigit()}
    assumed = assumed if "q" in names else assumed.with_q_written_out()
    assumed = assumed.with_values(spellings).with_values(given)

    def prepared(reading: Reading) -> Reading:
        return replace(reading, tree=_with_values(tree.replaced(reading.tree, spellings), given))

    claim = prepared(first)
    is_quantity = setting.fixed_ranges or isinstance(truth, cases.Piecewise)  # a model made it
    verdict = decide_in_scope(claim, second, assumed, setting, is_quantity, effort)
    if (
        verdict.verdict == "refuted"
        and verdict.values
        and (first.bare_log or second.bare_log)
        and effort.hints
    ):
        in_bits = [
            prepared(as_reading(formula, syntax, names, 2)).tree,
            as_reading(truth, syntax, names, 2).tree,
        ]
        if holds(in_bits[0], in_bits[1], scope_of(in_bits, assumed, setting).domain):
            verdict = replace(verdict, hint=BASE_TWO_HINT)
    used = [f"{x} = {text(value)}" for x, value in (values or {}).items() if x.name in first.tree.free_names]
    if used and verdict.reason and "divides by zero" in verdict.reason:
        verdict = replace(
            verdict, reason=f"{verdict.reason}; leave the values symbolic to see if that is removable"
        )
    notes = [*first.notes, *second.notes, *([f"with {', '.join(used)}"] if used else []), *verdict.notes]
    return replace(
        verdict, notes=tuple(dict.fromkeys(notes)), written=(Written.of(first), verdict.written[1])
    )


def _check_subscripts(
    written: Iterable[tree.Node], declared: Collection[str], both: Iterable[tree.Node]
) -> None:
    """A subscript that is also a variable makes a sequence, which is not one number."""
    variables = set(INTEGER_NAMES)
    for node in (part for formula in both for part in tree.walk(formula)):
        variables |= {node.index} if isinstance(node, tree.OverRange) else node.free_names
    for node in (part for formula in written for part in tree.walk(formula)):
        if (
            isinstance(node, tree.Name)
            and node.name not in declared
            and node.name.partition("_")[2] in variables
        ):
            message = f"the subscript of {node.name} varies; write out what this stands for"
            raise FormulaError(message, node.position)


def _with_values(formula: tree.Node, values: Mapping[str, tree.Node]) -> tree.Node:
    """The limits on a formula's numbers hold for these too."""
    result = tree.replaced(formula, values)
    try:
        if result is not formula:
            to_sympy(result)
    except FormulaTooLarge as error:
        raise TooLarge(f"with these values, {error.reason}; leave i symbolic") from None
    except FormulaError:
        pass  # the verdict will say that it has no value
    return result
