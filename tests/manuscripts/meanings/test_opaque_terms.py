import itertools
import random
from fractions import Fraction

import pytest
from drafts import assumes, last


@pytest.mark.parametrize(
    "equation",
    [
        r"\sum_j \lambda_i p_{ij} = \lambda_i \sum_l p_{il}",
        r"\int_0^1 2 f(x) \, dx = 2 \int_0^1 f(t) \, dt",
        r"\sum_{j=0}^{n-1} (a_{j+1} - a_j) = a_n - a_0",
        r"a_1 + a_2 + \dots + a_n = \sum_{j=1}^n a_j",
        r"\sum_0^\infty r p^r = \frac{p}{(1-p)^2}",
        r"\frac{d}{dx} \left( x f(g(x)) \right) = f(g(x)) + x f'(g(x)) g'(x)",
        r"\mathbb{E}[(Y - \mu)^2] = \mathbb{E}[Y^2] - 2 \mu \mathbb{E}[Y] + \mu^2",
        r"\operatorname{Var}(aY + b) = a^2 \operatorname{Var}(Y)",
        r"\text{Var}(Y + W) = \text{Var}(Y) + \text{Var}(W) + 2\,\text{Cov}(Y, W)",
        r"E[E[Y \mid W]] = E[Y]",
        r"P(A \cup B) = P(A) + P(B) - P(A \cap B)",
        r"P(A|B) = \frac{P(B|A) P(A)}{P(B|A) P(A) + P(B|A^c) P(A^c)}",
        r"\Pr\{Y > t\} = 1 - \Pr\{Y \le t\}",
        r"\sin x + \sin x = 2 \sin x",
        r"n(n-1) + n = n^2",
    ],
)
def test_what_holds_whatever_the_terms_are_is_proved(equation):
    assert last(equation).verdict == "proved"


@pytest.mark.parametrize(
    "equation",
    [
        r"E[YW] = E[Y] E[W]",
        r"E[Y^2] = E[Y]^2",
        r"E[N Y] = N E[Y]",
        r"E(Y - \mu)^2 = (E(Y) - \mu)^2",
        r"E\left[\sum_{j=1}^N Y_j\right] = \sum_{j=1}^N E[Y_j]",
        r"P(A \cap B) = P(A) P(B)",
        r"P(Y \le t) = P(Y < t)",
        r"p_{ij} = p_{ji}",
        r"p_{1j} = p_j",
        r"p_{01} = p_1",
        r"p_{ij}^{m+n} = p_{ij}^m p_{ij}^n",
        r"f(x + y) = f(x) + f(y)",
        r"m(t + u) = m(t) + m(u)",
        r"\sum_j a_j b_j = a_j \sum_j b_j",
        r"\sum_{i<j} a_j b_i = a_j \sum_{i<j} b_i",
        r"\int_0^1 x f(x) dx = x \int_0^1 f(x) dx",
        r"\int_0^1 f(x) dx = \int_0^2 f(x) dx",
        r"\frac{dy}{dx} = 0",
        r"\sum_j j p_j < \infty",
        r"|s| < 1",
        r"o(h) - o(h) = 0",
        r"\mathbf{a} \mathbf{b} = \mathbf{b} \mathbf{a}",
        r"\operatorname{tr} AB = \operatorname{tr} BA",
        r"\phi = \varphi + \phi - \phi",
        r"\{1, 2\} = \{2, 1\}",
        r"(1, 2, \ldots, n) = (1, 2, \ldots, m)",
        r"The matrices give \[ (A + B)^2 = A^2 + 2AB + B^2 \]",
    ],
)
def test_what_depends_on_the_terms_is_neither_proved_nor_flagged(equation):
    assert last(equation).verdict in ("not-checked", "definition")


@pytest.mark.parametrize(
    "text",
    [
        r"Let $p > 1$. \[ \sum_{n=0}^\infty p^n = \frac{1}{1-p} \]",
        r"For $x > 1$, \[ \sum_{n=0}^\infty x^n = \frac{1}{1-x} \]",
        r"Let $x < 0$. \[ \sqrt{x^2} = x \]",
        r"\[ |n| = n \] for all $n \in \mathbb{Z}$.",
        r"For all $n \ge 0$, \[ \sum_{j=0}^n (-1)^j \binom{n}{j} = 0 \]",
        r"Let $p, q$ be primes. \[ p^2 + 2pq + q^2 = 1 \]",
        r"For $0 \le m < 1$, \[ \sum_{n=1}^\infty m^n = \frac{m}{1+m} \]",
        r"\[ \sum_{j=0}^n j \binom{n}{j} (-1)^j = 0, \quad n \ge 1 \]",
        r"\[ a_1 = 7, \quad a_2 = 1, \quad a_{n+1} = 2a_n \] \[ a_n = 2^{n-2}, \quad n \ge 1 \]",
        r"\[ \sum_{j=1}^n j = \begin{cases} n(n+1)/2 & n \ge 1 \\ 1 & n = 0 \end{cases} \]",
        r"Take $p = 1/2$ first. Now suppose $p \ne 1/2$. Then \[ 1/p = 1/(1-p) \]",
        r"Let $p + q + r = 1$. Then \[ (p+q)^2 = 1 \]",
        r"For complex $z$, \[ |z|^2 = z^2 \]",
        r"Let $A, B \in \mathbb{R}^{n \times n}$. \[ (A+B)(A-B) = A^2 - B^2 \]",
        r"\[ e^{A+B} = e^A e^B \] for all matrices.",
        r"Let $a, b$ be elements of a group. \[ (ab)^2 = a^2 b^2 \]",
        r"\[ \hat x \hat p - \hat p \hat x = 0 \]",
        r"\[ u \times v = v \times u \]",
        r"\[ N(0,1) + N(0,1) = 2 N(0,1) \]",
        r"For $n = 1$ it is clear. For larger $n$, \[ \sum_{j=1}^n j = n^2 \]",
        r"Let $x = 2$. Now let $x$ be any number. \[ x^2 = 2x \]",
        r"Let $f(x) = x^2$. \section{Two} Let $f \colon A \to B$ be any function. \[ f(-x) = f(x) \]",
    ],
)
def test_nothing_is_proved_against_what_the_text_says(text):
    assert last(text).verdict not in ("proved", "numeric-agreement")


def test_linearity_says_what_it_took_for_constant():
    assert assumes(last(r"E[c Y + Y] = (c + 1) E[Y]"), "c is not random")


def test_the_laws_of_probability_against_a_finite_space():
    """Two events have the same chance in every space exactly if they are the same set."""
    chooser = random.Random(0)
    outcomes = frozenset(itertools.product((0, 1), repeat=3))

    def event(depth):
        if depth == 0:
            n = chooser.randrange(3)
            return "ABC"[n], frozenset(x for x in outcomes if x[n])
        (a, left), (b, right) = event(depth - 1), event(chooser.randrange(depth))
        options = [(rf"({a} \cap {b})", left & right), (rf"({a} \cup {b})", left | right)]
        return chooser.choice([*options, (f"({a})^c", outcomes - left)])

    seen = set()
    for _ in range(40):
        (a, first), (b, second), (c, third) = event(2), event(1), event(1)
        if chooser.random() < 0.5:
            b, second, c, third = rf"{a} \cap {b}", first & second, rf"{a} \cap ({b})^c", first - second
        is_true = all(Fraction(x in first) == (x in second) + (x in third) for x in outcomes)
        verdict = last(f"P({b}) + P({c}) = P({a})").verdict
        assert (verdict == "proved") == is_true and verdict != "refuted", (a, b, c)
        seen.add(is_true)
    assert seen == {True, False}
