"""The evaluator's bounds, each where it is nearly attained, and the cases in which it must give none.

A table is one test, because `make mutation` pays for every test that it collects.
"""

from functools import cache
from itertools import product

import pytest
import sympy as sp
from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import read
from exactsub.prover.evaluator import jets, reals, tails
from exactsub.prover.evaluator.envelopes import Envelope
from exactsub.prover.evaluator.growth import Bound, Scale, rounded_rate
from exactsub.prover.evaluator.jets import Jet
from exactsub.prover.evaluator.linear import Linear
from exactsub.prover.evaluator.reals import Cause, NoValue, Unknown
from exactsub.prover.evaluator.terms import Terms
from exactsub.prover.evaluator.values import Care, holds_at, value_at

POINT = {"p": fmpq(3, 4), "s": fmpq(1, 2), "a": fmpq(-3, 2), "n": fmpq(3)}
ROUGH = Care(bits=30, longest_sum=100)  # a series is cut off early, so its tail is most of the ball
AROUND_ZERO = arb(0, 0.25)
FROM_ZERO = AROUND_ZERO.nonnegative_part()


@cache
def formula(text):
    return read(text).tree


def outcome(text, care=ROUGH):
    try:
        return value_at(formula(text), POINT, care)
    except NoValue as failure:
        return failure.cause
    except Unknown:
        return Unknown


def scale(factorial, rate, degree):
    return Scale(fmpq(factorial), fmpq(rate), fmpq(degree))


def size(bound, j):
    return bound.size * bound.scale(0).at(j)


def envelope(text, start, point=POINT):
    index = Linear(fmpq(start), {0: fmpq(1)})
    terms = Terms({"j": index}, {0: start}, lambda node: value_at(node, point), frozenset())
    return terms.envelope(formula(text))


def assert_enclosed(*texts, starts=(4,), steps=(0, 1, 7, 200)):
    for text, start in product(texts, starts):
        found = envelope(text, start)
        assert all(set(bound.scales) <= {0} for bound in (found.upper, found.lower) if bound), text
        for j in (start + step for step in steps):
            term = arb(value_at(formula(text), POINT | {"j": fmpq(j)}))
            assert size(found.upper, j).is_finite() and not abs(term) > size(found.upper, j), (text, j)
            assert found.lower is None or 0 < size(found.lower, j).lower() <= abs(term).upper(), (text, j)
            assert found.sign is None or found.sign in (1, -1) and not term * found.sign < 0, (text, j)


def assert_no_envelope(*texts):
    for text in texts:
        with pytest.raises((Unknown, NoValue)):
            envelope(text, 4)
            pytest.fail(text)


def assert_exact(*rows):
    for text, exact in rows:
        found = outcome(text)
        assert isinstance(found, fmpq) and found == fmpq(exact), text


def assert_in_ball(*rows):
    for text, closed in rows:
        ball = arb(outcome(text))
        assert ball.overlaps(arb(outcome(closed, Care()))) and ball.rad() < 0.1, text


def assert_all(expected, *texts):
    for text in texts:
        assert outcome(text) is expected, text


def test_the_arithmetic_of_scales():
    first, second = scale(1, 2, 3), scale(-2, 5, 1)
    assert first.at(3).overlaps(arb(6 * 2**3 * 3**3))
    assert first.times(second) == scale(-1, 10, 4) and first.inverse() == scale(-1, "1/2", -3)
    assert scale(-1, 5, 2).step_bound(3).overlaps(arb(fmpq(5 * 16, 4 * 9)))
    assert scale(0, "1/2", -2).step_bound(3).overlaps(arb(0.5))  # the ratio tends to this from below


