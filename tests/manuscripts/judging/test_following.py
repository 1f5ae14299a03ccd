import random

import pytest
import sympy as sp
from drafts import assumes, checked, last


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("2x + 3 = 11", "x = 4"),
        ("x^2 + 2 = 3x", "(x-1)(x-2) = 0"),
        (r"\lambda \pi_0 = \mu \pi_1", r"\pi_1 = \frac{\lambda}{\mu} \pi_0"),
        (r"E[T] = 1 + (1-p) E[T]", r"E[T] = \frac{1}{p}"),
        (r"\frac{d}{dp} (p^k (1-p)) = 0", r"p = \frac{k}{k+1}"),
    ],
)
def test_a_step_that_keeps_the_roots_is_proved_from_the_line_before(earlier, later):
    claim = last(rf"\begin{{equation}} {earlier} \end{{equation}} so \[ {later} \]")
    assert claim.verdict == "proved" and assumes(claim, "(1) holds")


def test_dividing_by_a_letter_is_an_assumption():
    assert assumes(last(r"\[ ax + a = 3a \] so \[ x + 1 = 3 \]"), "a != 0")


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("2x + 3 = 11", "x = 7"),
        ("x^2 + 2 = 3x", "(x-1)(x-3) = 0"),
        ("x^2 = x + 1", r"x = \frac{1 + \sqrt{3}}{2}"),
        (r"E[T] = 1 + (1-p) E[T]", r"E[T] = \frac{1}{2-p}"),
    ],
)
def test_a_step_to_other_roots_is_suspect(earlier, later):
    assert last(rf"\[ {earlier} \] so \[ {later} \]").verdict == "suspect"
    assert last(rf"\[ {earlier} \implies {later} \]").verdict == "suspect"
    assert last(rf"\[ {earlier} \] Another example is \[ {later} \]").verdict != "suspect"


@pytest.mark.parametrize(("earlier", "later"), [("x^2 = 2x", "x = 2"), ("x - 1 = 2", "(x-1)^2 = 4")])
def test_roots_that_are_lost_or_gained_are_named(earlier, later):
    claim = last(rf"\[ {earlier} \] so \[ {later} \]")
    assert (claim.verdict, claim.reason) == ("not-checked", "has other roots")
    assert "the roots x = " in claim.detail


@pytest.mark.parametrize(
    "text",
    [
        r"\[ x + y = 3 \] \[ x - y = 1 \] so \[ 2x + y = 5 \]",
        r"\[ x^2 = x + 1 \] so \[ x = 1.618 \]",
        r"\[ x^2 = x + 1 \] so \[ x = \frac{1 + \sqrt{5}}{2} \]",
        r"\[ x^2 + x = 6 \] Differentiating, we get \[ 2x + 1 = 0 \]",
    ],
)
def test_other_steps_are_not_suspect(text):
    assert not checked(text).suspect


def test_the_lines_after_a_wrong_step_inherit_it():
    claims = checked("\\[ 2x + 3 = 11 \\] so\n\\[ 2x = 14 \\] so\n\\[ x - 7 = 0 \\] so \\[ x = 7 \\]").claims
    assert [claim.verdict for claim in claims] == ["not-checked", "suspect", "not-checked", "not-checked"]
    assert all(claim.links[0].inherits.endswith("draft.tex:2") for claim in claims[2:])


def test_rows_in_one_unknown_need_no_words_between_them():
    claim = last(r"\begin{align*} 2x + 3 &= 7 \\ 2x &= 10 \\ x &= 5 \end{align*}")
    assert [link.verdict for link in claim.links] == ["not-checked", "suspect", "not-checked"]
    assert last(r"Now $2x + 3 = 7 \implies x = 3$.").verdict == "suspect"


def test_a_sum_in_an_equation_that_is_being_solved_is_no_closed_form():
    maximum = r"\[ \frac{d VAR(X_i)}{dp} = 0 \] so "
    right = r"\[ (k-1) \sum_{j=1}^{i-1} (i+j) k^{j-1} p^j = i (2 k^{i-1} p^i - 1) \]"
    assert last(maximum + right, k=2).verdict in ("proved", "not-checked")
    assert last(maximum + right.replace("(k-1)", ""), k=2).verdict == "suspect"


def test_steps_against_their_roots():
    chooser = random.Random(0)
    x = sp.Symbol("x")
    seen = set()
    for _ in range(25):
        first, second = (set(chooser.sample(range(-1, 3), chooser.randint(1, 2))) for _ in range(2))
        earlier, later = (sp.latex(sp.expand(3 * sp.prod(x - r for r in roots))) for roots in (first, second))
        claim = last(rf"\[ {earlier} + 1 = 1 \] so \[ {later} = 0 \]")
        nested = first < second or second < first
        assert claim.verdict == ("proved" if first == second else "not-checked" if nested else "suspect")
        seen.add(claim.verdict)
    assert len(seen) == 3
