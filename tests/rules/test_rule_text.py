import pytest
import sympy as sp

import exactsub as es
from exactsub import p

FIBONACCI = es.Substitution("a -> ab: p | ba: 1-p; b -> a")


@pytest.mark.parametrize(
    "spelling",
    [
        "a → a b : p | b a : 1 - p\n\nb → a  # the rest",
        "\ufeffa \\to ab: p | ba: q\r\n% a comment\r\nb \\to a;\r\n",
        "a -> ab: p\n   | ba: 1-p\nb -> a",
        {"a": {"ab": p, "ba": "1-p"}, "b": "a"},
        "random-fibonacci",
    ],
)
def test_spellings(spelling):
    assert es.Substitution(spelling) == FIBONACCI


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_rule_files(tmp_path, encoding):
    (tmp_path / "rule").write_bytes("a → ab: 0,25 | ε: 75%\r\nb → a\r\n".encode(encoding))
    assert es.Substitution(str(tmp_path / "rule")).words(1) == {
        "": sp.Rational(3, 4),
        "ab": sp.Rational(1, 4),
    }


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("a -> ab: 0.5 | b: 0.4; b -> a", "letter a sum to 9/10"),
        ("a -> a; b -> a: -1/2 | b: 3/2", "letter b has the negative"),
        ("a -> a: -p | aa: 1+p", "letter a is negative"),
        ("a -> ab", "letter b.* has no rule"),
        ("a -> a: p | aa", "letter a has probabilities on only some"),
        ("a -> a\na -> aa", "line 2: letter a has a second rule"),
        ("a -> a: __import__('os')", "cannot read the probability"),
        ("a -> a: sqrt(p) | aa: 1 - sqrt(p)", "rational"),
        ("ab -> a", "not a letter"),
        ("fibonaci", "no file, preset or rule"),
    ],
)
def test_bad_rules_name_the_cause(rule, message):
    with pytest.raises(es.RuleError, match=message):
        es.Substitution(rule)


@pytest.mark.parametrize(
    ("chance", "means"),
    [
        ("phi(1-p)", "phi*(1 - p)"),
        ("[p] r", "p*r"),
        ("p(r)", "p*r"),
        ("p_m", "p_m"),
        ("d*p/(d*r + d)", "p/(r + 1)"),
    ],
)
def test_in_a_probability_every_letter_is_a_number(chance, means):
    model = es.Substitution(f"a -> aa: {chance} | a: 1 - ({chance})")
    assert sp.cancel(model.mean(1) - 1 - sp.sympify(means)) == 0
