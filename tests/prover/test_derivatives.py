import pytest
import sympy as sp

import exactsub as es

GEOMETRIC_PGF = r"\sum_{j=0}^\infty s^j p (1-p)^j"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"\frac{d}{dp} p^3", "3*p**2"),
        (r"\frac{\mathrm{d}}{\mathrm{d}p} p^2 (1-p) + p", "3*p - 3*p**2"),
        (r"\frac{d (p^3)}{d p}", "3*p**2"),
        (r"\frac{{\rm d}^2}{{\rm d}p^2} p^3", "6*p"),
        (r"\frac{\mathrm d \, p^3}{\mathrm d p}", "3*p**2"),
        (r"{d \over dp} p^3", "3*p**2"),
        (r"\frac{d^2}{dp^2} p^3", "6*p"),
        (r"\frac{d}{dp} \frac{d}{dp} p^3", "6*p"),
        (r"\frac{\partial^3}{\partial p^2 \, \partial s} (ps)^3", "18*p*s**2"),
        (r"\partial_p (p^3)", "3*p**2"),
        (r"p \frac{d}{dp} \left( p \frac{d}{dp} p^3 \right)", "9*p**3"),
        (r"\frac{d}{dp} pq", "1 - 2*p"),
        (r"\frac{d}{dq} q^2", "2 - 2*p"),
        (r"\frac{d}{d\lambda} e^{(s-1) \lambda} \Big|_{\lambda=0}", "s - 1"),
        (r"\left. \frac{d}{ds} (1-p+ps)^k \right|_{s=1}", "k*p"),
        (r"\frac{d}{ds} \left[ (1-p+ps)^k \right]_{s=1}", "k*p"),
        (r"\frac{d}{ds} \left. s^3 \right|_{s=2}", "12"),
        (r"\frac{d^2}{ds^2} s^3 \bigg\vert_{s=2} + s^2 |_{s=3}", "21"),
        ("diff(p**3, p)", "3*p**2"),
        ("sp.diff(p**3, p, 2)", "6*p"),
        ("Derivative(p**3*s, (p, 2), s).doit()", "6*p"),
        ("(s**3).diff(s).subs(s, 2)", "12"),
        ("Subs(Derivative(s**3, s), s, p)", "3*p**2"),
        ("D[p^3, p]", "3*p**2"),
        ("D[p^3 s, {p, 2}, s]", "6*p"),
        ("D[Exp[t s], {t, 2}] /. t -> 0", "s**2"),
        ("D[(p s)^2, p] /. {p -> 1, s -> 2}", "8"),
        ("d/dp p³", "3*p**2"),
        ("d²/dp² (p³)", "6*p"),
        ("d(p³)/dp", "3*p**2"),
        ("∂²/∂p∂s (ps)²", "4*p*s"),
        (r"\frac{d}{ds} s^3 \rvert_{s=1} + \frac{d}{ds} s^2 \mid_{s=1}", "5"),
        ("(d/dp) p^3", "3*p**2"),
        ("∂/∂s (1−p+ps)² |ₛ₌₁", "2*p"),
    ],
)
def test_every_spelling(text, value):
    value = sp.sympify(value)
    assert sp.expand(es.parse(text) - value) == 0
    assert es.verify(text, value).verdict == "proved"
    assert es.verify(text, value + 1).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"\frac{dy}{dx}",
        "dy/dx",
        r"\frac{\partial f}{\partial p}",
        r"\frac{d^2 y}{dx^2}",
        r"\frac{2\,dy}{dx}",
        r"\frac{d}{dp}",
        r"\frac{d^2}{dp} p",
        r"\frac{d^2}{(dp)^2} p",
        r"\frac{d}{d \ln p} p",
        r"\frac{d}{dp} f(p)",
        r"\frac{d}{dp} (p^2) \, p",
        r"\frac{d}{dp} p^2 \cdot p",
        r"\frac{d}{dp} p^2 \frac{d}{dp} p^3",
        r"\frac{d p^2}{dp} (1)",
        r"\frac{d}{dq} pq",
        r"\left. p + q \right|_{q=0}",
        r"\frac{\delta y}{\delta x}",
        r"s + \frac{d}{ds} s^2 |_{s=1}",
        r"\left. s^2 \right|_{s=0}^{s=1}",
        r"p \, \mathrm{d}p",
        "diff(p**2)",
        "diff(p**2, 3)",
        "D[p^2, {p, -1}]",
        "D[f[p], p]",
        "D[p s, p] /. {p -> s, s -> p}",
    ],
)
def test_what_is_not_clearly_a_derivative_is_refused(text):
    with pytest.raises(es.FormulaError):
        es.parse(text)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (rf"\left. \frac{{d}}{{ds}} {GEOMETRIC_PGF} \right|_{{s=1}}", "(1 - p)/p"),
        (rf"\left. \frac{{d^2}}{{ds^2}} {GEOMETRIC_PGF} \right|_{{s=0}}", "2*p*(1 - p)^2"),
        ("diff(Sum(binomial(n, j)*(p*s)^j*q^(n - j), (j, 0, n)), s, 2).subs(s, 1)", "n*(n - 1)*p^2"),
        ("diff((1 - p + p*exp(t))^n, t, 2).subs(t, 0)", "n*p*(1 + (n - 1)*p)"),
        ("diff(-p*log2(p) - q*log2(q), p)", "log2(q/p)"),
        ("diff(1/(1 - p), p, 12)", "12!/(1 - p)^13"),
        ("diff(x^n, x)", "n*x^(n - 1)"),
        ("diff(log(x), x)", "1/x"),
        ("diff(p^p, p)", "p^p*(1 + log(p))"),
        ("diff(p^t, p, t)", "p^(t - 1)*(1 + t*log(p))"),
        ("diff(log(1 - p^n), p)", "n*p^(n - 1)/(p^n - 1)"),
        ("diff(log(t + sqrt(1 + t^2)), t)", "1/sqrt(1 + t^2)"),
        ("diff(k^i, k)", "i*k^(i - 1)"),
        ("diff(abs(1 - 2p), p)", "2*(2p - 1)/abs(1 - 2p)"),
        ("diff(cbrt(a), a)", "1/(3*cbrt(a)^2)"),
        ("diff(binomial(a, 2), a)", "a - 1/2"),
        ("diff(s^m, s, 2).subs(s, 0)", "2 if m == 2 else 0"),
        ("diff(Product(p + j, (j, 1, 2)), p)", "2p + 3"),
        ("diff(Subs(diff(s^3, s), s, s^2), s)", "12*s^3"),
    ],
)
def test_proved(a, b):
    verdict = es.verify(a, b)
    assert verdict and not any("stands alone" in note for note in verdict.notes)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("diff(abs(a), a)", "1 if a >= 0 else -1"),
        ("diff(abs(x), x)", "1"),
        ("diff(abs(t)/t, t)", "0"),
        ("diff(t^2/abs(t), t, 2)", "0"),
        ("diff(log(a), a)", "1/a"),
        ("diff((1 if p == 1/2 else 0), p)", "0"),
        ("diff((p if p < 1/2 else p + 1), p)", "1"),
        ("diff(sqrt(-a^2)^3, a).subs(a, 0)", "0"),
        ("diff(Sum(a^2*(1 - a^2)^j, (j, 0, oo)), a).subs(a, 0)", "0"),
        ("diff(Sum((2p)^j, (j, 0, oo)), p)", "2/(1 - 2p)^2"),
        ("diff(Sum(j, (j, 1, n)), n)", "0"),
        ("diff(factorial(p), p)", "0"),
        ("diff(max(n*p, p), p)", "diff(max(n*p, p) + (p if n == 1 else 0), p)"),
        ("diff(exp(s), (s, n))", "exp(s)"),
    ],
)
def test_no_derivative_is_claimed_where_there_may_be_none(a, b):
    verdict = es.verify(a, b)
    assert verdict.verdict == "undecided" and "fault" not in verdict.reason


