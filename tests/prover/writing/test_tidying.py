from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactsub.notation import tree
from exactsub.notation.writing.as_written import TreeWriter
from exactsub.notation.writing.printer import Printer
from exactsub.prover.writing.tidying import tidied

A, B, MINUS_ONE = tree.Name("a"), tree.Name("b"), tree.number(-1)
WHOLE = st.integers(-2, 2).map(tree.number)


def larger(parts):
    several = st.lists(parts, min_size=2, max_size=3).map(tuple)
    return st.one_of(
        several.map(tree.Add),
        several.map(tree.Multiply),
        parts.map(tree.Negate),
        st.builds(tree.Divide, parts, parts),
        st.builds(tree.Power, parts, WHOLE),
    )


TREES = st.recursive(WHOLE | st.sampled_from([A, B, tree.number(fmpq(-2, 3))]), larger, max_leaves=8)


def value(node, a, b):
    """That of its text, by Python's own arithmetic, or None where it divides by zero."""
    text = TreeWriter(Printer()).write(node)
    exact = "".join(f"F({c})" if c.isdigit() else c for c in text)
    try:
        return eval(exact, {"F": Fraction, "a": Fraction(a), "b": Fraction(b)})
    except ZeroDivisionError:
        return None


@settings(max_examples=300)
@given(TREES)
def test_the_value_and_the_domain_stay(node):
    for point in ((0, 1), (1, -1), (5, 7)):
        assert value(tidied(node), *point) == value(node, *point)


@pytest.mark.parametrize(
    ("node", "text"),
    [
        (tree.Add((MINUS_ONE, A)), "a - 1"),
        (tree.Add((tree.ZERO, A, tree.Multiply((MINUS_ONE, tree.ONE, B)))), "a - b"),
        (tree.Multiply((tree.number(fmpq(-1, 2)), A, tree.Power(B, tree.number(-2)))), "-a/(2*b**2)"),
        (tree.Multiply((A, tree.Power(A, MINUS_ONE))), "a/a"),
    ],
)
def test_signs_and_quotients_read_as_a_person_writes_them(node, text):
    assert TreeWriter(Printer()).write(tidied(node)) == text
