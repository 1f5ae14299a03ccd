"""Small dense matrices over rational functions, which FLINT does not provide."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias, TypeVar

from exactsub.kernels.rational_functions import RationalFunction

Vector: TypeAlias = list[RationalFunction]
Matrix: TypeAlias = list[Vector]  # row by row
Node = TypeVar("Node", bound=Hashable)


def apply(matrix: Matrix, vector: Vector) -> Vector:
    zero = vector[0].lift(0)
    return [sum((a * b for a, b in zip(row, vector) if a and b), zero) for row in matrix]


def characteristic_polynomial(matrix: Matrix, z: RationalFunction) -> RationalFunction:
    """det(z - matrix)."""
    return math.prod(block_polynomials(matrix, z), start=z.lift(1))


def block_polynomials(matrix: Matrix, z: RationalFunction) -> list[RationalFunction]:
    """The characteristic polynomial of each block of the triangular form."""

    def successors(row: int) -> list[int]:
        return [column for column, entry in enumerate(matrix[row]) if entry]

    blocks = components(range(len(matrix)), successors)
    return [_faddeev_leverrier([[matrix[a][b] for b in block] for a in block], z) for block in blocks]


def _faddeev_leverrier(matrix: Matrix, z: RationalFunction) -> RationalFunction:
    size = len(matrix)
    columns = [[z.lift(1 if a == b else 0) for a in range(size)] for b in range(size)]
    result = z**size
    for step in range(1, size + 1):
        columns = [apply(matrix, column) for column in columns]
        coefficient = -sum((columns[a][a] for a in range(size)), z.lift(0)) / step
        result += coefficient * z ** (size - step)
        for a in range(size):
            columns[a][a] += coefficient
    return result


def solve(matrix: Matrix, right: Vector) -> Vector:
    """The solution of a regular system, by Gauss-Jordan elimination."""
    rows = [[*row, value] for row, value in zip(matrix, right)]
    for column in range(len(rows)):
        usable = [n for n in range(column, len(rows)) if rows[n][column]]
        best = min(usable, key=lambda n: sum(len(entry.num) for entry in rows[n]))  # the fewest terms
        rows[column], rows[best] = rows[best], rows[column]
        pivot = rows[column] = [entry / rows[column][column] for entry in rows[column]]
        for n, row in enumerate(rows):
            if n != column and row[column]:
                rows[n] = [a - row[column] * b if b else a for a, b in zip(row, pivot)]
    return [row[-1] for row in rows]


def reachable(start: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The start and all that follows from it, in the order found."""
    found = list(dict.fromkeys(start))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def components(nodes: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[list[Node]]:
    """Strongly connected components, each after all those that it leads to."""
    below = {node: set(reachable([node], successors)) for node in nodes}
    groups: dict[frozenset[Node], list[Node]] = {}
    for node, descendants in below.items():
        groups.setdefault(frozenset(descendants), []).append(node)
    return [groups[key] for key in sorted(groups, key=len)]
