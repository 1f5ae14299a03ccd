"""Build sums, products and quotients of trees. Those of matrices are written out entry by entry."""

from collections.abc import Callable, Sequence

from exactsub.notation.functions import Refusal
from exactsub.notation.tree import ONE, Add, Divide, Matrix, Multiply, Negate, Node

_MISFIT = "the shapes of these vectors and matrices do not fit"


def entrywise(value: Node, operation: Callable[[Node], Node]) -> Node:
    return value.with_children(operation) if isinstance(value, Matrix) else operation(value)


def negated(value: Node) -> Node:
    return entrywise(value, Negate)


def added(terms: Sequence[Node]) -> Node:
    matrices = [term for term in terms if isinstance(term, Matrix)]
    if not matrices:
        return terms[0] if len(terms) == 1 else Add(tuple(terms))
    if len(matrices) < len(terms) or len({(matrix.rows, matrix.columns) for matrix in matrices}) > 1:
        raise Refusal(_MISFIT)
    entries = tuple(map(added, zip(*(matrix.entries for matrix in matrices))))
    return Matrix(matrices[0].rows, matrices[0].columns, entries)


def multiplied(factors: Sequence[Node]) -> Node:
    scalars = [factor for factor in factors if not isinstance(factor, Matrix)]
    matrices = [factor for factor in factors if isinstance(factor, Matrix)]
    if not factors:
        return ONE
    if not matrices:
        return scalars[0] if len(scalars) == 1 else Multiply(tuple(scalars))
    result = matrices[0]
    for matrix in matrices[1:]:
        result = _matrix_product(result, matrix)
    result = result.with_children(lambda entry: multiplied([*scalars, entry]))
    return result.entries[0] if len(result.entries) == 1 else result


def divided(top: Node, bottom: Node) -> Node:
    if isinstance(bottom, Matrix):
        raise Refusal("division by a matrix")
    return entrywise(top, lambda entry: Divide(entry, bottom))


def _matrix_product(left: Matrix, right: Matrix) -> Matrix:
    if left.columns != right.rows:
        raise Refusal(_MISFIT)
    rows = [left.entries[n * left.columns : (n + 1) * left.columns] for n in range(left.rows)]
    columns = [right.entries[n :: right.columns] for n in range(right.columns)]
    entries = tuple(_dot_product(row, column) for row in rows for column in columns)
    return Matrix(left.rows, right.columns, entries)


def _dot_product(row: Sequence[Node], column: Sequence[Node]) -> Node:
    return added([Multiply(pair) for pair in zip(row, column)])


def matrix_of(rows: Sequence[Sequence[Node]]) -> Matrix:
    entries = tuple(entry for row in rows for entry in row)
    if len({len(row) for row in rows}) != 1 or any(isinstance(entry, Matrix) for entry in entries):
        raise Refusal(_MISFIT)
    return Matrix(len(rows), len(rows[0]), entries)


def stacked(matrices: Sequence[Matrix]) -> Matrix:
    if len({matrix.columns for matrix in matrices}) != 1:
        raise Refusal(_MISFIT)
    entries = tuple(entry for matrix in matrices for entry in matrix.entries)
    return Matrix(sum(matrix.rows for matrix in matrices), matrices[0].columns, entries)
