import pytest
from drafts import checked, last, verdicts


@pytest.mark.parametrize(
    ("equation", "verdict"),
    [
        (r"\frac{2}{3} = 0.667", "numeric-agreement"),
        (r"\frac{2}{3} = 0.666\ldots", "numeric-agreement"),
        (r"-\frac{2}{3} \approx -0.67", "numeric-agreement"),
        (r"2^{20} \approx 1.05 \times 10^6", "numeric-agreement"),
        (r"e^{10} \approx 22000", "numeric-agreement"),
        (r"\frac{1}{3} = 33.3\%", "numeric-agreement"),
        (r"3 \cdot 0.333 = 1", "numeric-agreement"),
        (r"\frac{p}{3} = 0.333 p", "numeric-agreement"),
        (r"\log 2 \approx 0.301", "numeric-agreement"),
        (r"\sqrt{200} = 14", "numeric-agreement"),
        (r"9.81 \times 70 = 690", "numeric-agreement"),
        (r"\frac{0.0473}{0.0590} = 0.803", "not-checked"),
        (r"1000 (1.05)^{10} = 1682.89", "suspect"),
        (r"1.05^2 = 1.1125", "suspect"),
        (r"23 \cdot 30 = 700", "refuted"),
        (r"2 \cdot 10^2 = 150 + 99", "refuted"),
        (r"\frac{1}{3} = 0.34", "suspect"),
        (r"\sqrt{2} \approx 1.514", "suspect"),
        (r"0.2 + 0.4 = 0.7", "refuted"),
        (r"\frac{2}{3} = 0.677", "refuted"),
        (r"\frac{7}{2} = 3", "refuted"),
        (r"0.99^{100} \approx e^{-1}", "not-checked"),
        (r"2^{10} < 10^3", "refuted"),
    ],
)
def test_numbers(equation, verdict):
    assert last(equation).verdict == verdict


@pytest.mark.parametrize(
    "text",
    [
        r"We reach \[ 0 = 1 \]",
        r"Then \[ 2 + 2 = 5, \] a contradiction.",
        r"We work modulo 5. \[ 3 \cdot 2 = 1 \]",
        r"\[ 3 \cdot 2 \equiv 1 \]",
        r"\[ 2 + 2 \stackrel{?}{=} 5 \]",
        r"\[ z = (1+i)^2 = 2i \]",
        r"\[ \frac{4.3}{2} = 6 \]",
        r"\[ \frac{1}{2} = 0,5 \]",
        r"\[ 2 \cdot 500 = 1,000 \]",
        r"\[ \pi = \frac{1}{2} \]",
        r"\begin{align*} (-1)^2 &= 1 \\ -1^2 &= -1 \end{align*}",
        r"\begin{gather*} (-1)^2 = 1 \\ -1^2 = -1 \end{gather*}",
        r"\begin{align*} a &= (x+1)^2 & b &= (x-1)^2 \\ &= x^2+2x+1 & &= x^2-2x+1 \end{align*}",
        r"\begin{align*} S &= (x+1)^2 - 1 && \text{using } y = x+1 \\ &= x^2 + 2x \end{align*}",
        r"In $\mathbb{F}_2$ we have $1 + 1 = 0$.",
        r"\[ 15 - 7 = 1 \quad (\text{mod } 7) \]",
        r"\[ [100/5] + [100/25] + [100/125] = 24 \]",
        r"\[ \left(\frac{2}{7}\right) = 1 \]",
        r"\[ (12)(23) = (123) \]",
        r"\[ |\{2\}| = 1 \]",
        r"\[ 0.1(6) = \frac16 \]",
        r"\[ 3/4 \div 1/2 = 3/2 \]",
        r"\[ \ln 2 \cdot 3 = \ln 6 \]",
        r"\[ 2^10 = 1024 \]",
        r"\[ b = a^{-1} e = a^{-1} \]",
        r"For an ellipse, $e < 1$.",
        r"In the complex plane, \[ w = \lim_{z \to ia} \frac{1}{(z + ia)^3} = \frac{1}{-8ia^3} \]",
        r"Either $\det A = 1$, or $\det A = -1$.",
        r"\begin{align} P(Y=j) &= \frac13 && \text{if } j=0 \\ &= \frac23 && \text{if } j=1 \end{align}",
        r"\begin{align} \delta_{ij} &= 1 && i=j \\ &= 0 && i \ne j \end{align}",
        r"\begin{align} \pi_0 &= \frac13 \pi_0 + \frac12 \pi_1 \\ \pi_0 + \pi_1 &= 1 \end{align}",
        r"Let $a_0 = 1$ and $a_{n+1} = 2a_n$. Then $a_n = 2^n$. Now let $a_0 = 3$. Then \[ a_2 = 12 \]",
        r"Try $a_n = \lambda^n$ in \[ a_{n+2} = a_{n+1} + a_n \]",
        r"For $n \ge 1$ let \[ f_n = 2^{-n} \] and \[ f_0 = 0 \]",
        r"The root is $x = 0.618$. Then \[ x^2 + x = 1 \]",
        r"\[ E[X_1 + \dots + X_k] = kp \]",
        r"\[ \frac{1}{1 \cdot 2} + \cdots + \frac{1}{100 \cdot 101} = \frac{100}{101} \]",
        r"\[ 1e-3 = 0.001 \]",
        r"Define $a * b = a + b + ab$. \[ 2 * 3 = 11 \]",
        r"The eccentricity is $e = 0.5$, so \[ 1 - e^2 = 0.75 \]",
        r"Let $\Gamma$ be a graph. \[ \Gamma(3) = 5 \]",
        r"\[ t = 2 \times 60 = 2 \] minutes.",
        r"\[ \frac{30}{120} \times 100 = 25\% \]",
        r"\[ v = 100/20 = 5 \, m/s \]",
        r"We have $10 = 1 + 2$ $+ 3 + 4$.",
        r"Let $p > 1$. \[ \lim_{n \to \infty} p^n = \infty \]",
        r"Let $G(s) = s^2$. \[ \frac{dG(1)}{ds} = 2 \]",
        r"Let $F(x) = 1 - e^{-x}$, $x \ge 0$. Then \[ \lim_{x \to -\infty} F(x) = 0 \]",
        r"Let $a_n = n^2$ for even $n$. \[ a_3 + 1 = 1 \]",
        r"\[ \lfloor 2.4 \rceil = 2 \]",
        r"\[ p^2 = 1 - p \]",
        r"\[ \sum_{j=0}^n p^j = 2 \]",
        r"\[ u = h + f * g = h + g * (h + f * g) \]",
        r"We solve \[ f(p) = p (1-p) = p^2 \]",
        r"\[ P(Y = 1) = P(Y = 2) \]",
        r"\[ r_{n+1} = r_n \]",
        r"\[ \frac{p^2 + 2pq}{(p+q)^2} = p^2 + 2pq \]",
    ],
)
def test_what_may_be_meant_otherwise_is_not_flagged(text):
    assert not {"refuted", "suspect"} & set(verdicts(text))


