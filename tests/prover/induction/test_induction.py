"""The prover alone, on identities that need induction, and on variants that fail at a few points only."""

import itertools
import random
import re

import pytest
from flint import arb, fmpq
from regional_values import attempt, domain_of, outcome

import exactsub as es
from exactsub.notation.reading.reader import read
from exactsub.prover.points import choices

IDENTITIES = [
    ("Sum(binomial(n, j)*binomial(m, x - j), (j, 0, x))", "binomial(n + m, x)"),
    ("Sum(binomial(n, j)^2, (j, 0, n))", "binomial(2*n, n)"),
    ("Sum(binomial(2*n, 2*j), (j, 0, n))", "2^(2*n - 1)"),
    ("Sum(binomial(n, j)*binomial(j, m), (j, 0, n))", "binomial(n, m)*2^(n - m)"),
    ("Sum(binomial(n, j)*binomial(j, m)*p^j, (j, m, n))", "binomial(n, m)*p^m*(1 + p)^(n - m)"),
    ("Sum((-1)^j*binomial(n, j)/(j + 1), (j, 0, n))", "1/(n + 1)"),
    ("Sum((-1)^j*binomial(n, j)*binomial(j + m, x), (j, 0, n))", "(-1)^n*binomial(m, x - n)"),
    ("Sum((-1)^(j - 1)*binomial(n, j)/j, (j, 1, n))", "Sum(1/j, (j, 1, n))"),
    ("Sum(binomial(a, j)*binomial(b, n - j), (j, 0, n))", "binomial(a + b, n)"),
    ("Sum(1/(j*(n + 1 - j)), (j, 1, n))", "2/(n + 1)*Sum(1/j, (j, 1, n))"),
    ("Sum(j*Sum(1/l, (l, 1, j)), (j, 1, n))", "n*(n + 1)/2*Sum(1/l, (l, 1, n)) - n*(n - 1)/4"),
    ("Sum(floor(j/3), (j, 0, 3*n))", "n*(3*n - 1)/2"),
    ("Sum(log(j), (j, 1, n))", "log(factorial(n))"),
    ("Product(sqrt(1 + 1/j), (j, 1, n))", "sqrt(n + 1)"),
    ("binomial(-1/3, n)*binomial(-2/3, n)", "factorial(3*n)/(27^n*factorial(n)^3)"),
    ("Sum(binomial(n - j, j)*2^j, (j, 0, floor(n/2)))", "(2^(n + 1) + (-1)^n)/3"),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_it_is_proved_and_its_double_is_not(left, right):
    assert attempt(left, right).proved
    assert not attempt(left, f"2*({right})").proved


def variant(chooser):
    """Moved towards the edge of its range, or changed on a line or at a point."""
    left, right = chooser.choice(IDENTITIES)
    names = sorted(set(re.findall(r"\b[nmx]\b", left)))
    name, other = chooser.choice(names), chooser.choice([*names, "0"])
    moved = f"({name} {chooser.choice(['- 1', '- 2', '+ 1', f'- {other}', f'+ {other}'])})"
    if chooser.random() < 0.7:
        left, right = (re.sub(rf"\b{name}\b", moved, side) for side in (left, right))
    if chooser.random() < 0.4:
        right += f" + binomial({chooser.randint(0, 1)}, {name} - {other} - {chooser.randint(0, 4)})"
    assumptions = [
        None,
        "n integer, n >= 0",
        "n integer, n >= -2",
        f"{name} >= {other} + 1",
        f"{name} <= {other} + 3",
    ]
    return left, right, chooser.choice(assumptions)


def is_proved_rightly(seed):
    case = variant(random.Random(seed))
    try:
        found = attempt(*case)
    except es.InvalidInput:
        return False
    if not found.proved:
        return False
    *sides, assume = case
    trees = [read(side).tree for side in sides]
    domain = domain_of(trees, assume)
    axes = [choices(span, 7) if span.whole else [fmpq(2, 7)] for span in domain.ranges.values()]
    for values in itertools.product(*axes):
        point = dict(zip(domain.ranges, values))
        if domain.contains(point):
            left, right = (outcome(tree, point) for tree in trees)
            if left is None or right is None:
                assert found.exceptions or found.singularities, (case, point)
            else:
                assert arb(left).overlaps(arb(right)), (case, point)
    return True


@pytest.mark.parametrize("first", [0, 12])
def test_variants_are_proved_only_where_true(first):
    assert 0 < sum(map(is_proved_rightly, range(first, first + 12))) < 12