def test_a_peak_is_the_largest_term():
    for parts, start, place in [
        ((0, 1, 0), 3, 3),
        ((0, 1, -2), 3, 3),
        ((0, "1/2", 0), 3, 3),
        ((0, "3/5", 1), 1, 2),
        ((0, "1/2", 3), 1, 4),
        ((0, "1/2", 3), 3, 4),
        ((-1, "9/2", 0), 1, 4),
        ((-1, 1, 3), 1, 3),
    ]:
        assert scale(*parts).peak(start).overlaps(scale(*parts).at(place)), parts
    for growing in [(0, 1, "1/9"), (0, "10/9", -5), (1, "1/99", 0)]:
        with pytest.raises(Unknown):
            scale(*growing).peak(1)


def test_a_total_is_just_above_the_sum():
    assert scale(0, "1/3", 0).total(2).overlaps(arb(fmpq(1, 6)))
    for parts, start, true, slack in [
        ((0, 1, -2), 1, arb(2).zeta(), 1.25),
        ((0, 1, -3), 20, arb(3).zeta(20), 1.1),
        ((0, 1, "-3/2"), 20, arb(1.5).zeta(20), 1.1),
        ((0, "1/2", 1), 1, arb(2), 1.3),
        ((-1, 5, 0), 1, arb(5).exp() - 1, 1.02),
        ((-1, 1, 2), 1, 2 * arb(1).exp(), 2),
    ]:
        assert true < scale(*parts).total(start) < true * slack, parts
    for diverging in [(0, 1, -1), (0, 1, "-1/2"), (0, 2, -9)]:
        with pytest.raises(Unknown):
            scale(*diverging).total(1)


def test_a_rate_is_rounded_to_the_safe_side():
    wide, long = arb(0.5, 0.25), fmpq(3**400, 3**400 + 1)
    assert 0 < rounded_rate(wide, up=False) <= fmpq(1, 4) and fmpq(3, 4) <= rounded_rate(wide, up=True) < 1
    assert rounded_rate(long, up=False) < long < rounded_rate(long, up=True)
    assert 0 < rounded_rate(fmpq(0), up=True) < fmpq(1, 1000)
    for rate in (fmpq(0), AROUND_ZERO):
        with pytest.raises(Unknown):
            rounded_rate(rate, up=False)


def test_an_irrational_rate_lies_between_its_bounds():
    for text in ["sqrt(2^j)", "sqrt(2)^j", "2^(j/2)"]:
        found = envelope(text, 4)
        assert found.lower.scale(0).rate ** 2 < 2 < found.upper.scale(0).rate ** 2, text


def test_the_envelope_of_a_ball_or_a_jet():
    assert Envelope.of_constant(AROUND_ZERO).sign is Envelope.of_constant(AROUND_ZERO).lower is None
    assert Envelope.of_constant(FROM_ZERO).sign == 1 and Envelope.of_constant(FROM_ZERO).strict_sign is None
    assert not Envelope.of_constant(AROUND_ZERO).is_zero
    moving = Envelope.of_constant(Jet((1,), {(0,): fmpq(2), (1,): fmpq(-1)}))
    assert moving.sign is None and moving.upper.size == 3 and moving.lower.size.overlaps(arb(fmpq(4, 3)))
    assert Envelope.of_constant(fmpq(9)).plus(moving, {}).sign is None
    assert Bound(AROUND_ZERO).power(fmpq(1, 2), up=True).size > 0.49


def test_envelopes_of_lines():
    assert_enclosed(
        "j", "j - 3", "j - 4", "j - 9", "2j + 1", "9 - j", "-j - 1", "j/3 + s", "a*j", "j - j + a"
    )
    assert_enclosed("1/(j - 3)", "1/(j/9 + 1)", "1/(1 - 2j)", "(n - 3)*j", "j*j", "j/(j + 1)", starts=(4, 30))
    assert_no_envelope("1/(j - 4)", "1/(j - 9)", "1/(9 - j)", "1/((n - 3)*j)")