@pytest.mark.parametrize(
    "text",
    [
        r"\[ 60 \cdot 3 = 3 \text{ hours} \]",
        r"In this case \[ f(p) = p (1-p) = p^2 \]",
        r"\[ y = (a+b)^2 = a^2 + b^2 \]",
        r"For all $a$ and $b$, \[ (a+b)^2 = a^2 + b^2 \]",
        r"\[ 0.7 \times 0.7 = 0.4 \]",
        r"\[ \pi (1 - \pi) = \frac{1}{4} \]",
    ],
)
def test_what_the_text_might_justify_is_only_suspect(text):
    assert last(text).verdict == "suspect"


@pytest.mark.parametrize(
    ("equation", "mended"),
    [
        (r"(a-b)^2 = a^2 + 2ab + b^2", "a^2 - 2ab + b^2"),
        (r"(a+b)^3 = a^3 + 3a^2 b + 4ab^2 + b^3", "a^3 + 3a^2 b + 3ab^2 + b^3"),
        (r"\sum_{j=0}^n p^j = \frac{1-p^n}{1-p}", r"\frac{1-p^{n+1}}{1-p}"),
        (r"\sum_{j=1}^n \binom{n}{j} = 2^n", r"\sum_{j=0}^n \binom{n}{j}"),
        (r"(a+b)(a-b) = a^2 - b", "a^2 - b^2"),
        (r"(a+b)^2 = a^2 + ab + b^2", "a^2 + 2ab + b^2"),
        (r"P(A) = 1 + P(A^c)", "1 - P(A^c)"),
        (r"P(A) = P(D) P(A|D)  P(D^c) P(A|D^c)", "P(D) P(A|D) + P(D^c) P(A|D^c)"),
        (r"Var(N) = E(N^7) - (E(N))^2", "E(N^2) - (E(N))^2"),
        (r"B(A \cup B) = P(A) + P(B) - P(A \cap B)", r"P(A \cup B)"),
        (r"\frac{1/6}{1/6 - 1/6} = \frac{1}{2}", r"\frac{1/6}{1/6 + 1/6}"),
        (r"E[Y^2] - 2E[Y]^2 + E[Y]^2 = E[Y^2] + E[Y]^2", "E[Y^2] - E[Y]^2"),
        (r"P(A|B) = \frac{P(B|A) P(A)}{P(C)}", r"\frac{P(B|A) P(A)}{P(B)}"),
    ],
)
def test_the_one_small_edit(equation, mended):
    (link,) = last(equation).links
    assert link.verdict == "suspect" and link.edit.side == mended


def test_one_wrong_side_is_one_slip():
    claim = last(r"(a+1)^2 = a^2 + 3a + 1 = a(a+2) + 1")
    assert [link.verdict for link in claim.links] == ["suspect", "proved"]
    assert claim.links[1].left == "(a+1)^2" and claim.links[1].inherits is None


def test_a_later_line_inherits_a_wrong_value():
    claims = checked("\\[ a = 3 \\cdot 4 = 13 \\]\nso\n\\[ b = 2a = 26 \\]\n\\[ c = 3a = 36 \\]").claims
    assert [claim.verdict for claim in claims] == ["refuted", "not-checked", "proved"]
    assert claims[1].links[-1].inherits.endswith("draft.tex:1")


def test_sides_are_compared_across_what_is_not_understood():
    assert last(r"\sum_{j=1}^n j = \oint_C g = \frac{n(n-1)}{2}").verdict == "suspect"
    assert [x.verdict for x in last(r"2 + 2 = \oint_C g = 4").links] == ["not-checked", "proved"]
