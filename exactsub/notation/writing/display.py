"""Short LaTeX for notebooks: a large result shows its beginning and its end."""

from collections.abc import Callable

import sympy as sp

from exactsub.notation.numbers import approximate
from exactsub.notation.writing.latex import LatexPrinter, aligned

_ROWS = 9
_LINES_PER_ROW = 3
_WIDTH = 80
_LONGEST_FRACTION = 200  # bits, above and below the line together
_ROUNDED_DIGITS = 12


def shortened(value: sp.Basic | sp.MatrixBase, most_lines: int) -> str:
    printer = LatexPrinter(_WIDTH)
    if isinstance(value, sp.Rational) and value.p.bit_length() + value.q.bit_length() > _LONGEST_FRACTION:
        rounded = printer.expr(approximate(value, _ROUNDED_DIGITS))
        return rf"{rounded} \quad \text{{(rounded from a long exact fraction)}}"
    lines = printer.lines(value)
    if len(lines) > most_lines:
        left_out = rf"\cdots \quad \text{{({len(lines) - most_lines + 1} lines left out)}}"
        lines = [*lines[: most_lines - 2], left_out, lines[-1]]
    return aligned(lines)


def preview(
    length: int, row: Callable[[int], tuple[str, sp.Basic | sp.MatrixBase]], relation: str = "="
) -> str:
    """A table of labelled values, of which only those shown are computed."""

    def written(n: int) -> str:
        label, value = row(n)
        return f"{label} &{relation} {shortened(value, _LINES_PER_ROW)}"

    if length <= _ROWS:
        rows = list(map(written, range(length)))
    else:
        rows = [*map(written, range(3)), r"&\;\;\vdots", written(length - 2), written(length - 1)]
    return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"
