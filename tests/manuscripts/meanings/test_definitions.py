import pytest
from drafts import assumes, checked, last, verdicts

FLAGGED = ("refuted", "suspect")
SQUARE = r"Let $f(x) = x^2 + x$. "


@pytest.mark.parametrize(
    "text",
    [
        SQUARE + r"\[ f(2) = 6 \]",
        SQUARE + r"\[ f(a + 1) - f(a) = 2a + 2 \]",
        SQUARE + r"\[ f^{(2)}(x) = 2 \]",
        SQUARE + r"\[ \frac{df}{dx} = 2x + 1 \]",
        SQUARE + r"\[ g(t) := f(2t) \] Let $f(x) = 1 - x$. \[ g'(0) = 2 \]",
        SQUARE + r"\section{Later} \[ f(f(1)) = 6 \]",
        SQUARE + r"Let $g(x) = 2x$. \[ (f \circ g)(1) = 6 \]",
        r"Let $f(x, y) = x^2 y$. \[ \frac{\partial f}{\partial x} = 2xy \]",
        r"\[ f(x) = \begin{cases} x^2 & x \ge 0 \\ 0 & \text{otherwise} \end{cases} \] \[ f(3) = 9 \]",
        r"Let $e = 3$. Then \[ 7e - 1 = 20 \]",
        r"Put $c = 3$. Then \[ c^2 + 1 = 10 \]",
        r"\[ \mu = 2p \] \[ \frac{d}{dp} (\mu p) = 4p \]",
        r"\[ f(x) = \sum_{j=0}^{2} x^j \] \[ f(j) = 1 + j + j^2 \]",
        r"\[ F_0 = 0, \quad F_1 = 1, \quad F_{n+2} = F_{n+1} + F_n \] \[ F_{10} = 55 \]",
        r"Let $F_1 = F_2 = 1$ and $F_n = F_{n-1} + F_{n-2}$. \[ F_6 = 8 \]",
        r"For $0 < m < 1$, \[ \sum_{n=0}^\infty m^n = \frac{1}{1-m} \]",
        r"\[ F_{n+2} = F_{n+1} + F_n \] \[ F_{n+3} - F_n = 2 F_{n+1} \]",
        r"\[ a_1 = 1, \quad a_n = 2 a_{n-1} + 1 \] \[ a_n = 2^n - 1 \] \[ a_{2n} = a_n (a_n + 2) \]",
        r"\[ (a + 1)^2 = \sigma^2 - 2\sigma + 1 \] where $\sigma = a + 2$.",
        "% exactsub: define H(f) = -f \\log_2 f - (1-f) \\log_2 (1-f)\n\\[ H(1/2) + H(0) = 1 \\]",
        "% exactsub: assume 0 < m < 1\n\\[ \\lim_{n \\to \\infty} m^n = 0 \\]",
        r"Let $\Gamma(x) = 2x$. \[ \Gamma(3) = 6 \]",
    ],
)
def test_definitions_are_used(text):
    assert [x for x in checked(text).claims if not x.inline][-1].verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        SQUARE + r"\[ f(2) = 7 \]",
        SQUARE + r"\[ f'(x) = 2x - 1 \]",
        SQUARE + r"Now let $f(x) = x^3$. \[ f'(1) = 5 \]",
        r"\[ \mu = 2p \] \[ \mu^2 = 2p^2 \]",
        r"Put $c = 3$. Then \[ b = c^2 + 1 = 11 \]",
        r"\[ a_1 = 1, \quad a_n = 2 a_{n-1} + 1 \] \[ a_n = 2^n + 1 \]",
        r"\[ a_1 = 1, \quad a_n = 2 a_{n-1} + 1 \] \[ a_n = n^2 - n + 1 \]",
        r"\[ v = (1-p)^2 + p \] and so \[ v = 1 + p + p^2 \]",
        r"\[ v_i = (0, 2p, 6p, \ldots) \] \[ v_i = (0, p, 2p, \ldots) + (0, p, 2p, \ldots) \]",
        r"\[ v_i = \left(0, 2p, 6p, \ldots, i p) \right) \] \[ v_i = (0, 2p, 4p, \ldots) \]",
    ],
)
def test_what_contradicts_a_definition_is_flagged(text):
    assert last(text).verdict in FLAGGED


@pytest.mark.parametrize(
    "text",
    [
        SQUARE + r"\[ f(x) = x^3 \]",
        SQUARE + r"Let $f$ be any function. \[ f(2) = 7 \]",
        SQUARE + "\n% exactsub: reset\n" + r"\[ f(2) = 6 \]",
        SQUARE + r"\[ f(x) = 0 \]",
        r"\begin{example}" + SQUARE + r"\end{example} \[ f(2) + f(3) = 1 \]",
        r"\[ f(x) = 2x, \quad x > 0 \] \[ f(-1) = 0 \]",
        r"\[ f(x) = 0 \] \[ f(1) + 1 = 1 \]",
        r"\[ \mu = 2p \] \[ \frac{d}{dp} (\mu p) = 1 \]",
        r"It vanishes at $p = 1$. That is all. Now the general case. \[ p^3 + 1 = p^7 + p^4 \]",
        r"One point is $x = 0$. The equation is \[ x^3 + x y = 0 \]",
        r"\[ I_n = n I_{n-2}, \quad I_0 = 2 \] \[ I_1 = 1 \]",
        r"\[ E[Y] = np \] \[ E[Y] = np \]",
    ],
)
def test_where_a_definition_says_nothing(text):
    assert last(text).verdict in ("not-checked", "definition")


def test_a_defined_letter_is_not_taken_for_a_constant():
    assert last(r"\[ \mu = 2p \] \[ \frac{d}{dp} (\mu p) = \mu \]").verdict != "proved"


def test_a_proof_follows_its_theorem():
    text = r"\begin{theorem}" + SQUARE + r"\end{theorem} \begin{proof} \[ f(2) = 7 \] \end{proof}"
    assert last(text).verdict in FLAGGED


def test_a_proof_names_the_definitions_that_it_rests_on():
    claim = last("Let $f(x) = x^2$.\nLet $g(x) = f(x) + 1$.\n\\[ g(2) = 5 \\]")
    assert assumes(claim, "draft.tex:1") and assumes(claim, "g(x) = f(x) + 1")


def test_small_cases_do_not_prove():
    text = r"\[ a_0 = 1, \quad a_{n+1} = (n+1) a_n \] \[ a_{2n} = (2n)! \]"
    assert verdicts(text) == ["definition", "numeric-agreement"]


def test_definitions_in_a_circle_end():
    assert "refuted" not in verdicts(r"\[ f(x) = g(x) + x \] \[ g(x) = f(x + 1) \] \[ f(1) + g(1) = 3 \]")


@pytest.mark.parametrize(("word", "is_defined"), [("So", False), ("Define", True)])
def test_a_function_that_is_found_to_vanish_is_not_defined_by_that(word, is_defined):
    mean = r"\[ E[X] = \sum_\omega p_\omega X(\omega) \]"
    claim = last(rf"{mean} {word} $X(\omega) = 0$. \[ E[(X - E[X])^2] = E[(X + E[X])^2] \]")
    assert (claim.verdict == "proved") == is_defined
