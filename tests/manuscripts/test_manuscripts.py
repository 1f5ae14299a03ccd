import pytest
from reference import DATA

import exactsub as es

MANUSCRIPT = DATA / "manuscript.tex"
EXPECTED = [
    (12, 1, "proved"),
    (14, 2, "proved"),
    (16, 3, "refuted"),
    (22, None, "proved"),
    (25, "4a", "proved"),
    (26, r"$\star$", "proved"),
    (27, "4b", "refuted"),
    (30, 5, "not-checked"),
    (32, 6, "proved"),
    (34, 7, "not-checked"),
    (35, 8, "proved"),
    (36, 9, "not-checked"),
]


def verdicts(path, **options):
    return [(claim.line, claim.equation, claim.verdict) for claim in es.check(path, **options).claims]


@pytest.fixture
def written(tmp_path):
    def write(text, name="paper.tex"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n"), ("latin-1", "\n")],
)
def test_a_whole_manuscript(tmp_path, encoding, newline):
    (tmp_path / "m.tex").write_bytes(
        MANUSCRIPT.read_text(encoding="utf-8").replace("\n", newline).encode(encoding)
    )
    assert verdicts(tmp_path / "m.tex", k=2) == EXPECTED


@pytest.mark.parametrize(
    ("equation", "verdict"),
    [
        (r"VAR({\bf X}_1) = \operatorname{Var}[X_1] = \mathrm{E}(X_1^2) - \mu_1^2 = 2pq", "proved"),
        (r"E(X_n) = (2p)^n", "proved"),
        (r"E[(X_i - \mu_i)^2] = \sigma_i^2", "proved"),
        (r"\Pr(X_1 > 0) = p(2-p)", "proved"),
        (r"E(X_i) = 2p\,E(X_{i-1}) = 4p^2 E(X_{i-2}), \quad i \ge 2", "proved"),
        (r"\begin{split} E(X_2) &= 2p \cdot 2p \\ &= 4p \\ &\quad \times p \end{split}", "proved"),
        (r"E(X_1) = 3p, \quad k = 3", "proved"),
        (r"E(X_2) = (2p)^2 = 2p^2", "refuted"),
        (r"f(p) = (1-p)^2 = 1 - 2p - p^2", "refuted"),
        (r"P(X_{i+1}=0) = (q + P(X_i=0))^2", "refuted"),
        (r"E(X_i) = (2p)^i, \qquad E(X_i^2) = (2p)^{2i}", "refuted"),
        (r"h_i(p) = H_{i+1}(p) - H_i(p)", "numeric-agreement"),
        (r"r = \frac{98}{1097} = 0.09", "numeric-agreement"),
        (r"r = \frac{98}{1097} = 0.091", "refuted"),
        (r"VAR(X_i) = E(X_i - \mu_i)^2", "not-checked"),
        (r"VAR(X_{i+1}) = E(X_{i+1}^2) - E(X_{i+1})^2", "proved"),
        (r"E(X_i/k^i) = p^i", "proved"),
        (r"E(X_i^2/X_i) = (2p)^i", "not-checked"),
        (r"g(p) := p^2", "definition"),
        (r"E(X_i) = 1", "not-checked"),
        (r"VAR(X_i) = i/2", "not-checked"),
        (r"VAR(X_i) = E(X_i)", "not-checked"),
        (r"p^2 = 1 - p", "not-checked"),
        (r"E(X_i) \approx 2^i p", "not-checked"),
        (r"E(Y_i + Z_i) = E(Y_i) + E(Z_i)", "proved"),
        (r"E(X_i) = a^i", "not-checked"),
        (r"E(X_i \mid X_{i-1}) = 2p X_{i-1}", "proved"),
        (r"\lim_{i \to \infty} P(X_i = 0) = 1", "not-checked"),
        (r"E(X_2) = 1 + 2p + 4p^2 + \dots + (2p)^i", "refuted"),
        (r"E(X_i) = E(X_1) + E(X_2) + \dots + E(X_i)", "refuted"),
        (r"E(X_1) = \sum_{0 \le k \le 1} p", "proved"),
        (r"E(X_1) = \sum_{0 \le k \le 2} p", "refuted"),
        (r"E(X_i) = 2p\,i, \quad i = 0, 1", "not-checked"),
        (r"H_{40}(p) = p", "not-checked"),
    ],
)
def test_single_equations(written, equation, verdict):
    assert verdicts(written(rf"\begin{{equation}} {equation} \end{{equation}}"), k=2) == [(1, 1, verdict)]


