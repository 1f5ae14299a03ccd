"""Read what users assume, from text and from sympy's symbols."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy, name_of
from exactsub.notation.reading.reader import read, read_condition, with_q_written_out
from exactsub.notation.tree import Node
from exactsub.prover.domain import Fact, as_bound, conjuncts, parity
from exactsub.support.errors import FormulaError, InvalidInput, quoted

# Text such as "x real, x > 0", a sympy relation, or several of these.
Assumed: TypeAlias = str | sp.Basic | Iterable[str | sp.Basic] | None

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_OPPOSITES = {"negative": "nonnegative", "positive": "nonpositive", "zero": "nonzero"}
_WORDS = re.compile(rf"\b(real|integer|whole|even|odd|{'|'.join(_SIGNS)})s?\b")
_FILLER = re.compile(r"\b(?:is(?:\s+an?\b)?|are|numbers?)\b")
_IN = r"(?:\\in(?![a-z])|\bin\b|∈)\s*"
_SETS = {
    "real": r"(?:\\mathbb\s*\{?R\}?|ℝ|Reals|R)\s*$",
    "integer": r"(?:\\mathbb\s*\{?Z\}?|ℤ|Integers|Z)\s*$",
}
_INTERVAL = re.compile(rf"(.+?){_IN}([(\[])([^,]+),([^,]+)([)\]])\s*")
_INFINITE = re.compile(r"\s*[-+]?\s*(oo|inf|Infinity|\\infty|∞)\s*")
_RELATION = re.compile(r"[=<>≤≥≠⩽⩾]|\\(le|ge|ne|lt|gt)|\b(Eq|Ne)\(")
# LaTeX's spaces come first, so that they are passed over.
_PUNCTUATION = re.compile(r"\\[,;]|[(\[{]|[)\]}]|[,;]|$")
_LESS = r"\s*(?:<=?|≤|\\leq?)\s*"
_LETTER = r"\\?[A-Za-z]\w*"
_NUMBER = r"-?[0-9./]+"
_SHARED_ENDS = re.compile(  # as in 0 < a, b < 1
    rf"(?:^|,)[\s$]*{_NUMBER}{_LESS}(?P<first>{_LETTER})\s*,(?:\s*{_LETTER}\s*,)*"
    rf"\s*(?P<last>{_LETTER}){_LESS}{_NUMBER}[\s$]*(?:,|$)"
)
# No condition of ours says these, so sympy is asked about each counterexample.
_FACTS = ("prime", "composite", "irrational", "transcendental", "noninteger")


@dataclass(frozen=True)
class Assumptions:
    """The names that are declared real or integer, and what narrows the ranges. `|` joins two."""

    real: frozenset[str] = frozenset()
    integer: frozenset[str] = frozenset()
    conditions: tuple[Node, ...] = ()
    facts: frozenset[Fact] = field(default_factory=frozenset)

    def __or__(self, other: Assumptions) -> Assumptions:
        return Assumptions(
            real=self.real | other.real,
            integer=self.integer | other.integer,
            conditions=tuple(dict.fromkeys(self.conditions + other.conditions)),
            facts=self.facts | other.facts,
        )

    @property
    def declared(self) -> frozenset[str]:
        """The names whose usual range is replaced."""
        return self.real | self.integer

    @property
    def names(self) -> frozenset[str]:
        return self.declared.union(*(condition.free_names for condition in self.conditions))

    def with_values(self, values: Mapping[str, Node]) -> Assumptions:
        return Assumptions(
            real=self.real - set(values),
            integer=self.integer - set(values),
            conditions=tuple(tree.replaced(condition, values) for condition in self.conditions),
            facts=frozenset(fact for fact in self.facts if fact.name not in values),
        )

    def with_q_written_out(self) -> Assumptions:
        return replace(self, conditions=tuple(map(with_q_written_out, self.conditions)))


NONE = Assumptions()


def read_assumptions(assumed: Assumed, variables: Collection[str] = ()) -> Assumptions:
    if assumed is None:
        return NONE
    if isinstance(assumed, str):
        return _from_text(assumed, variables)
    if isinstance(assumed, bool | Boolean) and not isinstance(assumed, sp.Symbol):
        relation = sp.sympify(assumed, strict=True)
        condition = from_sympy(relation)
        if isinstance(condition, tree.Condition):
            return Assumptions(conditions=tuple(conjuncts(condition))) | of_symbols(relation.free_symbols)
    elif isinstance(assumed, Iterable) and not isinstance(assumed, bytes | Mapping):
        result = NONE
        for part in assumed:
            result |= read_assumptions(part, variables)
        return result
    raise InvalidInput(
        f"cannot assume {quoted(assumed)}; give text such as 'x real, x > 0', or sympy relations"
    )


def of_symbols(symbols: Iterable[sp.Basic]) -> Assumptions:
    """What sympy's symbols assume of themselves."""
    result = NONE
    for symbol in sp.ordered(x for x in symbols if isinstance(x, sp.Symbol)):
        result |= _of_symbol(symbol)
    return result