def test_an_order_in_letters_can_be_refuted():
    assert es.verify(r"\frac{d^n}{ds^n} e^{2s}", "2*n*exp(2*s)").counterexample[sp.Symbol("n")] == 3


def test_a_variable_of_differentiation_is_real():
    assert es.verify("diff(x^2, x)", "2*x").domain == "real x >= 0"
    assert es.verify(sp.Derivative(es.p**2, es.p), "2p")


def test_the_derivative_of_a_closed_form_keeps_its_removable_singularity(cli):
    status, out, _ = cli("verify", "variance-derivative", "diff((1-p)/(1-k*p)*(k*p)^i*(1-(k*p)^i), p)")
    assert status == 0 and "k*p = 1, where the other side is" in out


def test_a_value_goes_in_after_the_derivative(cli):
    assert cli("verify", "mean", r"\frac{d}{dp} p^2", "-k", 2, "-i", 1, "-p", "1/3")[0] == 0


@pytest.mark.parametrize(
    ("equation", "verdict"),
    [
        (r"\frac{d}{dp} p^2 = 2p", "proved"),
        (r"\frac{d}{dp} \left( p \, E(X_1) \right) = 4p", "proved"),
        (r"\frac{d}{dp} \left( p \, E(X_1) \right) = 2, \quad p = 1/2", "proved"),
        (r"\sum_{i=1}^{2} H_i(p) = H_1(p) + H_2(p)", "proved"),
    ],
)
def test_in_a_manuscript(tmp_path, equation, verdict):
    (tmp_path / "m.tex").write_text(rf"\[ {equation} \]")
    assert [claim.verdict for claim in es.check(tmp_path / "m.tex", k=2).claims] == [verdict]
