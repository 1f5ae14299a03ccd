"""The inequality prover alone, with no evaluator to catch a wrong proof."""

import pytest
from random_inequalities import check_prover_alone, random_inequality

from exactsub.notation.reading.statements import read_statement
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.inequalities import induction, search
from exactsub.prover.inequalities.proving import prove_inequality
from exactsub.prover.scoping import scope_of
from exactsub.support import clock


def attempt_at(line, seconds=60, **options):
    """The line is `larger >= smaller` or `larger > smaller`, and perhaps assumptions after a bar."""
    text, _, assume = line.partition(" | ")
    statement = read_statement(text)
    larger, smaller = (side.tree for side in statement.sides)
    domain = scope_of([larger, smaller], read_assumptions(assume or None)).domain
    strict = {(">",): True, (">=",): False}[statement.relations]
    return prove_inequality(larger, smaller, domain, strict=strict, deadline=clock.now() + seconds, **options)


@pytest.fixture
def without_probes(monkeypatch):
    """Probes discard most false goals, and so would hide a rule that lacks a side condition."""
    monkeypatch.setattr(search, "seems_false", lambda goal: False)
    monkeypatch.setattr(induction, "failures", lambda goal: iter(()))
    monkeypatch.setattr(search, "_MAX_GOALS", 25)


TRUE = {
    "the signs of factors": [
        "1/4 >= p*(1 - p)",
        "n^2 >= n",
        "(1 - p + p*s)^2 > s | p <= 1/2",
        "1/(2*sqrt(n)) > sqrt(n + 1) - sqrt(n)",
        "1 > p^n",
        "1/(1 - p) > Sum(p^j, (j, 0, n))",
        "abs(a) + abs(b) >= abs(a + b)",
    ],
    "real algebra (z3)": [
        "a^2 + b^2 + 1 > a*b + a + b/2",
        "floor(a + b) >= floor(a) + floor(b)",
        "1/27 >= a*b*c | a > 0, b > 0, c > 0, a + b + c = 1",
        "sqrt(2) >= a + b | a^2 + b^2 <= 1",
        "(2*n - 5)^2 >= 1",
        "p^m >= p^n | m <= n",
        "t >= floor(t)",
        "exp(t) > log(t) + 2 | t > 0",
    ],
    "coefficients of one sign": [
        "(a + b + c)/3 >= (a*b*c)^(1/3) | a > 0, b > 0, c > 0",
        "a^4 + b^4 + c^4 + d^4 >= 4*a*b*c*d",
    ],
    "a discriminant": ["(a^2 + b^2 + c^2 + d^2)*(u^2 + v^2 + w^2 + z^2) >= (a*u + b*v + c*w + d*z)^2"],
    "induction": [
        "(1 - p)^n >= 1 - n*p",
        "(1 + p)^n >= 1 + n*p + n*(n - 1)*p^2/2",
        "2^n >= n^2 | n >= 4",
        "2^n >= n^2 - 1",
        "factorial(n) >= 2^(n - 1)",
        "4^n/sqrt(3*n + 1) >= binomial(2*n, n)",
        "2 - 1/n >= Sum(1/j^2, (j, 1, n))",
        "Sum(1/j, (j, 1, n)) > log(n + 1)",
        "1 > (k*p)^i | k*p < 1",
        "1/(1 - n*p) >= (1 + p)^n | n*p < 1",
        "2^(n - m) > n - m | n >= m",
    ],
    "the signs of a sum's terms": [
        "2 > Sum(1/j^2, (j, 1, n))",
        "Sum(p^j/j^2, (j, 1, oo)) > p",
    ],
    "the sign of a derivative": [
        "exp(t) >= 1 + t",
        "exp(t) > 1 + t | t != 0",
        "t*log(t) >= -1/E | t > 0",
        "log(1 + t) >= t/(1 + t) | t > -1",
        "exp(-n*p) >= (1 - p)^n",
        "log(2) >= -p*log(p) - q*log(q)",
        "p*log(p/s) + q*log(q/(1 - s)) >= 2*(p - s)^2",
        "E > (1 + 1/n)^n",
        "sqrt(n) > log(n)",
        "exp(2*t) > 5*t",
    ],
    "concavity": ["log(1 + p) > p*log(2)"],
    "certified enclosures": ["5/4 > Sum(1/j^3, (j, 1, oo))"],
}


@pytest.mark.parametrize(("method", "line"), [(method, line) for method in TRUE for line in TRUE[method]])
def test_true_inequalities_are_proved(method, line):
    attempt = attempt_at(line)
    assert attempt.proved, attempt.reason
    assert method in attempt.methods
    assert attempt.steps and not attempt.exceptions


