import pytest
import sympy as sp
from reference import FORMULAS

import exactsub as es
from exactsub import i, k, p
from exactsub.prover.regions import relation

VARIANCE = es.Percolation().variance(i)
PAPERS = "(1-p)/(1-k*p)*(k*p)**i*(1-(k*p)**i)"


@pytest.mark.parametrize("case", FORMULAS["compare"], ids=lambda case: case["text"][-30:])
def test_known_traps(case):
    assert es.verify(case["text"], case["other"]).verdict == ("proved" if case["equal"] else "refuted")


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("((1+sqrt(5))/2)**(2*i)", "((3+sqrt(5))/2)**i"),
        ("sqrt(3+2*sqrt(2))", "1+sqrt(2)"),
        ("sqrt((1-2*p)**2)", "Abs(1-2*p)"),
        ("sqrt(p)*sqrt(p**3)", "p**2"),
        ("4**(i/2)", "2**i"),
        ("Min(1,((1-p)/p)**2)", "Piecewise((1,p<=1/2),((1/p-1)**2,True))"),
        ("Max(p**2,1/2)+Min(p**2,1/2)", "p**2+1/2"),
        ("Max(k*p,1)*Min(k*p,1)", "k*p"),
        ("Min(1,(k*p)**i)+Max(1,(k*p)**i)", "1+(k*p)**i"),
        ("Sum(j*p**j,(j,0,oo))", "p/(1-p)**2"),
        ("Sum(j,(j,1,1000000))", "500000500000"),
        ("Sum(j**2*binomial(n,j)*p**j*q**(n-j),(j,1,n))", "n*p*(1+(n-1)*p)"),
        ("Sum(j*binomial(k**i,j)*p**j*q**(k**i-j),(j,0,k**i))", "k**i*p"),
        ("Sum(binomial(n,j),(j,1,n-1))", "2**n-2"),
        ("Sum(Sum(p**m,(m,0,j)),(j,0,i))", "Sum((i-j+1)*p**j,(j,0,i))"),
        ("Sum(Sum(1,(m,j,i)),(j,1,i))", "i*(i+1)/2"),
        ("Sum(Piecewise((p**j,j>=2),(0,True)),(j,0,i))", "(p**2-p**(i+1))/(1-p)"),
        ("binomial(n,j)", "binomial(n-1,j)+binomial(n-1,j-1)"),
        ("log((k*p)**i)", "i*log(k)+i*log(p)"),
        ("exp(i*log(p))", "p**i"),
        ("2**log2(p)", "p"),
        ("Abs((-1)**i)", "1"),
        ("Product(p,(j,1,i))", "p**i"),
    ],
)
def test_proved(a, b):
    verdict = es.verify(a, b)
    assert verdict.verdict == "proved" and verdict.method.startswith("normal form")


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("sqrt((1-2*p)**2)", "1-2*p"),
        ("sqrt(y**2)", "y"),
        ("Sum(1,(j,3,i))", "i-2"),
        ("Sum(binomial(n,j)*(-1)**j*j,(j,0,n))", "0"),
        ("Min(i,50)", "i"),
        ("Sum(factorial(i-2),(j,n,i-1))", "1"),
        ("Min(k*p,1000)", "k*p"),
        ("Piecewise((0,Eq(p,1/1000)),(p,True))", "p"),
        ("Piecewise((0,Eq(k*p,7/3)),(p,True))", "p"),
        ("Piecewise((i,Eq(k,2)),(0,True)) + Sum((k-1)**j,(j,0,i-1))", "Sum((k-1)**j,(j,0,i-1))"),
        ("Max(p, 999999/1000000)", "999999/1000000"),
        ("0**(i-1)", "0"),
        ("(k-2)**(i-1)*(k-2)", "(k-2)**(i-1)"),
        ("2**(2**i)", "4**i"),
        ("log(3) + p/10^500", "log(3)"),
        ("(1+p)**100000", "1"),
    ],
)
def test_refuted_with_a_true_counterexample(a, b):
    verdict = es.verify(a, b)
    assert verdict.verdict == "refuted" and verdict.values[0] != verdict.values[1]
    assert all(value.is_Rational for value in verdict.counterexample.values())
    for text, value in zip((a, b), verdict.values):
        assert sp.expand(written_out(es.parse(text).subs(verdict.counterexample)) - value) == 0


