"""Short LaTeX for notebooks: large results show their beginning and their end."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from exactsub.notation.latex import LatexPrinter
from exactsub.notation.line_breaking import GAP
from exactsub.notation.numbers import approximate

_ROWS = 9
_TERMS = 8


def shortened(value: Any) -> str:
    printer = LatexPrinter(width=1000)
    if getattr(value, "is_Rational", False) and value.q.bit_length() + abs(value.p).bit_length() > 200:
        return rf"\approx {printer.expr(approximate(value, 12))} \quad \text{{(a long exact fraction)}}"
    if getattr(value, "is_Add", False) and len(value.args) > 3 * _TERMS:
        from_start = sorted(
            value.args, key=lambda term: (term.has(sp.log), sp.count_ops(term) > 4, _degree(term))
        )
        if sp.count_ops(sp.Add(*from_start[:_TERMS])) < 100:
            head = printer.expr(sp.Add(*from_start[:_TERMS])).replace(GAP, "")
            return rf"= {head} + \cdots \quad \text{{({len(value.args)} terms)}}"
    return "= " + printer.write(value).replace(GAP, "")


def _degree(term: sp.Expr) -> int:
    return sum(int(n) for base, n in term.as_powers_dict().items() if base.is_Symbol and n.is_Integer)


def preview(length: int, row: Callable[[int], tuple[str, Any]]) -> str:
    shown = range(length) if length <= _ROWS else [*range(_ROWS - 3), None, length - 2, length - 1]
    rows = [r"&\;\;\vdots" if n is None else f"{(pair := row(n))[0]} &{shortened(pair[1])}" for n in shown]
    return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"
