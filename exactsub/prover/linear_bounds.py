"""What follows from the linear bounds on a region's whole symbols, by Fourier-Motzkin elimination."""

import math
from collections.abc import Iterable
from typing import TypeAlias

from flint import fmpq_mpoly

from exactsub.prover.atom_table import AtomTable
from exactsub.prover.atoms import Value

Row: TypeAlias = tuple[int, ...]  # (a, b, ..., c) stands for a x + b y + ... + c >= 0
_MAX_ROWS = 200


def margins_for(table: AtomTable, value: Value) -> list[Value]:
    """A sum may have no terms, so its range says nothing of what stands outside it."""
    if not table.indices:
        return table.nonnegative
    inner = set(table.indices)
    own = table.symbols(value.variables())
    for index in reversed(table.indices):
        if index in own:
            inner = set(table.indices[table.indices.index(index) + 1 :])
            break
    return [margin for margin in table.nonnegative if inner.isdisjoint(table.symbols(margin.variables()))]


def cannot_be_nonnegative(table: AtomTable, value: Value) -> bool:
    """Whether value >= 0 contradicts the linear bounds on the whole symbols."""
    if not table.nonnegative or not _is_linear_and_whole(table, value):
        return False
    forms = [value, *(x for x in margins_for(table, value) if _is_linear_and_whole(table, x))]
    variables = sorted(set().union(*(form.variables() for form in forms)))
    forms += [table.generators[n] - table.lower[min(table.symbols({n}), key=str)] for n in variables]
    return contradict(_row(form.num, variables) for form in forms)


def _is_linear_and_whole(table: AtomTable, value: Value) -> bool:
    is_linear = value.num.total_degree() <= 1 and all(map(table.is_symbol, value.variables()))
    return is_linear and table.is_whole(value)


def _row(linear: fmpq_mpoly, variables: list[int]) -> Row:
    entries = [0] * (len(variables) + 1)
    for degrees, coefficient in linear.terms():
        entries[variables.index(degrees.index(1)) if any(degrees) else -1] = int(coefficient)
    return tuple(entries)


def contradict(inequalities: Iterable[Row]) -> bool:
    """True is a proof. False says only that none was found."""
    rows = {_tightened(row) for row in inequalities}
    for column in range(max(map(len, rows), default=1) - 1):
        rising = [row for row in rows if row[column] > 0]
        falling = [row for row in rows if row[column] < 0]
        if len(rising) * len(falling) > _MAX_ROWS:
            return False
        rows = {row for row in rows if row[column] == 0}
        rows |= {_without(column, up, down) for up in rising for down in falling}
    return any(row[-1] < 0 for row in rows)


def _without(column: int, up: Row, down: Row) -> Row:
    return _tightened(tuple(a * -down[column] + b * up[column] for a, b in zip(up, down)))


def _tightened(row: Row) -> Row:
    """2x - 1 >= 0 is x - 1 >= 0, since x is whole."""
    divisor = math.gcd(*row[:-1]) or 1
    return tuple(entry // divisor for entry in row)
