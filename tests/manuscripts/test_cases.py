import json

import pytest
from drafts import assumes, checked, last, verdicts
from reference import DATA

import exactsub as es

CASES = json.loads((DATA / "manuscript-cases.json").read_text(encoding="utf-8"))["cases"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_each_equation_has_an_allowed_verdict(case):
    found = verdicts("\n".join(case["lines"]), k=2 if case["options"] else None)
    assert len(found) == len(case["allowed"])
    assert all(verdict in allowed for verdict, allowed in zip(found, case["allowed"])), found


@pytest.mark.parametrize(
    ("equation", "assumption"),
    [
        ("|x| = x", "x >= 0"),
        ("(p+q)^2 = p+q", "q = 1 - p"),
        (r"\sum_{j \ge 0} s^j = \frac{1}{1-s}", "0 < s < 1"),
        (r"\sum_{j \ge 0} z^j = \frac{1}{1-z}", "0 < z < 1"),
        (r"\log 8 = 3", "log is to base 2"),
        (r"E(X_i) = (kp)^i", "X is the paper's rule"),
        (r"\frac{a^2 - 1}{a - 1} = a + 1", "a = 1"),
    ],
)
def test_a_proof_shows_what_it_assumed(equation, assumption):
    claim = last(equation)
    assert claim.verdict == "proved" and assumes(claim, assumption)


def test_one_record_for_each_equation():
    text = r"""
\begin{align*} a + a &= 2a \\ &= a \cdot 2, \\ b b &= b^2 \end{align*}
\begin{align} (a+1)^2 &= (a+1)(a+1) \nonumber \\ &= a^2 + 2a + 1 \\ &= a^2 + 3a + 1 \end{align}
\[ x \]"""
    found = [(x.line, x.equation, x.verdict, len(x.links)) for x in checked(text).claims]
    assert found == [
        (2, None, "proved", 3),
        (3, 1, "proved", 2),
        (3, 2, "suspect", 1),
        (4, None, "not-checked", 1),
    ]


def test_each_link_has_its_own_line():
    claim = last("\\begin{align*}\n 6 \\cdot 7 &= 40 + 2 \\\\\n &= 43 \\\\\n &= 44 - 1\n\\end{align*}")
    assert [(x.line, x.verdict) for x in claim.links] == [(2, "proved"), (3, "refuted"), (4, "proved")]
    assert claim.line == 3 and claim.excerpt.strip() == r"&= 43 \\"
    assert claim.links[2].inherits.endswith("draft.tex:3")


def test_inline_chains_are_checked_and_the_others_counted():
    report = checked(r"Here $2 \cdot 3 = 6$, $2 + 2 \cdot 3 = 12$ and $f(x) + y = g(x)$. Let $c = 3$.")
    assert [(x.inline, x.verdict) for x in report.claims] == [(True, "proved"), (True, "refuted")]
    assert report.unchecked_inline == 1


def test_a_display_may_go_on_from_the_one_before():
    assert verdicts(r"\[ 3 \cdot 4 \] \[ = 12 \] \[ = 5 + 8 \]")[1:] == ["proved", "refuted"]
    assert "refuted" not in verdicts(r"\[ 3 \cdot 4 = 5 + 1 \] \[ + 6 \]")


def test_a_model_that_mostly_fails_is_called_into_question():
    fair_coins = r"\[ E(X_n) = np \] \[ VAR(X_n) = np(1-p) \] \[ P(X_n = 0) = (1-p)^n \]"
    assert "may be the wrong one" in checked(fair_coins, k=2).warnings[0]
    without_model = checked(fair_coins)
    assert not without_model.warnings and "-k" not in without_model.text(all=True)
    assert not checked(r"\[ E(X_n) = (2p)^n \] \[ E(X_1) = 2p \] \[ E(X_2) = 2p \]", k=2).warnings


def test_one_hard_equation_does_not_hold_up_the_rest(monkeypatch):
    def endless(link, situation):
        while "42" in link.texts[1]:
            pass
        return verdict_on(link, situation)

    from exactsub.manuscripts.judging import chains

    verdict_on = chains.verdict_on
    monkeypatch.setattr(chains, "verdict_on", endless)
    monkeypatch.setattr(chains, "LINK_SECONDS", 0.5)
    stalled, after = checked(r"\[ 6 \cdot 7 = 42 \] \[ 1 + 1 = 3 \]").claims
    assert (stalled.verdict, stalled.reason) == ("not-checked", "too large, or took too long")
    assert after.verdict == "refuted"


def test_a_quantity_that_is_too_large_stays_opaque():
    assert last("% exactsub: k=3\n\\[ H_1(p)(1-p) = P(X_{i+17}=0) \\]").verdict == "not-checked"


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("process", "letter of the count"),
        ("process ZZ k=2", "one letter"),
        ('process Z rule="a -> aa: p"', "sum"),
        ("process Z k", "cannot read"),
        ("assume", "needs a condition"),
        ("assume p > 2", "leave nothing"),
        ("define f(x)", "a name, = and a formula"),
        ("define x + 1 = 2", "no name"),
        ("reset now", "nothing after it"),
    ],
)
def test_a_faulty_comment_names_its_line_and_the_cause(comment, message):
    with pytest.raises(es.InvalidInput, match=f"draft.tex:2: in the exactsub comment, .*{message}"):
        checked(f"\n% exactsub: {comment}\n\\[ 1 = 1 \\]")