def test_envelopes_of_powers():
    assert_enclosed("p^j", "a^j", "a^(2j + 1)", "(-p)^j", "n^(2 - j)", "0^(j - 4)", "p^(j/2)", "1/a^j")
    assert_enclosed(
        "(-j)^2", "(-j)^3", "(-j)^(-1)", "(j - 9)^0", "(j - 9)^3", "(j/9)^(3/2)", "(j + 9)^(-1/2)"
    )
    assert_enclosed("sqrt(j!*p^j)", "(-j)*(1 - j)", "-(j^2)", "j*(j - 9)", "sqrt(j - 4)")
    assert_no_envelope("sqrt(9 - j)", "sqrt(-j)", "j^j", "p^(j^2)", "a^(j/2)", "0^(9 - j)", "1/0^(j - 4)")


def test_envelopes_of_sums_and_differences():
    assert_enclosed("j^2 + j", "j^2 - j", "j - j^2", "j^2 - 15", "j^2 - 16", "j^2 - 25", "2^j - 2^j")
    assert_enclosed("1 + p^j", "1 - p^j", "p^j - 1", "1 + (-p)^j", "a^j + 1", "(-j)^3 - j", "j^5*s^j + 1")
    assert_enclosed("0*j + p^j", "p^j + 0*j", "1/(2^j - j)", "1 - j^5*s^j", "j^2 + (j - 4)^2", "99 - j^2")
    assert_no_envelope("1/(j^2 - 16)", "1/(j^2 - 25)", "1/(1 + (-1)^j)", "1/(2^j - (n - 1)^j)")


def test_envelopes_of_logarithms():
    assert_enclosed("log(j)", "log(j/4)", "log(j/5)", "log(j/3)", "log(1/j)", "log(j^9)", "log(99 + 0*j)")
    assert_enclosed("log(p^j)", "log(9^j)", "log(j!)", "log(1/j!)", "log(j, 2)", "log(2, j)", "log(j - 3)")
    assert_enclosed("log(j)", "log(j!)", "log(1 + 9*p^j)", "log(1 - p^j)", starts=(1, 50))
    assert_no_envelope("log(-j)", "log(j - 4)", "log(a^j)", "1/log(j/4)", "1/log(j/5)")


def test_envelopes_of_factorials():
    assert_enclosed("j!", "(j + 1)!", "(j + 3)!", "(j - 1)!", "(j - 4)!", "(j - j + 3)!")
    assert_enclosed("(2j)!", "(2j - 3)!", "(3j + 1)!", "(5j)!", "1/(2j)!", starts=(2, 9))
    assert_no_envelope("(j - 5)!", "(9 - j)!", "(j/2)!", "(j - 9/2)!", "(j^2)!", "(j + sqrt(2))!")
    assert_enclosed("(j + s)!", "(j - 7/2)!", "(j + 1/99)!", "(j + 98/99)!", "(2j + a)!", "(j + s)!/j!")


def test_envelopes_of_binomials():
    tops = ["j", "2j", "j + 2", "n", "a", "-n", "j + s", "j + a", "j - 9", "7/2"]
    assert_enclosed(*(f"binomial({top}, j)" for top in tops))
    bottoms = ["0", "1", "n", "-1", "j - 1", "j + 1", "9 - j", "4 - j", "j - 9", "2j - 4", "2j - 9", "-j"]
    assert_enclosed(*(f"binomial(j, {bottom})" for bottom in bottoms))
    assert_enclosed("binomial(4, j)", "binomial(9, j)", "binomial(-j, 3)", "binomial(3j, j - 1)")
    assert_no_envelope("binomial(j, s)", "binomial(j, j/2)", "binomial(9 - j, j)", "binomial(a, j - 9)")
    assert_no_envelope("1/binomial(9, j)", "1/binomial(j, j - 9)", "1/binomial(j, 2j - 4)")


def test_binomials_with_a_fractional_or_negative_top_are_bounded_on_both_sides():
    tops = ["s", "a", "-n", "7/3", "j + s", "j + a", "-j", "s - j", "2j + s"]
    assert_enclosed(*(f"1/binomial({top}, j)" for top in tops), "binomial(-n, 2j)", "binomial(s, 2j + 1)")
    assert envelope("binomial(a, 3 - j)", 4).is_zero and not envelope("binomial(n, 4 - j)", 4).is_zero


