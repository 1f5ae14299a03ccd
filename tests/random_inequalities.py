"""Seeded random inequalities, and their check in floating point. Many are tight, and about half are false.

`python tests/random_inequalities.py FIRST LAST` checks a range of seeds.
"""

import random
import sys
from dataclasses import dataclass
from itertools import product

from flint import fmpq
from floating_point import Unreliable, floating_value

from exactsub.notation import tree
from exactsub.notation.reading.reader import read
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.evaluator.reals import NoValue
from exactsub.prover.evaluator.values import value_at
from exactsub.prover.inequalities.proving import prove_inequality
from exactsub.prover.scoping import scope_of
from exactsub.prover.statements import prove_statement
from exactsub.support import clock

# A larger and a smaller side, on a suitable range of U. Each A is a number that is usually 1.
_PAIRS = [
    ("exp(U)", "A + A*U"),
    ("exp(U)", "1 + U + A*U^2/2"),
    ("A*U", "log(1 + U)"),
    ("log(1 + U)", "U/(A + A*U)"),
    ("U*log(U)", "A*U - A"),
    ("(1 + U)^N", "A + A*N*U"),
    ("exp(A*N*U)", "(1 + U)^N"),
    ("A/(1 + N*U)", "(1 - U)^N"),
    ("(U + A*V)/2", "sqrt(U*V)"),
    ("U^2 + A*V^2", "2*A*U*V"),
    ("abs(U) + A*abs(V)", "abs(U - V)"),
    ("A*U^N", "U^(N + 1)"),
    ("A*U^V", "A"),
    ("2^N", "A*N^2"),
    ("factorial(N)", "A*2^(N - 1)"),
    ("A*4^N", "binomial(2*N, N)"),
    ("A*N", "Sum(U^j, (j, 1, N))"),
    ("A + A*log(N)", "Sum(1/j, (j, 1, N))"),
    ("2*A - A/N", "Sum(1/j^2, (j, 1, N))"),
    ("Sum(U^j/j, (j, 1, N))", "A*U"),
    ("Product(1 + U/j, (j, 1, N))", "A + A*U"),
    ("A*log(U) - log(V)", "1 - A*V/U"),
    ("A*U", "floor(U)"),
    ("max(U, V)", "A*U*V"),
    ("U + A/U", "2*A"),
]
_PARTS = {
    "U": ["p", "t", "-p", "1 - p", "p*s", "p - s", "k*p", "t^2", "1/n", "2*p - 1", "t/n", "p/(1 - p)"],
    "V": ["s", "p", "1 - s", "t", "1/2", "n"],
    "N": ["n", "n", "n + 1", "m", "2*n", "n - 1", "k"],
    "A": ["1"] * 7 + ["2", "1/2", "99/100", "101/100"],
}
_ASSUMPTIONS = {
    "t": ["t > 0", "t >= 0", "t > -1", "t >= 1", "0 <= t <= 1", "t < 0", "t^2 < 2", "t != 0"],
    "p": ["p <= 1/2", "p > 1/3"],
    "n": ["n >= 2", "n >= 5", "n <= 3", "n even"],
    "ps": ["p < s", "p + s <= 1"],
    "kp": ["k*p < 1", "k*p >= 1"],
    "np": ["n*p <= 1", "n*p > 1"],
    "nt": ["t < n", "t > n"],
}
_UNIT = [fmpq(1, 1000), fmpq(1, 5), fmpq(1, 3), fmpq(1, 2), fmpq(3, 5), fmpq(999, 1000)]
_GRID = {
    "p": _UNIT,
    "s": _UNIT,
    "t": [
        fmpq(x, 1000)
        for x in (-9000, -2000, -1000, -990, -500, -1, 0, 1, 500, 1000, 1400, 2000, 3000, 25_000)
    ],
    "n": [fmpq(x) for x in (1, 2, 3, 4, 5, 6, 30)],
    "m": [fmpq(x) for x in (0, 1, 2, 3, 4, 25)],
    "k": [fmpq(x) for x in (2, 3, 5, 20)],
}
_MAX_POINTS = 120
_NOISE = 1e-80


@dataclass(frozen=True)
class Inequality:
    larger: str
    smaller: str
    strict: bool
    assume: str | None

    def __str__(self):
        return f"{self.larger} {'>' if self.strict else '>='} {self.smaller}"

    def trees(self):
        return read(self.larger).tree, read(self.smaller).tree

    def domain(self):
        return scope_of(self.trees(), read_assumptions(self.assume)).domain


def random_inequality(seed):
    chooser = random.Random(seed)
    fixed = {mark: chooser.choice(_PARTS[mark]) for mark in "UVN"}

    def filled(side):
        parts = (fixed.get(mark) or chooser.choice(_PARTS[mark]) if mark in _PARTS else None for mark in side)
        return "".join(f"({part})" if part else mark for mark, part in zip(side, parts))

    sides = [filled(side) for side in chooser.choice(_PAIRS)]
    if chooser.random() < 0.15:
        sides.reverse()
    letters = set().union(*(read(side).tree.free_names for side in sides))
    fitting = [options for names, options in _ASSUMPTIONS.items() if set(names) <= letters]
    chosen = [chooser.choice(options) for options in fitting if chooser.random() < 0.5]
    return Inequality(*sides, strict=chooser.random() < 0.3, assume=", ".join(chosen) or None)


def outcome_at(inequality, point):
    """Whether it holds; or None if a side has no value. Values beyond floating point are let pass."""
    difference = tree.minus(*inequality.trees())
    try:
        gap = floating_value(difference, point)
    except Unreliable:
        try:
            value_at(difference, point)
        except NoValue:
            return None
        return True
    return gap > 0 or (not inequality.strict and gap > -_NOISE)


def _grid(domain):
    points = [dict(zip(domain.names, values)) for values in product(*(_GRID[name] for name in domain.names))]
    random.Random(0).shuffle(points)
    return [point for point in points if domain.contains(point)][:_MAX_POINTS]


def check_prover_alone(inequality):
    """Whether it was proved. Then it must have a value and hold at each point of a grid."""
    domain = inequality.domain()
    deadline = clock.now() + 5
    attempt = prove_inequality(*inequality.trees(), domain, strict=inequality.strict, deadline=deadline)
    if attempt.proved:
        for point in _grid(domain):
            assert outcome_at(inequality, point), (inequality, point)
    return attempt.proved


def check_verdict(inequality):
    verdict = prove_statement(str(inequality), assume=inequality.assume)
    assert "fault" not in (verdict.reason or ""), (inequality, verdict)
    assert verdict.steps().latex()
    if verdict.verdict == "refuted":
        point = {x.name: fmpq(value.p, value.q) for x, value in verdict.counterexample.items()}
        gap = floating_value(tree.minus(*inequality.trees()), point)
        assert gap < 0 or (inequality.strict and gap < _NOISE), (inequality, verdict)
    for point in _grid(inequality.domain()) if verdict else ():
        outcome = outcome_at(inequality, point)
        is_excused = outcome is None and "wherever both sides have a value" in verdict.scope()
        assert outcome or is_excused, (inequality, point)
    return verdict


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        inequality = random_inequality(seed)
        print(seed, check_prover_alone(inequality), check_verdict(inequality).verdict, inequality)
