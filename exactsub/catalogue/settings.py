"""From the options that people give to a `Request`. The command line, annotations and sweeps share this."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from exactsub.catalogue.request import Request
from exactsub.notation.reading.arguments import probability, whole_or_symbolic
from exactsub.notation.symbols import k
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, quoted

_ARGUMENTS = ("i", "x", "m", "digits", "letter", "other", "in_q")


def bind(rule: Rule, settings: Mapping[str, Any]) -> tuple[Rule, dict[sp.Symbol, sp.Expr]]:
    """Put k and the start into the rule. Numbers for its probabilities are checked, and kept beside it."""
    settings = {name: value for name, value in settings.items() if value is not None}
    rule = rule.counting(settings.pop("letter", None), settings.pop("start", None))
    if "k" in settings and k in rule.length_symbols:
        length = whole_or_symbolic(settings.pop("k"), "k", 1)
        if not (length.is_Integer or length.is_Symbol):
            raise InvalidInput("k must be a whole number or one symbol; substitute into the result instead")
        rule = rule.at({k: length})
    known = {symbol.name: symbol for symbol in rule.parameters}
    if unknown := [name for name in settings if name not in known]:
        have = f"its parameters are {', '.join(known)}" if known else "it has none"
        raise InvalidInput(f"the rule has no parameter {quoted(unknown[0])}; {have}, so leave it out")
    values = {known[name]: probability(value, name) for name, value in settings.items()}
    if symbolic := {
        symbol: value for symbol, value in values.items() if value.free_symbols and value != symbol
    }:
        rule = rule.at(symbolic).validated()
    numbers = {symbol: value for symbol, value in values.items() if not value.free_symbols}
    rule.at(numbers)
    return rule, numbers


def make_request(rule: Rule, settings: Mapping[str, Any]) -> Request:
    arguments = {name: value for name, value in settings.items() if name in _ARGUMENTS and value is not None}
    family, values = bind(rule, {n: v for n, v in settings.items() if n not in _ARGUMENTS})
    return replace(Request.of(family, values, **arguments), read_all=True)


def given_values(request: Request, settings: Mapping[str, Any]) -> dict[sp.Symbol, sp.Expr]:
    """The numbers that a formula's own symbols take in this request."""
    values = dict(request.values)
    if settings.get("k") is not None:
        values[k] = whole_or_symbolic(settings["k"], "k", 1)
    values |= {
        sp.Symbol(name): sp.sympify(getattr(request, name), strict=True)
        for name in "ixm"
        if getattr(request, name) is not None
    }
    return {symbol: value for symbol, value in values.items() if value.is_Rational}


def parse_settings(text: str) -> tuple[str | None, dict[str, str]]:
    """`variance k=2 i=3` is a name, and settings. Either may be missing."""
    words = re.sub(r"\s*=\s*", "=", text).replace(", ", " ").split()
    name = words.pop(0) if words and "=" not in words[0] else None
    if stray := [word for word in words if not re.fullmatch(r"\w+=\S+", word)]:
        raise InvalidInput(f"cannot read {quoted(stray[0])}; write a quantity, then settings such as k=2")
    return name, dict(word.split("=", 1) for word in words)