def test_one_changed_digit_in_a_long_formula_is_caught(written):
    formula = es.latex(es.Percolation(2).entropy(3))
    assert "173" in formula
    for text, verdict in ((formula, "proved"), (formula.replace("173", "178"), "refuted")):
        assert (
            verdicts(written(rf"\begin{{equation}} H_3(p) = {text} \end{{equation}}"), k=2)[0][2] == verdict
        )


def test_without_k_it_does_not_guess(written):
    (claim,) = es.check(written(r"\[ E(X_i) = (2p)^i \]")).claims
    assert (claim.verdict, claim.reason) == ("not-checked", "needs -k")


def test_inputs_and_section_numbers(written):
    written("\n\\begin{equation} E(X_1) = 2p \\end{equation}", "part.tex")
    text = "\\numberwithin{equation}{section}\\section{A}\\section*{B}\n"
    text += "\\input{part}\n\\input{gone}\\appendix\\section{C}\n\\begin{equation} E(X_1) = p \\end{equation}"
    report = es.check(written(text), k=2)
    assert [(c.file[-8:], c.line, c.equation) for c in report.claims] == [
        ("part.tex", 2, "1.1"),
        ("aper.tex", 4, "A.1"),
    ]
    assert "gone was not found" in report.warnings[0]


def test_other_rules(written):
    path = written(r"\[ E(X_{i+2}) = E(X_{i+1}) + E(X_i) \] \[ E(X_{i+1}) = 2 E(X_i) \]")
    assert [claim[2] for claim in verdicts(path, rule="random-fibonacci")] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\\input{paper}", "inputs itself"),
        ("\\def\\a{\\b\\b}\\def\\b{\\a\\a}\\a", "without end"),
        ("\n% exactsub: varience\n\\[ p \\]", "paper.tex:2: .*did you mean variance"),
        ("\\begin{equation} E(X_i) = 1", "never closed"),
    ],
)
def test_broken_manuscripts_name_the_cause(written, text, message):
    with pytest.raises(es.InvalidInput, match=message):
        es.check(written(text), k=2)


@pytest.mark.parametrize(
    "equation",
    [r"\lim_{i \to \infty} E(X_i) = 0", r"\lim_{i \to \infty} \left(p + \frac{1}{1 + E(X_i)}\right) = p + 1"],
)
def test_a_limit_is_proved_under_a_condition_in_the_text_and_not_refuted_without(written, equation):
    (claim,) = es.check(written(rf"Let $2p < 1$. Then \[ {equation} \]"), k=2).claims
    assert claim.verdict == "proved" and "2*p < 1" in claim.assuming
    [(_, _, verdict)] = verdicts(written(rf"\[ {equation} \]"), k=2)
    assert verdict in ("not-checked", "undecided")


@pytest.mark.parametrize("before", ["", r"With $n = k^i$, \[ P(X=x) = \binom{n}{x} p^x (1-p)^{n-x} \]"])
@pytest.mark.parametrize(("entry", "is_true"), [("p^2", True), ("p^3", False)])
def test_a_bare_count_has_the_iteration_of_its_own_link(written, before, entry, is_true):
    chances = r"\begin{pmatrix} P(X=0) \\ P(X=1) \\ P(X=2) \end{pmatrix}"
    step = rf"\begin{{pmatrix}} 1 & (1-p)^2 \\ 0 & 2p(1-p) \\ 0 & {entry} \end{{pmatrix}}"
    earlier = r"\begin{pmatrix} P(X=0) \\ P(X=1) \end{pmatrix}"
    chain = rf"{{\bf P}}(X_1) = {chances} = {step} {earlier} = M_{{3 \times 2}} {{\bf P}}(X_0)"
    links = es.check(written(rf"{before} \[ {chain} \]"), k=2).claims[-1].links
    assert (links[-1].verdict == "proved") == is_true
    assert any(link.verdict in ("suspect", "refuted") for link in links) != is_true