def test_envelopes_of_floors():
    lines = ["j/2", "j + s", "-j/3", "j + a", "j/9", "-j/9", "9 - j/2", "p^j", "-p^j", "j^2/5", "(-p)^j"]
    assert_enclosed(*(f"{name}({line})" for name in ("floor", "ceiling") for line in lines))
    assert_enclosed("1/floor(j/2)", "s^floor(j + s)", "s^ceiling(j + s)", "s^abs(-j)", "abs(j - 9)")
    assert_no_envelope("1/floor(j/9)", "1/ceiling(-j/9)", "s^floor(j/2)", "s^abs(j - 9)")


def test_the_logarithm_of_a_factor_near_one_falls_with_it():
    for text in ["log(1 - 15*s^j)", "log(1 + 1/j^2)", "log((1 - s^j)/(1 + p^j))"]:
        assert_enclosed(text)
        assert envelope(text, 4).upper.scale(0) < Scale()
    assert_enclosed("log(2 + s^j)", "log(1 + 99*s^j)")
    assert_no_envelope("log(1 - 17*s^j)")


def test_a_binomial_is_bounded_for_every_top_in_a_ball():
    found = envelope("binomial(j + s, j)", 4, {"s": arb(1, 0.5)})
    assert size(found.upper, 200) > jets.binomial(200 + fmpq(3, 2), 200)


def test_a_constant_too_long_to_write_out_gives_no_envelope():
    assert_no_envelope("binomial(exp(exp(99p)), j)", "exp(exp(99p))^j", "exp(-exp(99p))^j", "exp(exp(40p))^j")


def test_envelopes_of_cases():
    assert_enclosed("abs(9 - j)", "abs(-j)", "min(j, 2)", "max(j, 2)", "min(j, 9)", "max(-j, -9)")
    conditions = ["j > 3", "j > 4", "j < 3", "j == 5", "j != 5", "j == j", "j != j", "j^2 > 0", "-j >= 0"]
    conditions += [f"{x} {word} j > 4" for x in ("j > 3", "j < 3") for word in ("and", "or")]
    conditions += ["j > 3 and j > 2", "j < 3 or j < 2"]
    assert_enclosed(*(f"(j if {condition} else -1/j)" for condition in conditions))
    assert_enclosed("(1/j if j > 4 else j)", "(-j if j > 4 else -1)")
    assert_no_envelope("Piecewise((1, j < 9))", "(1/(j - 9) if j > 5 else 1)", "min(j, 9, 1/j)")


def test_envelopes_of_inner_sums():
    bodies = ["1", "-1", "l", "l^3", "1/l", "s^l", "l^3*s^l", "2^l", "l*a^l", "2^l/l", "9^l/l!", "j - l"]
    assert_enclosed(*(f"Sum({body}, (l, 1, j))" for body in bodies), steps=(0, 20))
    assert_enclosed("Sum(1, (l, -j, j))", "Sum(l, (l, j, 2j))", "Sum(1, (l, 6, j))", steps=(0, 20))
    assert_enclosed("Sum(2^l, (l, j, j))", "Sum(Sum(t, (t, 1, l)), (l, 1, j))", steps=(0, 6))
    assert_no_envelope("Sum(l!, (l, 1, j))", "Sum(2^l, (l, 9, j))", "Sum(1, (l, 1, j/2))")
    assert_no_envelope("Sum(s^l, (l, j/2, oo))", "Sum(1/l, (l, j, oo))", "Sum(1/(j - l), (l, 1, j))")
    assert_no_envelope("Sum(1/(j + l)!, (l, 1, oo))", "1/Sum((-s)^l, (l, j, oo))", "1/Sum(1, (l, 6, j))")


def test_envelopes_of_inner_series():
    assert_enclosed(
        "Sum(9^(-l), (l, j, oo))", "Sum(-j/99^l, (l, 0, oo))", "Sum((-9)^(-l), (l, j, oo))", steps=[0]
    )


