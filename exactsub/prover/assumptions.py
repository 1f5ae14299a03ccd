"""Read what users assume, from text and from sympy's symbols."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy, name_of
from exactsub.notation.reading.reader import read, read_condition, with_q_written_out
from exactsub.notation.tree import Node
from exactsub.prover.domain import as_bound, conjuncts, parity
from exactsub.support.errors import FormulaError, InvalidInput, quoted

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
_LESS, _LETTER, _NUMBER = r"\s*(?:<=?|≤|\\leq?)\s*", r"\\?[A-Za-z]\w*", r"-?[0-9./]+"
_SHARED_ENDS = re.compile(  # as in 0 < a, b < 1
    rf"(?:^|,)[\s$]*{_NUMBER}{_LESS}(?P<first>{_LETTER})\s*,(?:\s*{_LETTER}\s*,)*"
    rf"\s*(?P<last>{_LETTER}){_LESS}{_NUMBER}[\s$]*(?:,|$)"
)
# No condition of ours says these, so sympy is asked about each counterexample.
_FACTS = ("prime", "composite", "irrational", "transcendental", "noninteger")


@dataclass(frozen=True)
class Assumptions:
    real: frozenset[str] = frozenset()
    integer: frozenset[str] = frozenset()
    conditions: tuple[Node, ...] = ()
    facts: frozenset[tuple[str, str]] = field(default_factory=frozenset)

    def __or__(self, other: Assumptions) -> Assumptions:
        conditions = tuple(dict.fromkeys(self.conditions + other.conditions))
        return Assumptions(
            self.real | other.real, self.integer | other.integer, conditions, self.facts | other.facts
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
            self.real - set(values),
            self.integer - set(values),
            tuple(tree.replaced(condition, values) for condition in self.conditions),
            frozenset(fact for fact in self.facts if fact[0] not in values),
        )

    def with_q_written_out(self) -> Assumptions:
        return replace(self, conditions=tuple(map(with_q_written_out, self.conditions)))


NONE = Assumptions()


def read_assumptions(assumed: Assumed, variables: Collection[str] = ()) -> Assumptions:
    if assumed is None:
        return NONE
    if isinstance(assumed, str):
        return _from_text(assumed, variables)
    if isinstance(assumed, bool | sp.logic.boolalg.Boolean) and not isinstance(assumed, sp.Symbol):
        condition = from_sympy(sp.sympify(assumed, strict=True))
        if isinstance(condition, tree.Condition):
            return Assumptions(conditions=tuple(conjuncts(condition))) | of_symbols(
                sp.S(assumed).free_symbols
            )
    elif isinstance(assumed, Iterable) and not isinstance(assumed, bytes | Mapping):
        result = NONE
        for part in assumed:
            result |= read_assumptions(part, variables)
        return result
    raise InvalidInput(
        f"cannot assume {quoted(assumed)}; give text such as 'x real, x > 0', or sympy relations"
    )


def of_symbols(symbols: Iterable[sp.Basic]) -> Assumptions:
    result = NONE
    for symbol in sp.ordered(x for x in symbols if isinstance(x, sp.Symbol)):
        name = name_of(symbol)
        is_complex = symbol.is_complex and not symbol.is_real
        if is_complex or symbol.is_real is False or not symbol.is_commutative:
            raise InvalidInput(f"the symbol {name} is not a real number, and formulas are real; make it so")
        signs = [word for word in _SIGNS if getattr(symbol, f"is_extended_{word}")]
        words = [word for word in ("integer", "even", "odd") if getattr(symbol, f"is_{word}")]
        words += ["real"] if symbol.is_extended_real else []
        words += signs if symbol.is_zero else signs[:1]
        facts = {(name, fact) for fact in _FACTS if getattr(symbol, f"is_{fact}")}
        denied = [word for word, value in symbol._assumptions_orig.items() if value is False]
        words += [_OPPOSITES[word] for word in denied if word in _OPPOSITES]
        facts |= {(name, f"not {word}") for word in denied if word not in _OPPOSITES}
        result |= _from_words(name, words) | Assumptions(facts=frozenset(facts))
    return result


def _from_words(name: str, words: Collection[str]) -> Assumptions:
    conditions = [
        tree.Comparison(tree.Name(name), _SIGNS[word], tree.ZERO) for word in words if word in _SIGNS
    ]
    if "whole" in words:
        conditions.append(tree.Comparison(tree.Name(name), ">=", tree.ZERO))
    parities = [parity(name, word == "odd") for word in words if word in ("even", "odd")]
    return Assumptions(
        real=frozenset([name] if "real" in words else []),
        integer=frozenset([name] if "integer" in words or "whole" in words else []),
        conditions=(*conditions, *parities),
    )


def _from_text(text: str, variables: Collection[str]) -> Assumptions:
    """A name that stands alone shares the next part, as in `a, b > 0`."""
    if (pair := _SHARED_ENDS.search(text)) and pair["first"] != pair["last"]:
        raise _unreadable(pair[0].strip(" ,"), "is each symbol between both ends? Give each its own part")
    result, waiting = NONE, []
    for part in _parts(text):
        try:
            words, statement = _statement(part, variables)
        except FormulaError as error:
            raise _unreadable(part, error.reason) from None
        if isinstance(statement, tree.Name) and not words:
            waiting.append(statement.name)
            continue
        if (words or waiting) and len(statement.free_names) != 1:
            raise _unreadable(part, "it is not about one symbol")
        conditions = conjuncts(statement) if isinstance(statement, tree.Condition) else []
        if words and not all(map(as_bound, conditions)):
            raise _unreadable(part, f"what is {words[0]} is not clear")
        result |= Assumptions(conditions=tuple(conditions))
        for name in [*statement.free_names, *waiting] if words or waiting else ():
            renaming = dict.fromkeys(statement.free_names, tree.Name(name))
            shared = tuple(tree.replaced(condition, renaming) for condition in conditions)
            result |= _from_words(name, words) | Assumptions(conditions=shared)
        waiting = []
    if waiting:
        raise _unreadable(waiting[0], "it says nothing about that symbol")
    return result


def _unreadable(part: str, reason: str) -> InvalidInput:
    return InvalidInput(
        f"cannot read the assumption {quoted(part)}: {reason}. Write it like 'x real, 0 < x < 2'"
    )


def _parts(text: str) -> Iterator[str]:
    """What stands between the commas outside brackets."""
    depth, start = 0, 0
    for mark in re.finditer(r"\\[,;]|[(\[{]|[)\]}]|[,;]|$", text):
        depth += (mark[0] in ("(", "[", "{")) - (mark[0] in (")", "]", "}"))
        if not mark[0] or mark[0] in (",", ";") and not depth:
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
        name, opening, low, high, closing = interval.groups()
        ends = ((low, ">" if opening == "(" else ">="), (high, "<" if closing == ")" else "<="))
        bounds = (
            read_condition(f"{name} {test} {end}", variables)
            for end, test in ends
            if not _INFINITE.fullmatch(end)
        )
        return words, tree.And(tuple(bounds))
    if re.search(r"[=<>≤≥≠⩽⩾]|\\(le|ge|ne|lt|gt)|\b(Eq|Ne)\(", rest):
        condition = read_condition(rest, variables)
        return words, tree.And(tuple(x for x in conjuncts(condition) if not _is_vacuous(x)))
    if not isinstance(name := read(rest, variables={"q", *variables}).tree, tree.Name):
        raise FormulaError("it is neither a relation nor a symbol with 'real' or 'integer'")
    return words, name


def _is_vacuous(condition: Node) -> bool:
    """Such as the second half of 1 < m < oo."""
    if not isinstance(condition, tree.Comparison) or condition.operator not in ("<", "<=", ">", ">="):
        return False
    small, large = condition.children if "<" in condition.operator else condition.children[::-1]
    return large == tree.INFINITY or small == tree.Negate(tree.INFINITY)
