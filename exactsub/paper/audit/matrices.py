"""Equations 11 to 21: the matrices that carry the law from one iteration to the next."""

from collections.abc import Iterator
from functools import cache

import sympy as sp

from exactsub.models.functions import parse
from exactsub.paper.audit.common import definition, printed
from exactsub.paper.checks import Check, argued, deduced, equal, explained, weakest
from exactsub.paper.claims import Claim
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import K_TWO

M31 = r"\begin{pmatrix} \binom{2}{0} (1-p)^2 \\ \binom{2}{1} p (1-p) \\ \binom{2}{2} p^2 \end{pmatrix}"
M53 = r"""\begin{pmatrix} 1 & \binom{2}{0} (1-p)^2 & \binom{4}{0} (1-p)^4 \\
0 & \binom{2}{1} p (1-p) & \binom{4}{1} p (1-p)^3 \\ 0 & \binom{2}{2} p^2 & \binom{4}{2} p^2 (1-p)^2 \\
0 & 0 & \binom{4}{3} p^3 (1-p) \\ 0 & 0 & \binom{4}{4} p^4 \end{pmatrix}"""
_M95 = r"""\begin{pmatrix}
1 & \binom{2}{0} (1-p)^2 & \binom{4}{0} (1-p)^4 & \binom{6}{0} (1-p)^6 & \binom{8}{0} (1-p)^8 \\
0 & \binom{2}{1} p (1-p) & \binom{4}{1} p (1-p)^3 & \binom{6}{1} p (1-p)^5 & \binom{8}{1} p (1-p)^7 \\
0 & \binom{2}{2} p^2 & \binom{4}{2} p^2 (1-p)^2 & \binom{6}{2} p^2 (1-p)^4 & \binom{8}{2} p^2 (1-p)^6 \\
0 & 0 & \binom{4}{3} p^3 (1-p) & \binom{6}{3} p^3 (1-p)^3 & \binom{8}{3} p^3 (1-p)^5 \\
0 & 0 & \binom{4}{4} p^4 & \binom{6}{4} p^4 (1-p)^2 & \binom{8}{4} p^4 (1-p)^4 \\
0 & 0 & 0 & \binom{6}{5} p^5 (1-p) & \binom{8}{5} p^5 (1-p)^3 \\
0 & 0 & 0 & \binom{6}{6} p^6 & \binom{8}{6} p^6 (1-p)^2 \\
0 & 0 & 0 & 0 & \binom{8}{7} p^7 (1-p) \\ 0 & 0 & 0 & 0 & \binom{8}{8} p^8 \end{pmatrix}"""
M_I = r"M_{(2^i+1)\times(2^{i-1}+1)}"
_ENTRY = r"\binom{2\,(b-1)}{a-1} \, p^{a-1} \, (1-p)^{2\,(b-1) - (a-1)}"
_FIRST_ENTRY = r"\binom{2}{a-1} \, p^{a-1} \, (1-p)^{2 - (a-1)}"

# The paper numbers rows and columns from 1, so row a is for j = a - 1 ones, and column b for m = b - 1.
a, b = sp.symbols("a b")


def claims() -> Iterator[Claim]:
    yield from _first_iterations()
    yield from _any_iteration()


def column_gives_mean(weight: str) -> Check:
    """That each column of the printed matrix (19), with `weight` on the row for j ones, sums to its mean."""
    column_sum = rf"\sum_{{j=0}}^{{2\,m}} {weight} \, g(j+1, m+1)"
    mean = rf"E({weight.replace('j', '{X_i}')} \mid X_{{i-1}} = m)"
    return checked(f"{column_sum} = {mean}", definitions=[f"g(a, b) = {_ENTRY}"])


@cache
def columns_are_offspring() -> Check:
    """That the column for m ones is the law of their offspring, for every m."""
    same_polynomial = column_gives_mean("s^j")
    return explained(
        deduced("comparing coefficients", same_polynomial), passage("evidence.columns-are-offspring")
    )


@cache
def matrix_carries_the_law() -> Check:
    """(18), by conditioning on the number of ones before the last iteration."""
    return argued("by total probability, from (19)", columns_are_offspring())


@cache
def product_is_the_law() -> Check:
    """(21). The product begins with the matrix into i = 2, and (18) is the step."""
    base = equal(sp.Matrix(5, 3, _printed_entry) * _law(1), _law(2))
    return argued("by repeating (18)", base, matrix_carries_the_law())


def _law(iterations: int) -> sp.Matrix:
    return sp.Matrix(list(K_TWO.distribution(iterations)))


def _first_iterations() -> Iterator[Claim]:
    yield printed(11, "P(X_0=1) = 1")
    yield printed(12, r"M_{3\times1} = " + M31)
    first_law = _law_vector("P_1", "X", size=3)
    yield printed(13, r"{\bf P}({\bf X}_1) = " + first_law + r" = M_{3\times1} \, P(X_0) = M_{3\times1}")
    # As printed, X stands for two different variables.
    check = checked(_equation_14(new="X_2", old="X_1"), reading=passage("readings.two-iterations"))
    yield Claim(14, _equation_14(new="X", old="X"), check)
    yield printed(15, r"{\bf P}({\bf X}_3) = M_{9\times5} \, {\bf P}({\bf X}_2)")
    yield definition(16, r"{\bf P}({\bf X}_3) = (P(X=0), P(X=1), \ldots, P(X=8))^T")
    yield printed(17, r"M_{9\times5} = " + _M95)


def _law_vector(chance: str, variable: str, size: int) -> str:
    entries = [f"{chance}({variable}={x})" for x in range(size)]
    return r"\begin{pmatrix}" + r" \\ ".join(entries) + r"\end{pmatrix}"


def _equation_14(new: str, old: str) -> str:
    new_law = _law_vector("P", new, size=5)
    old_law = _law_vector("P", old, size=3)
    factored = r"M_{5\times3} \, {\bf P}({\bf X}_1)"
    return r"{\bf P}({\bf X}_2) = " + rf"{new_law} \\ &= {M53}{old_law} = {factored}"


def _any_iteration() -> Iterator[Claim]:
    yield Claim(18, r"{\bf P}({\bf X}_i) = " + M_I + r" \, {\bf P}({\bf X}_{i-1})", matrix_carries_the_law())
    third_matrix = sp.Matrix(9, 5, _printed_entry)
    yield Claim(
        19,
        "m_{ab}^i = " + _ENTRY + r" \text{ if } a \le 2b - 1, \text{ else } 0",
        weakest([columns_are_offspring(), equal(third_matrix, K_TWO.matrix(3))]),
    )
    first_matrix = checked(
        r"M_{3\times1} = \begin{pmatrix} m(1) \\ m(2) \\ m(3) \end{pmatrix}",
        definitions=[f"m(a) = {_FIRST_ENTRY}"],
    )
    yield Claim(20, "m_{a1}^1 = " + _FIRST_ENTRY, first_matrix)
    fourth_product = equal(K_TWO.matrix_chain(4), list(K_TWO.distribution(4)))
    yield Claim(
        21,
        r"{\bf P}({\bf X}_i) = " + M_I + r" \ldots M_{9\times5} \, M_{5\times3} \, {\bf P}({\bf X}_1)",
        weakest([product_is_the_law(), fourth_product]),
    )


def _printed_entry(row: int, column: int) -> sp.Expr:
    """By (19), with `row` and `column` counted from 0."""
    if row > 2 * column:
        return sp.S.Zero
    return parse(_ENTRY).subs({a: row + 1, b: column + 1})