def test_a_tail_bound_is_just_above_the_tail():
    for text, whole_sum in [
        ("Sum(p^j, (j, 0, oo))", arb(4)),
        ("Sum(p^j, (j, 30, oo))", 4 * arb(0.75) ** 30),
        ("Sum(5*p^j, (j, -20, oo))", 20 * arb(0.75) ** -20),
        ("Sum(1/j^2, (j, 1, oo))", arb(2).zeta()),
        ("Sum(20^j/j!, (j, 0, oo))", arb(20).exp()),
    ]:
        series = formula(text)
        low = int(value_at(series.low, {}))
        start, bound = tails.cut(series, low, lambda node: value_at(node, POINT), frozenset(), arb(10**12))
        tail = whole_sum - sum(value_at(series.body, POINT | {"j": fmpq(j)}) for j in range(low, start))
        assert start >= low and not bound < tail and bound < 1.5 * tail, text


def test_series():
    assert_in_ball(
        ("Sum(s^j, (j, 0, oo))", "2"),
        ("Sum(-s^j, (j, 2, oo))", "-1/2"),
        ("Sum(1/j^3, (j, 1, oo))", "1.2020569"),
        ("Sum(s^j, (j, 0, 1000))", "2"),
        ("Sum((s^j if j != 20 else 1), (j, 0, oo))", "3 - s^20"),
    )
    assert_exact(("Sum(binomial(n, j), (j, 0, oo))", 8), ("Sum((1 if j < 20 else 0), (j, 0, oo))", 20))


def test_series_under_a_derivative():
    assert_in_ball(
        ("diff(Sum((s/2)^j, (j, 0, oo)), s)", "8/9"),
        ("diff(Sum((j + s)/9^j, (j, 0, oo)), s)", "9/8"),
        ("diff(Sum(s*abs(-1/9)^j*abs((-1)^j), (j, 0, oo)), s)", "9/8"),
    )
    assert_all(
        Unknown,
        "diff(Sum(abs(s - 1/2 - 1/j)/9^j, (j, 3, oo)), s)",
        "diff(Sum(min(s, j)/9^j, (j, 1, oo)), s)",
        "diff(Sum((s - 1/2)^2/j, (j, 1, oo)), s)",  # it converges at this point alone
    )


def test_divergence_is_claimed_only_where_it_is_shown():
    assert_all(Cause.DIVERGENCE, "Sum(-1/j, (j, 1, oo))", "Sum((-1)^j, (j, 0, oo))", "Sum(a^j, (j, 0, oo))")
    assert_all(Unknown, "Sum((-1)^j/log(j), (j, 2, oo))", "Sum(j^j - j^j, (j, 0, oo))")
    assert_all(Unknown, "Sum(1/j, (j, 1, 1000))")
    assert_all(Unknown, "Product(s^j, (j, 1, oo))", "Product(j, (j, 1, 1000))", "Sum(s^j, (j, 0, s))")


def test_a_finite_sum_is_not_run_past_its_end():
    assert outcome("Sum(1/j^2, (j, 1, 150))", Care(longest_sum=100)) is Unknown
    assert outcome("Sum(1/j^2, (j, 50, 200))", Care(longest_sum=100)) is Unknown


