"""The paper's substitution matrices, and the law as their product."""

from collections.abc import Sequence

import sympy as sp

from exactsub.kernels.offspring import step
from exactsub.quantities.laws import exact_bytes
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped, require_memory, require_steps


def matrix(rule: Rule, iterations: int) -> sp.Matrix:
    """Entry (a, b), counted from 0, is P(X_i = a | X_{i-1} = b). At i = 1 only the start has a column."""
    if iterations < 1:
        raise InvalidInput("the first matrix leads into i = 1; give -i 1 or more")
    if rule.ancestors(rule.letter) != rule.letter:
        raise NotAvailable(
            f"other letters produce {rule.letter}, so its count is no Markov chain and has no such matrix; "
            "see mean-matrix"
        )
    rows, last = (rule.greatest_count(n) for n in (iterations, iterations - 1))
    entry_bytes = 2000 + capped(rows) * (2 if rule.percolation else 200) * max(len(rule.parameters), 1)
    require_memory(
        (capped(rows) + 1) * (capped(last) + 1) * entry_bytes,
        f"the matrix into i = {iterations}",
        "use distribution",
    )
    columns = [last] if iterations == 1 else range(last + 1)
    if rule.percolation:
        k, p = rule.percolation
        return sp.Matrix(
            [
                [sp.binomial(k * b, a) * p**a * (1 - p) ** (k * b - a) if a <= k * b else 0 for b in columns]
                for a in range(rows + 1)
            ]
        )
    return columns_by_powers(rule, columns, rows)


def columns_by_powers(rule: Rule, columns: Sequence[int], rows: int) -> sp.Matrix:
    """Column b holds the coefficients of the b-th power of the offspring's generating function."""
    field = rule.field(sp.Dummy("s"))
    (offspring,) = step(rule.offspring(rule.letter, field.of), field.generators[:1])
    laws = [(offspring**b).coefficients(0) for b in columns]
    return sp.Matrix([[field.factored(law.get(a, field.zero)) for law in laws] for a in range(rows + 1)])


def matrix_chain(rule: Rule, iterations: int) -> sp.Matrix:
    """The law of X_i as the column M_i ... M_2 M_1: the paper's method, and far slower."""
    rows = capped(rule.greatest_count(iterations))
    work = rows * exact_bytes(rule, iterations, rows) / 50 + 200 * rows * rows
    require_steps(work, f"the matrix chain to i = {iterations}", "use distribution")
    if not iterations:
        return sp.Matrix([0] * rule.start.count(rule.letter) + [1])
    field = rule.field()
    law = [field.one]
    for n in range(1, iterations + 1):
        law = [
            sum((field.of(a) * b for a, b in zip(row, law)), field.zero) for row in matrix(rule, n).tolist()
        ]
    return sp.Matrix([field.expanded(entry) for entry in law])
