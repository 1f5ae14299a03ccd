"""Signs that an author means something other than an identity between two formulas."""

import re
from collections.abc import Collection

import sympy as sp

from exactsub.manuscripts.recognition import SideValue
from exactsub.notation import tree
from exactsub.notation.symbols import i, k, p
from exactsub.prover.verdicts import Verdict

_MAX_NESTING = 8
_GUARD_DIGITS = 20
_INNERMOST_ARGUMENT = r"\([^()]*\)|\[[^\[\]]*\]|(?<=[_^])\{[^{}]*\}"
_ARITHMETIC = r"[-+/]|\\(sum|prod|frac|binom|cdot|begin)"


def is_name(text: str) -> bool:
    """One symbol with scripts and arguments, such as f_i(p), rather than arithmetic."""
    if not re.match(r"[{\s]*[A-Za-z\\]", text):
        return False
    for _ in range(_MAX_NESTING):
        text = re.sub(_INNERMOST_ARGUMENT, "", text)
    return not re.search(_ARITHMETIC, text)


def is_rounded(text: str, refutation: Verdict) -> bool:
    """Whether a side is one decimal, within a unit in its last place of a constant."""
    decimal = re.fullmatch(r"\s*-?\d*\.(\d+)[\s.]*", text)
    if not decimal or refutation.counterexample or not refutation.values:
        return False
    places = len(decimal[1])
    first, second = refutation.values
    return bool(abs(first - second).evalf(places + _GUARD_DIGITS) < sp.Rational(1, 10**places))


def may_need_a_condition(left: SideValue, right: SideValue) -> bool:
    """A limit often depends on a condition, such as kp < 1, that stands only in the text around it."""
    parts = (part for side in (left, right) for part in tree.walk(side.reading.tree))
    return any(isinstance(part, tree.Limit) and part.free_names for part in parts)


def may_be_a_special_case(left: SideValue, right: SideValue, parameters: Collection[sp.Symbol]) -> bool:
    """Or an equation to solve. `parameters` are those of the rule."""
    if left.only_name and right.only_name:
        return True
    variables = {i, p, *parameters}
    in_left, in_right = left.symbols & variables, right.symbols & variables
    one_is_constant = bool(in_left) != bool(in_right)
    # A quantity depends on p or i, and the other side lacks it altogether.
    drops_a_variable = (left.named and in_left - in_right) or (right.named and in_right - in_left)
    stray_symbols = (left.symbols ^ right.symbols) - variables - {k}
    return bool(one_is_constant or drops_a_variable or stray_symbols)
