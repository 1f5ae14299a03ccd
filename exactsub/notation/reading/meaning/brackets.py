"""Brackets, lists, matrices, and LaTeX's grids."""

from exactsub.notation import tree
from exactsub.notation.functions import applied
from exactsub.notation.reading.meaning.arithmetic import matrix_of, stacked
from exactsub.notation.reading.meaning.conditions import read_cases
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Branch, Parsed, entries, is_token, refuse
from exactsub.notation.tree import Node


def read_bracket(context: Context, node: Branch) -> Node:
    """An absolute value, a group, a row of numbers, or a list of rows."""
    kind, *contents = node.children
    if kind == "|":
        return applied("abs", [context.number(entry) for entry in contents])
    always_a_list = kind == "{" and context.source.mathematica
    if len(contents) == 1 and not always_a_list:
        return context.value(contents[0])
    values = [context.number(entry) for entry in contents]
    rows = [value for value in values if isinstance(value, tree.Matrix)]
    return stacked(rows) if len(rows) == len(values) else matrix_of([values])


def read_matrix_call(context: Context, rows: Parsed) -> Node:
    """The argument of Matrix([[a, b], [c, d]])."""
    return matrix_of([list(map(context.scalar, entries(row))) for row in entries(rows)])


def read_grid(context: Context, node: Branch) -> Node:
    """An environment of cases, or of a matrix."""
    rows = _rows_of(node)
    if not rows:
        refuse(node, "this environment is empty")
    if node.children[0] == "matrix":
        return matrix_of([[context.scalar(cell) for cell in row] for row in rows])
    return read_cases(context, rows)


def _rows_of(grid: Branch) -> list[list[Parsed]]:
    """Empty cells and empty rows are left out."""
    rows: list[list[Parsed]] = [[]]
    for child in grid.children[1:]:
        if is_token(child, "ROW"):
            rows.append([])
        elif not is_token(child, "CELL"):
            rows[-1].append(child)
    return [row for row in rows if row]
