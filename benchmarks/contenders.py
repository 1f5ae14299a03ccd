"""One timed job per process. Each prints its seconds, and a fingerprint of its answer."""

import ast
import sys
import time
from fractions import Fraction

import flint
import sympy as sp

import exactsub as es
from exactsub import i, p

MODULUS = 1_000_000_007
ENTRIES = (0, 1, 20)


def residue(top, bottom=1):
    return int(top) * pow(int(bottom), -1, MODULUS) % MODULUS


def at_three(entries):
    return sum(residue(sp.sympify(entry).xreplace({p: sp.Integer(3)})) for entry in entries) % MODULUS


def symbolic_law(n):
    law = es.Percolation(2).distribution(n)
    entries = [law[x] for x in ENTRIES]
    return lambda: at_three(entries)


def symbolic_law_flint(n):
    width = 2 ** (n + 1) - 1
    chance, g = flint.fmpz_poly([0, 1]), flint.fmpz_poly([0] * width + [1])
    for _ in range(n):
        g = (1 - chance + chance * g) ** 2
    rows = [flint.fmpz_poly([g[x * width + d] for d in range(width)]) for x in ENTRIES]
    return lambda: sum(residue(row(3)) for row in rows) % MODULUS


def symbolic_law_sympy(n):
    law = sp.Matrix([0, 1])
    for step in range(1, n + 1):
        matrix = sp.Matrix(
            2**step + 1, law.rows, lambda a, b: sp.binomial(2 * b, a) * p**a * (1 - p) ** max(2 * b - a, 0)
        )
        law = (matrix * law).expand()
    return lambda: at_three(law[x] for x in ENTRIES)


def rational_law(n, everything=False):
    law = es.Percolation(2, "9/10").distribution(n)
    entries = list(law) if everything else law
    return lambda: sum(residue(entries[x].p, entries[x].q) for x in ENTRIES) % MODULUS


def rational_law_flint(n, everything=False):
    chance, g = flint.fmpq(9, 10), flint.fmpq_poly([0, 1])
    for _ in range(n):
        g = (1 - chance + chance * g) ** 2
    entries = g.coeffs() if everything else g
    return lambda: sum(residue(entries[x].p, entries[x].q) for x in ENTRIES) % MODULUS


def reduced_law(n):
    return rational_law(n, everything=True)


def reduced_law_flint(n):
    return rational_law_flint(n, everything=True)


def digits_law(n):
    law = es.Percolation(2, "9/10").distribution(n, digits=30)
    return lambda: [law[x].decimal.replace(".", "").lstrip("0")[:28] for x in (0, 2**n)]


def digits_law_flint(n):
    with flint.ctx.workprec(128):  # the least whole number of words that leaves 30 digits
        chance, g = flint.arb(9) / 10, flint.arb_poly([0, 1])
        for _ in range(n):
            g = (1 - chance + chance * g) ** 2
    return lambda: [g[x].str(30, radius=False).replace(".", "").lstrip("0")[:28] for x in (0, 2**n)]


def exact_entropy(n):
    value = es.Percolation(2).entropy(n)
    return lambda: f"{len(value.args)} terms"


def at_a_point(form):
    value = form.xreplace({i: sp.Integer(7), p: sp.Rational(1, 3), es.k: sp.Integer(2)})
    return residue(value.p, value.q)


def moment(order):
    form = es.Percolation(2).moment(i, order)
    return lambda: at_a_point(form)


def moments(order):
    forms = [es.Percolation(2).moment(i, m) for m in range(1, order + 1)]
    return lambda: at_a_point(forms[-1])


def moments_sympy(order):
    """The same triangular system, solved by back substitution in sympy."""
    x, t = sp.symbols("x t")
    derivative, solved = (1 - p + p * sp.exp(t)) ** (2 * x), []
    for m in range(1, order + 1):
        derivative = sp.powsimp(derivative.diff(t))
        row = sp.Poly(sp.expand(derivative.subs(t, 0)), x)
        weights = [
            sp.factor(
                sum(row.coeff_monomial(x ** (a + 1)) * solved[a][b] for a in range(b, m - 1))
                / ((2 * p) ** (b + 1) - (2 * p) ** m)
            )
            for b in range(m - 1)
        ]
        solved.append([*weights, sp.factor(sp.S.One - sum(weights))])
    form = sum(weight * (2 * p) ** ((b + 1) * i) for b, weight in enumerate(solved[-1]))
    return lambda: at_a_point(form)


def moment_any_k(order):
    form = es.Percolation().moment(i, order)
    return lambda: at_a_point(form)


def number(name, k, chance, n, digits, x=None):
    value = es.Percolation(k, p if chance is None else Fraction(chance)).derive(name, n, digits=digits, x=x)
    return lambda: value.decimal


def word_count(level):
    count = es.Substitution("random-fibonacci").word_count(level)
    return lambda: residue(count)


def word_count_listed(level):
    of_a, of_b = {"a"}, {"b"}
    for _ in range(level):
        of_a, of_b = {word for u in of_a for v in of_b for word in (u + v, v + u)}, of_a
    return lambda: residue(len(of_a))


def counts(runs):
    values = es.Percolation(2, "9/10").sample_counts(30, runs, seed=1)
    return lambda: f"mean {values.mean():.4g}"


if __name__ == "__main__":
    es.Percolation(3).entropy(1), es.Percolation(3).moment(i, 2), es.Percolation(3, 0.5).sample(1)  # start-up
    start = time.perf_counter()
    fingerprint = globals()[sys.argv[1]](*ast.literal_eval(sys.argv[2]))
    print(time.perf_counter() - start, fingerprint())
