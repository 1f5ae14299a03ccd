"""Decide a whole statement: a chain of equations and inequalities, on one domain."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.reading.reader import Reading
from exactsub.notation.reading.statements import read_statement
from exactsub.prover import comparing
from exactsub.prover.assumptions import Assumed, read_assumptions
from exactsub.prover.deciding import Effort, decide
from exactsub.prover.deciding_order import decide_order
from exactsub.prover.domain import Domain
from exactsub.prover.inputs import as_reading, own_assumptions
from exactsub.prover.scoping import PLAIN, Setting, scope_of
from exactsub.prover.verdict_kinds import VerdictKind, strength
from exactsub.prover.verdicts import Verdict, Written
from exactsub.support.errors import InvalidInput, quoted

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


class _Link(NamedTuple):
    left: Reading
    relation: str
    right: Reading


def prove_statement(
    statement: str | sp.Basic, syntax: str | None = None, assume: Assumed = None, setting: Setting = PLAIN
) -> Verdict:
    """`statement` is text, a sympy relation, or an `And` of relations that form a chain."""
    assumed = read_assumptions(assume, setting.parameters) | own_assumptions(statement)
    names = comparing.variables(assumed, setting.parameters)
    sides, relations = _read(statement, syntax, names)
    assumed, spellings = comparing.reconciled(assumed, names, sides)
    links = _links([_respelled(side, spellings) for side in sides], relations)
    scope = scope_of([side.tree for link in links for side in (link.left, link.right)], assumed, setting)
    verdict = comparing.on_widest_domain(scope, lambda domain, effort: _of_chain(links, domain, effort))
    if relations == ["=="] and verdict.values and any(side.bare_log for side in sides):
        in_bits, _ = _read(statement, syntax, names, log_base=2)
        trees = [_respelled(side, spellings).tree for side in in_bits]
        verdict = comparing.with_base_two_hint(verdict, trees, assumed, setting)
    return comparing.with_remarks(verdict, [note for side in sides for note in side.notes], {})


def _respelled(side: Reading, spellings: dict[str, tree.Node]) -> Reading:
    return replace(side, tree=tree.replaced(side.tree, spellings))


def _links(sides: Sequence[Reading], relations: Sequence[str]) -> list[_Link]:
    links = [_Link(left, relation, right) for (left, right), relation in zip(pairwise(sides), relations)]
    for left, relation, right in links:
        if relation != "==" and any(isinstance(side.tree, tree.Matrix) for side in (left, right)):
            raise InvalidInput("an inequality is between numbers, not matrices; state it for each entry")
    return links


def _of_chain(links: Sequence[_Link], domain: Domain, effort: Effort) -> Verdict:
    """The verdict of the weakest link."""
    verdicts = [_of_link(link, domain, effort) for link in links]
    if len(verdicts) == 1:
        return verdicts[0]
    weakest = min(verdicts, key=lambda verdict: strength(verdict.verdict))
    is_proved = weakest.verdict == VerdictKind.PROVED
    return replace(
        weakest,
        method="; ".join(dict.fromkeys(x.method for x in verdicts)) if is_proved else weakest.method,
        singularities=_each_once(x.singularities for x in verdicts) if is_proved else (),
        notes=_each_once(x.notes for x in verdicts),
        links=tuple(verdicts),
        proof=(),
    )


def _each_once(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(item for group in groups for item in group))


def _of_link(link: _Link, domain: Domain, effort: Effort) -> Verdict:
    left, relation, right = link
    if relation == "==":
        verdict = decide(left, right, domain, effort=effort)
    else:
        verdict = decide_order(left, relation, right, domain, effort)
    return replace(verdict, written=(Written.of(left), Written.of(right)))


def _read(
    statement: object, syntax: str | None, names: Collection[str], log_base: int | None = None
) -> tuple[list[Reading], list[str]]:
    if isinstance(statement, str):
        read = read_statement(statement, syntax, names, log_base)
        comparing.check_subscripts([side.tree for side in read.sides], names)
        return list(read.sides), list(read.relations)
    formulas, relations = _as_chain(_relations_in(statement))
    sides = [as_reading(formula, syntax, names) for formula in formulas]
    if "q" not in names and any("q" in side.tree.free_names for side in sides):
        # One side has q in a sum's limit, so it is no shorthand on the others.
        return _read(statement, syntax, {*names, "q"})
    return sides, relations


def _relations_in(statement: object) -> list[sp.Rel]:
    if isinstance(statement, bool) or statement is sp.true or statement is sp.false:
        raise InvalidInput(
            f"this statement was already turned into {statement}, so there is nothing left to prove; "
            "give it as text, or as sympy's Eq(a, b, evaluate=False) or Le(a, b, evaluate=False)"
        )
    parts = statement.args if isinstance(statement, sp.And) else (statement,)
    relations = [part for part in parts if isinstance(part, sp.Rel)]
    if len(relations) < len(parts):
        raise InvalidInput(
            f"{quoted(statement)} is not a statement; give text such as '2^n > n', or a sympy relation"
        )
    return relations


def _as_chain(relations: Sequence[sp.Rel]) -> tuple[list[sp.Basic], list[str]]:
    """sympy keeps the parts of an `And` in no order, so each joins the end with which it shares a side."""
    first, *rest = relations
    sides: list[sp.Basic] = [first.lhs, first.rhs]
    operators = [first.rel_op]
    while rest:
        joining = next((x for x in rest if {x.lhs, x.rhs} & {sides[0], sides[-1]}), None)
        if joining is None:
            raise InvalidInput(
                "these relations do not form one chain, as a <= b < c does; prove each by itself"
            )
        rest.remove(joining)
        left, operator, right = joining.lhs, joining.rel_op, joining.rhs
        if left != sides[-1] and right != sides[0]:
            left, operator, right = right, _MIRRORED[operator], left
        if left == sides[-1]:
            sides, operators = [*sides, right], [*operators, operator]
        else:
            sides, operators = [left, *sides], [operator, *operators]
    return sides, operators
