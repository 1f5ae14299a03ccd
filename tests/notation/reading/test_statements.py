import pytest

import exactsub as es
from exactsub.notation.reading.reader import read
from exactsub.notation.reading.statements import read_statement


@pytest.mark.parametrize(
    ("text", "sides", "relations"),
    [
        (r"(1-p)^n \ge 1 - np", ["(1-p)^n", "1 - n*p"], [">="]),
        (r"$y = y^2 < 3$.", ["y", "y^2", "3"], ["==", "<"]),
        ("p² ≤ p ≠ 2", ["p^2", "p", "2"], ["<=", "!="]),
        ("Sum[j, {j, 1, n}] > n/2", ["Sum(j, (j, 1, n))", "n/2"], [">"]),
        ("Eq(p, 1/2)", ["p", "1/2"], ["=="]),
        ("Le(p, 1)", ["p", "1"], ["<="]),
        ("n != 3", ["n", "3"], ["!="]),
        (r"\frac{n}{2}!= n", ["(n/2)!", "n"], ["=="]),
        (r"\begin{align} a &= b \\ &\quad - c \\ &< 3. \end{align}", ["a", "b - c", "3"], ["==", "<"]),
        (r"\begin{eqnarray} a &=& b = \\ &=& c \end{eqnarray}", ["a", "b", "c"], ["==", "=="]),
        (r"\sum_{j=0}^n j \ge j", ["Sum(j, (j, 0, n))", "j"], [">="]),
    ],
)
def test_every_side_is_a_formula(text, sides, relations):
    statement = read_statement(text)
    assert [side.tree for side in statement.sides] == [read(side).tree for side in sides]
    assert list(statement.relations) == relations


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p + 1", "states nothing"),
        (r"\begin{align} a &= b \\ c &= 1 \end{align}", "another statement"),
        (r"\begin{align} a &= b \\ -c &= 1 \end{align}", "another statement"),
        (r"\begin{align} a &= b & c &= 1 \end{align}", "another statement"),
        ("a = b\nc = 1", "another statement"),
        (r"a = b \quad n \ge 1", "another statement"),
        ("p < 1 and p > 0", "more than a chain"),
        ("(p < 1) = 1", "a condition stands"),
        (r"p^n \to 0", "write a limit"),
        ("n!=3", "a factorial, or"),
        (r"\frac12 != p", "a factorial, or"),
        ("Eq(a, b, c)", "two sides"),
        (r"\sum_{j=0}^n j + j = 1", "outside its sum"),
    ],
)
def test_what_is_not_one_chain_is_refused(text, cause):
    with pytest.raises(es.FormulaError, match=cause):
        read_statement(text)


def test_q_is_one_thing_on_all_sides():
    assert read_statement("p + q = 1").sides[0].tree.free_names == {"p"}
    assert read_statement("p + q = 1", variables=["q"]).sides[0].tree.free_names == {"p", "q"}
    assert read_statement(r"\sum_{j=1}^q 1 = q").sides[1].tree.free_names == {"q"}


def test_each_side_has_its_own_conventions():
    left, right = read_statement(r"\log 4 = 2 + q", log_base=2).sides
    assert (left.value, left.bare_log, left.notes) == (2, True, ("log is to base 2",))
    assert (right.bare_log, right.notes) == (False, ("q is 1 - p",))
