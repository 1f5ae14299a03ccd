"""Textbook theorems as rules of inference. Each states its own hypotheses, and has the prover prove them.

A hypothesis that fails leaves the conclusion undecided. `assume` narrows the ranges of the other letters.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from exactsub.kernels.linear_algebra import reachable
from exactsub.notation.symbols import k, p, s
from exactsub.notation.writing.latex import formula
from exactsub.paper.checks import Check, deduced, equal, exactly, holds
from exactsub.quantities.entropy import binary_entropy

j = sp.Symbol("j")

SUPERCRITICAL = "k*p > 1"


def tends_to(term: sp.Expr, value: sp.Expr | int, where: str = r"i \to \infty", assume: str = "") -> Check:
    """By the prover alone."""
    limit = rf"\lim_{{{where}}} \left({formula(term)}\right)"
    return holds(f"{limit} = {formula(sp.sympify(value))}", assume)


def is_positive(value: sp.Expr, assume: str = "") -> Check:
    """By the prover alone."""
    return holds(f"{formula(value)} > 0", assume)


def iteration_converges(step: sp.Expr) -> Check:
    """That x_(n+1) = f(x_n), from x_0 = 0, tends to a fixed point of f. `step` is f(s).

    If f rises and keeps [0, 1], the sequence rises and is bounded. A derivative makes f continuous.
    """
    unit_interval = "s real, 0 <= s <= 1"
    return deduced(
        "monotone convergence",
        holds(rf"0 \le {formula(step)} \le 1", unit_interval),
        holds(rf"{formula(step.diff(s))} \ge 0", unit_interval),
    )


@dataclass(frozen=True)
class Polynomial:
    """first + (the sum of middle p^j for 0 < j < degree) + last p^degree, for each i and k in range."""

    first: sp.Expr
    middle: sp.Expr
    last: sp.Expr
    degree: sp.Expr

    def written_out(self) -> sp.Expr:
        return self.first + sp.Sum(self.middle * p**j, (j, 1, self.degree - 1)) + self.last * p**self.degree


def falls_through_zero(function: sp.Expr, polynomial: Polynomial, first_i: int) -> Check:
    """That a function of p has one root in (0, 1), and is positive before it and negative after it.

    The coefficients of its `polynomial` change sign once, and it is positive at 0 and negative at 1.
    That is for every i from `first_i` on.
    """
    written_out = polynomial.written_out()
    assume = f"i >= {first_i}"  # unless it is stated, a proof may leave out the i at which the sum is empty
    return deduced(
        "Descartes' rule of signs",
        equal(written_out, function, assume=assume),
        is_positive(polynomial.degree, assume),
        is_positive(polynomial.first, assume),
        is_positive(polynomial.middle, assume),
        is_positive(-polynomial.last, assume),
        is_positive(-written_out.subs(p, 1), assume),
    )


def root_tends_to_one(function: sp.Expr, falls: Check) -> Check:
    """That the root of a function that `falls` through zero tends to 1 as i grows.

    At each p between 1/k and 1 the function ends up positive, and from then on the root lies above that p.
    """
    return deduced(
        "the squeeze theorem",
        falls,
        is_positive(1 - 1 / k),
        tends_to(function, sp.oo, assume=SUPERCRITICAL),
    )


def is_greatest_at(function: sp.Expr, point: sp.Expr) -> Check:
    """That a function of p has its only maximum in (0, 1) at this point."""
    slope = function.diff(p)
    return deduced(
        "the sign of the derivative",
        is_positive(slope, f"p < {point}"),
        equal(slope.subs(p, point), 0),
        is_positive(-slope, f"p > {point}"),
    )


def mean_entropy_tends_to(frequency: sp.Expr, mean: sp.Expr, variance: sp.Expr, assume: str) -> Check:
    """That E[H(f_i)] tends to H(`frequency`), for random f_i in [0, 1] with this mean and this variance.

    The f_i tend to that frequency in probability, and H is continuous on [0, 1] and so bounded.
    """
    return deduced(
        "Chebyshev's inequality with bounded convergence",
        tends_to(mean, frequency, assume=assume),
        tends_to(variance, 0, assume=assume),
        tends_to(binary_entropy(p), 0, r"p \to 0^+"),
        tends_to(binary_entropy(p), 0, r"p \to 1^-"),
    )


def stay_complementary(images: Mapping[str, str]) -> Check:
    """That after any number of iterations, the words from 0 and from 1 differ in every place.

    The pairs of letters that can face each other are closed under the rule, so there are only these to check.
    """
    facing = reachable([("0", "1")], lambda pair: zip(images[pair[0]], images[pair[1]]))
    aligned = len(images["0"]) == len(images["1"])
    return deduced("induction on $i$", exactly(aligned), exactly(all(a != b for a, b in facing)))
