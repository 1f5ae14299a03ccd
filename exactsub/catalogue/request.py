"""One question about a rule, with its arguments made exact and checked."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias, TypedDict

import sympy as sp

from exactsub.catalogue.arguments import Argument
from exactsub.kernels.balls import bits_for
from exactsub.notation import symbols
from exactsub.notation.reading.arguments import Number, whole_number, whole_or_symbolic
from exactsub.rules.rule import Rule
from exactsub.support import costs
from exactsub.support.errors import InvalidInput, NeedsIteration, NotAvailable
from exactsub.support.limits import capped, require_memory, require_steps

# A whole number; `sympy.oo` or "oo" for the limit; a sympy expression; or None for the symbol i.
Iteration: TypeAlias = Number | None

_LIMIT_SPELLINGS = ("oo", "inf", "infinity", "∞")

_BYTES_PER_DIGIT = 50  # at the peak of a logarithm


class Arguments(TypedDict, total=False):
    """The keywords of `Request.of`."""

    i: Iteration
    x: Number | None
    m: Number | None
    digits: Number | None
    letter: str | None
    other: str | None
    in_q: bool


@dataclass(frozen=True)
class Request:
    """`family` still has its probabilities symbolic, since derivatives and roots need them so."""

    family: Rule
    values: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    i: sp.Expr = symbols.i
    x: sp.Expr | None = None
    m: int | None = None
    digits: int | None = None
    other: str | None = None
    in_q: bool = False
    read_all: bool = False  # the caller will read every entry
    for_printing: bool = False  # nothing but a printer will see the value

    @classmethod
    def of(
        cls,
        family: Rule,
        values: Mapping[sp.Symbol, sp.Expr],
        *,
        i: Iteration = None,
        x: Number | None = None,
        m: Number | None = None,
        digits: Number | None = None,
        letter: str | None = None,
        other: str | None = None,
        in_q: bool = False,
    ) -> Request:
        places = None if digits is None else whole_number(digits, "digits", 1)
        if places:
            _require_room_for_digits(places)
        return cls(
            family=family.counting(letter),
            values=tuple(values.items()),
            i=_iteration(i),
            x=None if x is None else whole_or_symbolic(x, "x"),
            m=None if m is None else whole_number(m, "m"),
            digits=places,
            other=other,
            in_q=in_q,
        )

    def check_arguments(self, name: str, takes: Set[Argument]) -> None:
        is_given = {
            Argument.COUNT: self.x is not None and Argument.LAST_COUNT not in takes,
            Argument.ORDER: self.m is not None,
            Argument.OTHER_LETTER: self.other is not None,
            Argument.IN_Q: self.in_q,
        }
        for argument, given in is_given.items():
            if given and argument not in takes:
                raise InvalidInput(f"{name} does not use {argument.value}; leave it out")
        names = [symbol.name for symbol in self.rule.symbols]
        if self.in_q and "q" in names:
            raise InvalidInput("q would stand for 1 - q; give the rule's symbol another name, such as r")
        if Argument.COUNT in takes and self.x is None and "x" in names:
            raise InvalidInput("x stands for the count; give -x, or give the rule's symbol another name")

    @cached_property
    def rule(self) -> Rule:
        return self.family.at(dict(self.values)) if self.values else self.family

    @property
    def _varied(self) -> sp.Symbol | None:
        """The parameter that a root or a maximum is sought in, if the user has fixed it too."""
        if self.rule.parameters or not self.values:
            return None
        return symbols.p if symbols.p in dict(self.values) else self.values[-1][0]

    @property
    def free_rule(self) -> Rule:
        return self.family.at({symbol: value for symbol, value in self.values if symbol != self._varied})

    @property
    def fixed_parameter(self) -> sp.Expr:
        return symbols.p if self._varied is None else dict(self.values)[self._varied]

    @property
    def number_or_limit(self) -> sp.Expr:
        return self.i if self.i == sp.oo else sp.Integer(self.n)

    @property
    def number_or_symbol(self) -> sp.Expr:
        return self.i if self.i.free_symbols else sp.Integer(self.n)

    @property
    def n(self) -> int:
        """i, where it has to be a number."""
        if self.i == sp.oo:
            raise NotAvailable("this quantity has no limit that exactsub derives; give a whole number for -i")
        if not self.i.is_Integer:
            raise NeedsIteration("this quantity has no closed form in i; give a whole number with -i")
        return int(self.i)

    @property
    def count(self) -> sp.Expr:
        return sp.Symbol("x") if self.x is None else self.x

    @property
    def level(self) -> int | None:
        """i, where leaving it out lets the quantity choose."""
        return None if self.i == symbols.i else self.n

    @property
    def last(self) -> int | None:
        """x, where it cuts a list short."""
        return None if self.x is None else self.whole_count

    @property
    def asks_for_moment(self) -> bool:
        """Of a variable that has both chances, by x, and moments, by m."""
        if self.m is not None and self.x is not None:
            raise InvalidInput("-x asks for a chance, and -m for a moment; give one of them")
        return self.m is not None

    @property
    def whole_count(self) -> int:
        if not self.count.is_Integer:
            raise InvalidInput("this needs a count; give -x")
        return int(self.count)

    @property
    def order(self) -> int:
        if self.m is None:
            raise InvalidInput("this quantity needs an order; give -m")
        return self.m

    @property
    def places(self) -> int:
        assert self.digits is not None
        return self.digits

    @property
    def other_letter(self) -> str:
        others = self.family.letters.replace(self.family.letter, "")
        if self.other is None and len(others) != 1:
            raise InvalidInput("a covariance needs a second letter; give --other")
        return self.family.spelt(others) if self.other is None else self.other


def _iteration(i: Iteration) -> sp.Expr:
    if i is None:
        return symbols.i
    spelt_as_limit = isinstance(i, str | float) and str(i).lower() in _LIMIT_SPELLINGS
    return sp.oo if i is sp.oo or spelt_as_limit else whole_or_symbolic(i, "i")


def _require_room_for_digits(digits: int) -> None:
    """For one elementary function. Whatever needs more of them has its own estimate."""
    bits = bits_for(int(capped(digits)))
    require_steps(costs.logarithm_steps(bits), "this many digits", "ask for fewer")
    require_memory(_BYTES_PER_DIGIT * capped(digits), "this many digits", "ask for fewer")