FALSE = {
    "a square may vanish": "(2*p - 1)^2 > 0",
    "a whole factor may vanish": "(n - 1)*p > 0",
    "a negative factor turns the sign": "(p - 1)*n >= 0",
    "two factors of opposite signs": "(exp(p) - 1 - p)*(log(1 + p) - p) >= 0",
    "a closed form hides the ratio 1": "(Sum(a^j, (j, 0, n)) - n - 1)^2 > 0 | a > 0",
    "a divisor that cancels": "t/t > 0",
    "a logarithm that cancels": "log(t) - log(t) >= 0",
    "a pole in a sum": "Sum(1/(t - j), (j, 1, n))^2 >= 0",
    "a closed end": "t > 0 | t >= 0",
    "a closed end of a letter that an equation fixes": "a*b > 0 | a >= 0, b > 0, a + b = 1",
    "a negative base": "t^n >= 0",
    "a zero exponent": "1 > p^m",
    "a floor may be equal": "t > floor(t)",
    "equal letters": "a^2 + b^2 > 2*a*b | a > 0, b > 0",
    "letters that may be 0": "a^2 + b^2 > a*b",
    "letters that may be negative": "a^3 + b^3 >= a*b*(a + b)",
    "an order that fails": "a^2 + 3*b^2 >= 4*a*b | a > 0, b > 0",
    "the other order fails": "3*a^2 + b^2 >= 4*a*b | a > 0, b > 0",
    "a parabola that opens downwards": "-a^2 - b^2 >= a*b",
    "the base fails": "2^n >= n + 2",
    "the base is an equality": "(1 - p)^n > 1 - n*p",
    "the step fails": "2^n >= n^2",
    "the multiplier is negative": "Product(5 - j^3, (j, 1, n)) >= 0",
    "the multiplier may vanish": "(t^2)^(n - 1) > 0",
    "a bound that moves the base": "(1 + p)^(m - n) > 1 + (m - n)*p | m > n",
    "a lower bound on n does not hold earlier": "(1 + p)^n >= 2 + p | n*p > 1",
    "the first term is all": "Sum(p^j/j^2, (j, 1, n)) > p",
    "a sum with no terms": "Sum(1/j^2, (j, 1, m)) > 0 | m >= 0",
    "a sum with no first term": "Sum(1/j^2, (j, 1, m)) >= 1 | m >= 0",
    "terms of both signs": "Sum((3 - j)/j^2, (j, 1, n)) >= 0",
    "a series that is below its first sum": "9/10 > Sum((-1)^(j + 1)/j^2, (j, 1, n))",
    "the end value is negative": "exp(p) >= 101/100 + p",
    "the slope changes sign": "exp(t) >= 1 + 101*t/100",
    "equality at the turning point": "exp(t) > 1 + t",
    "equality at a closed end": "t > log(1 + t) | t >= 0",
    "a pole on the way": "1/(1 - t) >= exp(t) | t > 0, t != 1",
    "a gap on the way": "log(t^2) + 1/t^2 >= 2 | t^2 > 1/4",
    "convex, not concave": "p*log(2) >= log(1 + p)",
    "one end of a concave function": "log(1 + p) >= 7*p/10",
    "the limit is too small": "(1 + 1/n)^(n + 1) > 272/100",
    "a number": "6/5 > Sum(1/j^3, (j, 1, oo))",
    "a tangent touches": "exp(t) + exp(s*t) > 2 + t + s*t",
    "the way from a bound leaves the range": "t^2 + exp(t^2) >= a^2 + exp(a^2) | t > 0, t > a",
    "the way from an end leaves the conditions": "exp(t) >= 1 + 2*t | t > 0, t > a, a > 1",
    "no terms to share the rest": "Sum(1/j^2, (j, 1, m)) + m >= 1 | m >= 0",
    "a divisor that touches 0": "1/(log(1 + t) - t + t^2/2 - t^3/3)^2 >= 0 | t > -1",
}


@pytest.mark.usefixtures("without_probes")
@pytest.mark.parametrize("trap", FALSE)
def test_false_inequalities_are_not_proved(trap):
    attempt = attempt_at(FALSE[trap], depths=(3,))
    assert not attempt.proved
    assert attempt.reason and attempt.failed_in and not attempt.steps


def test_exceptions_must_be_allowed():
    assert not attempt_at("t^2 + 1/t^2 >= 2").proved
    excused = attempt_at("t^2 + 1/t^2 >= 2", allow_exceptions=True)
    assert excused.proved
    assert excused.exceptions == ["for t = 0, where a side divides by zero"]


def test_one_side_that_is_not_real_is_no_exception():
    attempt = attempt_at("t - 1 >= log(t)", allow_exceptions=True)
    assert "logarithm of a number that is not positive for t < 0" in attempt.reason


def test_a_region_that_an_inequality_rules_out_needs_no_proof():
    assert attempt_at("exp(t) >= max(exp(t), 1 + t + t^2/2 + t^3/6)").proved


def test_a_deadline_that_has_passed_gives_a_reason():
    assert "too long" in attempt_at("2^n > n", seconds=-1).reason


def test_random_inequalities_hold_where_they_are_proved():
    proved = [check_prover_alone(random_inequality(seed)) for seed in range(2010, 2030)]
    assert 3 < sum(proved) < len(proved)