def test_long_sums_of_polynomials():
    for body, total in [
        ("n", 3000),
        ("j", 500500),
        ("1 - j", 1000 - 500500),
        ("j*j/2", 333833500 // 2),
        ("(j*j)^1 + j", 333833500 + 500500),
        ("j^3", 500500**2),
        ("(j^2)^3/(n - 2)", sum(j**6 for j in range(1, 1001))),
    ]:
        assert_exact((f"Sum({body}, (j, 1, 1000))", total))
    assert_all(Unknown, *(f"Sum({body}, (j, 1, 1000))" for body in ["j^0.5", "j^(-1)", "j^1.5", "j/(j + 1)"]))


def test_exact_arithmetic():
    assert_exact(
        ("a^3 + a^-2 + 0^0 + 0^s", "-139/72"),
        ("(-1)^n + 2*(-1)^(n + 1) + 4*0^n + 8*1^n", 9),
        ("(9/4)^(-3/2) + cbrt(18a) + cbrt(0)", "-73/27"),
        ("exp(0) + log(1) + 0! + n!", 8),
        ("abs(a) + 2*min(p, a, s) + 4*max(s, p, a)", "3/2"),
        ("Sum(j, (j, 2, 4)) + Product(j, (j, 2, 4)) + Sum(j, (j, 5, 2)) + Product(j, (j, 5, 2))", 34),
        ("binomial(5, 2) + binomial(n, 0) + binomial(n, n) + binomial(0, 0)", 13),
        ("binomial(n, 4) + binomial(n, -1) + binomial(a, -1) + binomial(0, 1)", 0),
        ("binomial(a, 2) + binomial(-1, 3) + binomial(a, 0)", "15/8"),
        ("binomial(n^50, n^50 - 1)", 3**50),
        ("Subs(a*s, s, n)", "-9/2"),
        ("(1 if a < 0 and s < 0 else 2) + (4 if a < 0 or s < 0 else 8) + (16 if s <= 1/2 else 32)", 22),
    )


def test_irrational_values():
    with ctx.workprec(200):
        for text, true in [
            ("sqrt(2)", arb(2).sqrt()),
            ("sqrt(4/3)", 2 / arb(3).sqrt()),
            ("2^π", arb(2) ** arb.pi()),
            ("(-π)^3", -(arb.pi() ** 3)),
            ("e + exp(1) + exp(a)", 2 * arb.const_e() + arb(-1.5).exp()),
            ("log(8, 2) + log(2)", 3 + arb(2).log()),
            ("s!", arb.pi().sqrt() / 2),
            ("binomial(1, s)", 4 / arb.pi()),
            ("binomial(-s, -1/4)", arb(0.5).gamma() / arb(0.75).gamma() ** 2),
        ]:
            found = outcome(text, Care())
            assert found.overlaps(true) and found.rad() < 1e-30, text


def test_a_long_fraction_becomes_a_ball_around_it():
    long = fmpq(3**200_000 + 1, 3**200_000)
    assert isinstance(reals.lightened(long), arb) and reals.lightened(long).overlaps(arb(long))


def test_what_only_sympy_can_write():
    a, s = sp.symbols("a s")
    assert value_at(from_sympy(sp.sin(a)), POINT).overlaps(arb(-1.5).sin())
    assert value_at(from_sympy(sp.floor(a)), POINT) == -2
    root = value_at(from_sympy(sp.CRootOf(a**5 - a - 1, 0)), {})
    assert (root**5 - root).overlaps(arb(1)) and root.rad() < 1e-30
    for unknown in (
        sp.Derivative(sp.sin(a), a),
        sp.Function("f")(a),
        sp.Function("f")(a, s),
        sp.asin(a),
        sp.oo,
    ):
        with pytest.raises(Unknown):
            value_at(from_sympy(unknown), POINT)
    negative = tree.Comparison(tree.Name("a"), "<", tree.ZERO)
    assert holds_at(negative, POINT) and not holds_at(tree.Not(negative), POINT)
    with pytest.raises(NoValue, match=Cause.NO_CASE):
        value_at(tree.UNDEFINED, {})


def test_points_with_no_value():
    assert_all(Cause.DIVISION, "1/(n - 3)", "(n - 3)^-1", "(n - 3)^a", "log(n, n - 2)", "diff(1/(2s - 1), s)")
    assert_all(Cause.NOT_REAL, "sqrt(a)", "sqrt(-s)", "a^π", "log(a)", "log(n - 3)", "(2 - n)!")
    assert_all(Cause.NO_CASE, "Piecewise((1, a > 0))")
    assert_all(Unknown, "a^(sqrt(n)^2)", "1/(sqrt(n)^2 - 3)", "binomial(a, -s)", "binomial(s, a)")
    assert_all(Unknown, "binomial(s, 3/2)", "binomial(2 - n, -s)", "binomial(-5/4, -s)")


def test_balls_that_overlap():
    narrow, wide = arb(0, 1), arb(0.5, 3)
    assert all(reals.extreme(narrow, wide, greatest=True).contains(x) for x in (-1, 3.5))
    assert all(reals.extreme(narrow, wide, greatest=False).contains(x) for x in (-2.5, 1))
    assert reals.extreme(FROM_ZERO, fmpq(0), greatest=True).contains(0.2)
    assert reals.exp(AROUND_ZERO).contains(arb(0.2).exp())
    assert reals.log(1 + AROUND_ZERO).contains(arb(1.2).log())
    assert reals.sign(arb(0)) == 0 and reals.whole(arb(1, 0.5)) is None
    for function in (reals.sign, reals.inverse, reals.log, lambda x: reals.factorial(x - 1)):
        with pytest.raises(Unknown):
            function(AROUND_ZERO)


def test_derivatives():
    assert_exact(
        ("diff(s^3, s)", "3/4"),
        ("diff(s^3, s, 0) + diff(n, s) + diff(s, s, 2)", "1/8"),
        ("diff(1/(1 - s), s, 3)", 96),
        ("diff(p^2*s^3 + s + p, s, 2, p)", "9/2"),
        ("diff(s*diff(s^3, s), s)", "9/4"),
        ("diff(s*diff(s, p), s) + diff(s*diff(p*p, p), s)", "3/2"),
        ("diff((s - 1/2)^2, s, 2) + diff((s - 1/2)^2, s, 3)", 2),
        ("diff(sqrt(2s), s, 2)", -1),
        ("diff(exp(2s - 1), s, 3)", 8),
        ("diff(log(s), s, 3) + diff(log(s), s, 2)", 12),
        ("diff((2s)^(2s), s, 2)", 8),
        ("diff(binomial(s, 3), s)", "-1/24"),
        ("diff(abs(a) + 2*min(a, s) + 4*max(a, s) + 8*max(a, -2) + 16*min(a, -2), a)", 9),
        ("diff(s*exp(diff(s*p, p, 2)), s)", 1),
        ("diff(diff(diff(a^2*p^2*s^2, a), p), s)", "-9/2"),
        ("diff(s^3, (s, n)) + diff(3s, s)!", 12),
        ("diff(cbrt(a + 1/2), a)", "1/3"),
        ("diff(Product(s + j, (j, 0, 1)), s)", 2),
    )
    assert_in_ball(("diff(s*log(s), s)", "1 - log(2)"), ("diff(2^s, s)", "sqrt(2)*log(2)"))


def test_no_derivative_is_guessed():
    bodies = ["abs(2s - 1)", "max(s, 1/2)", "sqrt(2s - 1)", "(2s - 1)^(3/2)", "cbrt(2s - 1)", "(2s - 1)^s"]
    bodies += ["(1 if 2s == 1 else 0)", "s!", "binomial(n, s)", "binomial(s, 1/3)", "a^(2s)"]
    assert_all(Unknown, *(f"diff({body}, s)" for body in bodies))
    assert_all(Unknown, "diff(s, (s, 2 - n))", "diff(s, (s, p))")


def test_the_norm_and_the_neighbourhood_of_a_jet():
    jet = Jet((1,), {(0,): fmpq(2), (1,): fmpq(-3)})
    assert jets.norm(jet) == 5 and jets.norm(fmpq(-2)) == 2
    near = jets.widened(jet).coefficients
    assert all(near[degrees].contains(arb(c) + 1e-9) for degrees, c in jet.coefficients.items())
    within = jets.any_within(arb(1, 0.5), (1, 2)).coefficients
    assert set(within) == set(product(range(2), range(3)))
    for ball in (*within.values(), jets.any_within(arb(1, 0.5), ())):
        assert ball.contains(1.5) and ball.contains(-1.5)
