"""Numbers and ranges as people give them, made exact."""

import contextlib
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

import sympy as sp

from exactsub.support.errors import FormulaError, InvalidInput, quoted

# 3, 0.9, "9/10", a Fraction, a Decimal, a numpy number or a sympy expression.
Number: TypeAlias = int | float | str | sp.Expr | SupportsFloat
# One number, several, or text such as "2,3", "1..20" or "0..1:101".
Numbers: TypeAlias = Number | Iterable[Number]

_MAX_RANGE = 1_000_000
_PLAIN_NUMBER = re.compile(r"(0|[1-9][0-9]{0,17})(\.[0-9]{1,17}|/[1-9][0-9]{0,17})?")
_RANGE = re.compile(r"(?P<low>.+?)\.\.(?P<high>.+?)(?::(?P<count>.+))?")


def exact(value: object, name: str) -> sp.Expr:
    """0.9, "0.9", "9/10" and Fraction(9, 10) all mean 9/10. Symbols pass through."""
    if isinstance(value, sp.Expr) and not isinstance(value, sp.Float):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, str | numbers.Real | Decimal | sp.Float) and not isinstance(value, bool):
        text = re.sub(r"(?<=\d)\.(?=e)", "", str(value).strip())  # 1.e-5 is 1e-5
        if _PLAIN_NUMBER.fullmatch(text):
            return sp.Rational(*Fraction(text).as_integer_ratio())
        from exactsub.notation.reading.reader import read  # its grammar takes a tenth of a second to load

        with contextlib.suppress(FormulaError):
            result = read(text).value
            if not result.is_Matrix:
                return result
    raise InvalidInput(f"{name} = {quoted(value)} is not a number; write it like 3, 0.9 or 9/10")


def whole_number(value: object, name: str, least: int = 0) -> int:
    number = exact(value, name)
    if not number.is_Integer or number < least:
        raise InvalidInput(f"{name} = {quoted(value)} is not allowed; give a whole number, {least} or more")
    return int(number)


def whole_or_symbolic(value: object, name: str, least: int = 0) -> sp.Expr:
    """A whole number, a sympy expression in symbols, or the name itself as text."""
    if isinstance(value, sp.Expr) and value.free_symbols:
        return value
    if isinstance(value, str) and value == name:
        return sp.Symbol(name)
    return sp.Integer(whole_number(value, name, least))


def rational(value: object, name: str, *, may_be_negative: bool = False) -> sp.Expr:
    """A rational number, a sympy expression in symbols, or the name itself as text."""
    if isinstance(value, str) and value == name:
        return sp.Symbol(name)
    number = exact(value, name)
    if number.free_symbols and isinstance(value, sp.Expr):
        return number
    if not number.is_Rational:
        raise InvalidInput(f"{name} = {quoted(value)} is not a rational number; write it like 0.9 or 9/10")
    if number < 0 and not may_be_negative:
        raise InvalidInput(f"{name} = {quoted(value)} is negative; give 0 or more")
    return number


def probability(value: object, name: str) -> sp.Expr:
    """Only here is a comma a decimal point: elsewhere 1,000 could be a thousand."""
    with_point = re.sub(r"^\s*(\d?),(?=\d+\s*$)", r"\1.", value) if isinstance(value, str) else value
    number = rational(with_point, name, may_be_negative=True)
    if number.is_Rational and not 0 <= number <= 1:
        raise InvalidInput(f"{name} = {quoted(value)} is not a probability; give a value from 0 to 1")
    return number


def grid(value: Numbers, name: str) -> list[sp.Expr]:
    """`2,3`, `1..20`, or `0..1:101` for 101 evenly spaced values; or any iterable of numbers."""
    if not isinstance(value, str):
        items = value if isinstance(value, Iterable) else [value]
        return [_listed_number(item, name) for item in items]
    if name == "p" and re.fullmatch(r"\s*0,(\d{2,}|[2-9])\s*", value):
        return [probability(value, name)]  # a decimal comma: the second number could be no probability
    if re.search(r",0\d", value):
        raise InvalidInput(
            f"is the comma in {quoted(value)} part of a number? Commas separate the values of {name}"
        )
    values = []
    for part in value.split(","):
        values += _values_of_part(part, name)
    return list(dict.fromkeys(values))


def is_grid(text: str) -> bool:
    """Whether it gives several values. The comma of 0,25 is a decimal point."""
    return ".." in text or ("," in text and not re.fullmatch(r"\s*0?,\d+\s*", text))


def _listed_number(item: object, name: str) -> sp.Expr:
    if name == "p" and isinstance(item, str):
        return probability(item, name)
    return exact(item, name)


def _values_of_part(part: str, name: str) -> list[sp.Expr]:
    """One number, or a range."""
    match = _RANGE.fullmatch(part.strip())
    if not match:
        return [exact(part, name)]
    low, high = exact(match["low"], name), exact(match["high"], name)
    in_order = low.is_Rational and high.is_Rational and low <= high
    in_whole_steps = low.is_Integer and high.is_Integer and name != "p"
    if not in_order or not (in_whole_steps or match["count"]):
        raise InvalidInput(
            f"cannot read the range {quoted(part)} for {name}; write it like 1..20 or 0..1:101"
        )
    if match["count"]:
        count = whole_number(match["count"], "the number of points", least=2)
    else:
        count = int(high - low) + 1
    if count > _MAX_RANGE:
        raise InvalidInput(f"the range for {name} has over {_MAX_RANGE:,} points; use fewer")
    steps = max(count - 1, 1)
    return [low + (high - low) * sp.Rational(n, steps) for n in range(count)]