def _of_symbol(symbol: sp.Symbol) -> Assumptions:
    name = name_of(symbol)
    is_complex = symbol.is_complex and not symbol.is_real
    if is_complex or symbol.is_real is False or not symbol.is_commutative:
        raise InvalidInput(f"the symbol {name} is not a real number, and formulas are real; make it so")

    def is_known(word: str) -> bool:
        return bool(getattr(symbol, f"is_{word}"))

    words = [word for word in ("integer", "even", "odd") if is_known(word)]
    if symbol.is_extended_real:
        words.append("real")
    signs = [word for word in _SIGNS if is_known(f"extended_{word}")]
    words += signs if symbol.is_zero else signs[:1]  # the first implies the rest, except for zero
    facts = {Fact(name, word) for word in _FACTS if is_known(word)}
    given = symbol._assumptions_orig.items()
    for denied in (word for word, value in given if value is False):
        if denied in _OPPOSITES:
            words.append(_OPPOSITES[denied])
        else:
            facts.add(Fact(name, f"not {denied}"))
    return _from_words(name, words) | Assumptions(facts=frozenset(facts))


def _from_words(name: str, words: Collection[str]) -> Assumptions:
    conditions = [
        tree.Comparison(tree.Name(name), _SIGNS[word], tree.ZERO) for word in words if word in _SIGNS
    ]
    if "whole" in words:
        conditions.append(tree.Comparison(tree.Name(name), ">=", tree.ZERO))
    parities = [parity(name, odd=word == "odd") for word in words if word in ("even", "odd")]
    return Assumptions(
        real=frozenset([name] if "real" in words else []),
        integer=frozenset([name] if "integer" in words or "whole" in words else []),
        conditions=(*conditions, *parities),
    )


def _from_text(text: str, variables: Collection[str]) -> Assumptions:
    """A name that stands alone shares the next part, as in `a, b > 0`."""
    if (pair := _SHARED_ENDS.search(text)) and pair["first"] != pair["last"]:
        raise _unreadable(pair[0].strip(" ,"), "is each symbol between both ends? Give each its own part")
    result = NONE
    waiting: list[str] = []
    for part in _parts(text):
        try:
            words, statement = _statement(part, variables)
        except FormulaError as error:
            raise _unreadable(part, error.reason) from None
        if isinstance(statement, tree.Name) and not words:
            waiting.append(statement.name)
            continue
        result |= _from_part(part, words, statement, waiting)
        waiting = []
    if waiting:
        raise _unreadable(waiting[0], "it says nothing about that symbol")
    return result


def _from_part(part: str, words: Sequence[str], statement: Node, sharers: Sequence[str]) -> Assumptions:
    """What one part says of its own symbols, and of the names that share it."""
    conditions = conjuncts(statement) if isinstance(statement, tree.Condition) else []
    result = Assumptions(conditions=tuple(conditions))
    if not words and not sharers:
        return result
    if len(statement.free_names) != 1:
        raise _unreadable(part, "it is not about one symbol")
    if words and not all(map(as_bound, conditions)):
        raise _unreadable(part, f"what is {words[0]} is not clear")
    (subject,) = statement.free_names
    for name in (subject, *sharers):
        shared = tuple(tree.replaced(condition, {subject: tree.Name(name)}) for condition in conditions)
        result |= _from_words(name, words) | Assumptions(conditions=shared)
    return result


def _unreadable(part: str, reason: str) -> InvalidInput:
    return InvalidInput(
        f"cannot read the assumption {quoted(part)}: {reason}. Write it like 'x real, 0 < x < 2'"
    )


def _parts(text: str) -> Iterator[str]:
    """What stands between the commas outside brackets."""
    depth = 0
    start = 0
    for mark in _PUNCTUATION.finditer(text):
        is_separator = depth == 0 and mark[0] in (",", ";")
        if mark[0] in ("(", "[", "{"):
            depth += 1
        elif mark[0] in (")", "]", "}"):
            depth -= 1
        elif is_separator or not mark[0]:  # the empty match is the end of the text
            if part := text[start : mark.start()].strip().strip("$"):
                yield part
            start = mark.end()


def _statement(part: str, variables: Collection[str]) -> tuple[list[str], Node]:
    """The words in a part, and its name or condition."""
    for word, pattern in _SETS.items():
        part = re.sub(_IN + pattern, f" {word}", part)
    words = _WORDS.findall(part)
    rest = _FILLER.sub(" ", _WORDS.sub(" ", part)).strip()
    if interval := _INTERVAL.fullmatch(rest):
        return words, _interval_condition(interval, variables)
    if _RELATION.search(rest):
        condition = read_condition(rest, variables)
        return words, tree.And(tuple(x for x in conjuncts(condition) if not _is_vacuous(x)))
    name = read(rest, variables={"q", *variables}).tree
    if not isinstance(name, tree.Name):
        raise FormulaError("it is neither a relation nor a symbol with 'real' or 'integer'")
    return words, name


def _interval_condition(interval: re.Match[str], variables: Collection[str]) -> Node:
    """As in p in (0, 1/2]."""
    name, opening, low, high, closing = interval.groups()
    above = ">" if opening == "(" else ">="
    below = "<" if closing == ")" else "<="
    bounds = (
        read_condition(f"{name} {operator} {end}", variables)
        for operator, end in ((above, low), (below, high))
        if not _INFINITE.fullmatch(end)
    )
    return tree.And(tuple(bounds))


def _is_vacuous(condition: Node) -> bool:
    """Such as the second half of 1 < m < oo."""
    if not isinstance(condition, tree.Comparison) or condition.operator not in ("<", "<=", ">", ">="):
        return False
    if condition.operator in ("<", "<="):
        small, large = condition.left, condition.right
    else:
        small, large = condition.right, condition.left
    return large == tree.INFINITY or small == tree.Negate(tree.INFINITY)