def written_out(expr):
    def terms(total):
        ((index, low, high),) = total.limits
        return sp.Add(*(total.function.subs(index, n) for n in range(low, high + 1)))

    return expr.replace(lambda part: isinstance(part, sp.Sum), terms)


@pytest.mark.parametrize(
    ("a", "b", "reason"),
    [
        ("Sum((2*p)**j,(j,0,oo))", "1/(1-2*p)", "diverges for p > 1/2"),
        ("Piecewise((0,Eq(p**2,1/2)),(p,True))", "p", "p = sqrt"),
        ("log(1-2*p) + log(2)", "log(Abs(2-4*p))", "logarithm"),
        ("(p + p*(-1)**i)/(1 + (-1)**i)", "p", "odd i"),
        ("(p*k - p*k**2/k*(1+p) + k*p**2)/(p*(1+p) - p - p**2)", "1", "divides by zero"),
    ],
)
def test_undecided_says_why(a, b, reason):
    verdict = es.verify(a, b)
    assert verdict.verdict == "undecided" and reason in verdict.reason and not verdict


def test_agreement_is_reported_but_proves_nothing():
    verdict = es.verify("Sum(1/j^3, (j, 1, oo))", "8/7*Sum(1/(2j - 1)^3, (j, 1, oo))")
    assert verdict.verdict == "undecided" and "no proof" in verdict.reason


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        ("2*" + PAPERS, "off by a factor of 2"),
        ("-" + PAPERS, "wrong sign"),
        (PAPERS + "+1", "too large by 1"),
        (PAPERS.replace("**i", "**(i-1)"), "holds with i + 1 for i"),
        (PAPERS.replace("k", "2"), "holds for k = 2 only"),
        (PAPERS + "/p", "lacks a factor of p"),
    ],
)
def test_hints(formula, hint):
    verdict = es.verify(formula, VARIANCE)
    assert hint in verdict.hint and verdict.correction == VARIANCE


def test_a_bare_log_is_natural_and_base_2_is_pointed_out():
    verdict = es.verify(r"p \log 3", p * sp.log(3, 2))
    assert verdict.verdict == "refuted" and "base 2" in verdict.hint


def test_removable_singularities_are_reported_and_wrong_special_values_caught():
    assert es.verify(PAPERS, VARIANCE).singularities == ("k*p = 1, where the other side is i*(k - 1)/k",)
    wrong = es.verify(f"Piecewise((i, Eq(k*p, 1)), ({PAPERS}, True))", VARIANCE)
    assert wrong.counterexample[k] * wrong.counterexample[p] == 1


def test_a_formula_that_is_undefined_on_half_the_domain_is_not_proved():
    assert not es.verify("p", sp.Piecewise((p, p < 0)))
    assert not es.verify(sp.Piecewise((p, p < sp.S.Half)), p)


def test_rounded_numbers_prove_nothing():
    with pytest.raises(es.InvalidInput, match="rounded"):
        es.verify("1/2", es.Percolation(2).variance_maximum(1))


@pytest.mark.parametrize("name", ["q", "r", "e", "p1"])
def test_any_name_can_be_a_parameter(name):
    assert es.verify(f"sqrt({name}**2)", name, parameters=[name]).verdict == "proved"
    assert es.verify(f"p + {name}", "1", parameters=[name]).verdict == "refuted"


def test_a_label_turns_its_sign_round_with_its_terms():
    assert (relation(1 - k * p, ">"), relation(1 - k * p, "<")) == ("k*p < 1", "k*p > 1")


@pytest.mark.parametrize(
    ("left", "right", "verdict", "values"),
    [
        ("Sum(1/j, (j, 1, oo))", "oo", "proved", None),
        ("Sum(1/j^2, (j, 1, oo))", "oo", "refuted", (sp.pi**2 / 6, sp.oo)),
        ("Limit(n^3*(1 + p)^n, n, oo)", "0", "refuted", (sp.oo, 0)),
        ("Limit(-2^n, n, oo)", "oo", "refuted", (-sp.oo, sp.oo)),
        ("oo if n == 1 else n", "-oo if n == 1 else n", "refuted", (sp.oo, -sp.oo)),
        ("Sum((-2)^j, (j, 1, oo))", "oo", "undecided", None),
        ("Sum(2^j, (j, 0, oo))", "-1", "undecided", None),
    ],
)
def test_infinite_values(left, right, verdict, values):
    found = es.verify(left, right)
    assert (found.verdict, found.values) == (verdict, values)
