"""The paper's substitution matrices, and the law as their product."""

from collections.abc import Sequence

import sympy as sp

from exactsub.kernels.offspring import step
from exactsub.quantities.law_costs import exact_bytes
from exactsub.rules.rule import Rule
from exactsub.support import costs
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped, expect_steps, require_memory, require_steps

_BYTES_PER_ENTRY = 2000  # beside its terms
_BYTES_MULTIPLIED_IN_A_STEP = 50


def matrix(rule: Rule, iterations: int) -> sp.Matrix:
    """Entry (a, b), counted from 0, is P(X_i = a | X_{i-1} = b). At i = 1 only the start has a column."""
    if iterations < 1:
        raise InvalidInput("the first matrix leads into i = 1; give -i 1 or more")
    if rule.ancestors(rule.letter) != rule.letter:
        raise NotAvailable(
            f"other letters produce {rule.spelt(rule.letter)}, so its count is no Markov chain and has no "
            "such matrix; see mean-matrix"
        )
    last_row = rule.greatest_count(iterations)
    last_column = rule.greatest_count(iterations - 1)
    entries = (capped(last_row) + 1) * (capped(last_column) + 1)
    # An entry grows with the greatest count. The paper's entries are single products, so they grow slowly.
    bytes_per_count = 2 if rule.percolation else 200
    entry_bytes = _BYTES_PER_ENTRY + capped(last_row) * bytes_per_count * max(len(rule.parameters), 1)
    job = f"the matrix into i = {iterations}"
    require_memory(entries * entry_bytes, job, "use distribution")
    expect_steps(entries * costs.WRITTEN_ENTRY, job, "use distribution")
    columns = [last_column] if iterations == 1 else range(last_column + 1)
    if rule.percolation:
        k, p = rule.percolation
        return sp.Matrix([[_binomial_chance(k * b, a, p) for b in columns] for a in range(last_row + 1)])
    return columns_by_powers(rule, columns, last_row)


def _binomial_chance(trials: sp.Expr, successes: int, p: sp.Expr) -> sp.Expr:
    if successes > trials:
        return sp.S.Zero
    return sp.binomial(trials, successes) * p**successes * (1 - p) ** (trials - successes)


def columns_by_powers(rule: Rule, columns: Sequence[int], last_row: int) -> sp.Matrix:
    """Column b holds the coefficients of the b-th power of the offspring's generating function."""
    field = rule.field(sp.Dummy("s"))
    (offspring,) = step(rule.offspring(rule.letter, field.of), field.generators[:1])
    laws = [(offspring**b).coefficients(0) for b in columns]
    return sp.Matrix([[field.factored(law.get(a, field.zero)) for law in laws] for a in range(last_row + 1)])


def matrix_chain(rule: Rule, iterations: int) -> sp.Matrix:
    """The law of X_i as the column M_i ... M_2 M_1: the paper's method, and far slower."""
    rows = capped(rule.greatest_count(iterations))
    arithmetic = rows * exact_bytes(rule, iterations, rows) / _BYTES_MULTIPLIED_IN_A_STEP
    building = costs.WRITTEN_ENTRY * rows * rows
    require_steps(arithmetic + building, f"the matrix chain to i = {iterations}", "use distribution")
    if not iterations:
        return sp.Matrix([0] * rule.start.count(rule.letter) + [1])
    field = rule.field()
    law = [field.one]
    for n in range(1, iterations + 1):
        law = [
            sum((field.of(a) * b for a, b in zip(row, law)), field.zero) for row in matrix(rule, n).tolist()
        ]
    return sp.Matrix([field.expanded(entry) for entry in law])
