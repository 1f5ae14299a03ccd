"""The prover without the evaluator behind it: true identities, and the near misses that each guard stops.

N and M are integers of either sign, and other letters have their usual ranges. A row is two formulas, and
perhaps an assumption. A table is one test, because `make mutation` pays for every test that it collects.
"""

import math
from functools import cache

import pytest
import sympy as sp

from exactsub.notation import tree
from exactsub.notation.differentiation import NotDifferentiated, derivative
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import read
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.cases import is_implied, regions_of
from exactsub.prover.domain import INTEGERS, Domain, usual_range
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import Split
from exactsub.prover.prover import prove


@cache
def formula(source):
    if isinstance(source, str):
        return read(source).tree
    return source if isinstance(source, tree.Node) else from_sympy(source)


@cache
def conditions(text):
    return read_assumptions(text).conditions


def domain(names, assume=None):
    ranges = {name: INTEGERS if name in "NM" else usual_range(name) for name in names}
    return Domain(ranges).narrowed(conditions(assume)) if assume else Domain(ranges)


def attempt(a, b, assume=None, **options):
    a, b = formula(a), formula(b)
    return prove(a, b, domain(a.free_names | b.free_names, assume), **options)


def listed(found):
    """The kinds of exception that a proof comes with, or None if there is no proof."""
    kinds = ("singularities", "poles", "outside", "doubts")
    return {kind for kind in kinds if getattr(found, kind)} if found.proved else None


def assert_proved(*rows, but=()):
    for row in rows:
        assert listed(attempt(*row)) == set(but), row


def assert_not_proved(*rows):
    for row in rows:
        found = attempt(*row)
        assert found.failures and not found.proved, row


def except_at(condition, value="0"):
    return f"{value} + (1 if {condition} else 0)"


def test_arithmetic():
    assert_proved(
        ("(a + 1)^2/2 - a", "(a^2 + 1)/2"), ("p^-2*p^3", "p"), ("a^0", "1"), ("Subs(a*p, a, 2)", "2p")
    )
    assert_not_proved(("a + 1", "a"), ("π", "22/7"), ("π", "e"), ("e", "1"))
    assert_not_proved(("π", sp.CRootOf(sp.Poly([1, 0, 0, 0, -1, -1], sp.Dummy()), 0)))
    assert_proved(
        ("Sum(2^(p^j), (j, 1, 20))", "Sum(2^(p^(21 - j)), (j, 1, 20))")
    )  # more atoms than first fit


def test_infinite_sides():
    assert_proved(("oo if n == 1 else n", "oo if n < 2 else n"))
    assert_not_proved(("oo if n == 1 else n", "-oo if n == 1 else n"), ("oo if n == 1 else n", "n"))


def test_comparisons_at_their_boundaries():
    for operator, below, at, above in [
        ("<", 1, 0, 0),
        ("<=", 1, 1, 0),
        (">", 0, 0, 1),
        (">=", 0, 1, 1),
        ("==", 0, 1, 0),
        ("!=", 1, 0, 1),
    ]:
        for n, holds in enumerate((below, at, above), 1):
            assert_proved((f"1 if n {operator} 2 else 0", str(holds), f"n = {n}"))


def test_connectives():
    assert_proved(
        ("1 if p > 0 and p > 1 else 0", "0"),
        ("1 if p > 0 or p > 1 else 0", "1"),
        (tree.Cases((tree.ONE, tree.ZERO), (tree.Not(tree.TRUE), tree.TRUE)), "0"),
        ("min(p, 2, -1) + max(p, 2, -1) + abs(-p)", "1 + p"),
    )


def test_no_whole_number_is_lost():
    for condition in ["m == 0", "n == 1", "n == 2", "k == 4", "N == 0", "N == -1", "N == -2", "N == 1"]:
        assert_not_proved((except_at(condition), "0"))
    assert_not_proved(
        (except_at("N == -2"), "0", "N >= -2"),
        (except_at("N == -1"), "0", "N >= -1"),
        (except_at("N == 0"), "0", "N >= -1"),
        (except_at("n == 3"), "0", "n <= 3"),
        (except_at("n > 3"), "0"),
    )
    assert_proved(
        (except_at("N == -3"), "0", "N >= -2"),
        (except_at("n == 4"), "0", "n <= 3"),
        (except_at("2n == 5"), "0"),
        (except_at("k == 1"), "0"),
        ("abs(N)", "-N", "N <= 0"),
    )


def test_no_real_number_is_lost():
    for condition in ["2p == 1", "2p < 1", "2p > 1", "2*p^2 == 1", "a == 0", "a < -5", "4*a^2 == 1"]:
        assert_not_proved((except_at(condition), "0"))
    assert_not_proved(
        (except_at("a == 0"), "0", "0 <= a < 1"),
        (except_at("a == 1"), "0", "0 < a <= 1"),
        (except_at("a > 0"), "0", "0 <= a <= 1"),
        ("a", "0", "a = 1"),
    )
    assert_proved((except_at("a == 1"), "0", "0 <= a < 1"), ("a", "1", "a = 1"), ("abs(a)", "a", "a >= 0"))


def test_irrational_boundaries():
    assert_proved(("p^4 if 2*p^2 == 1 else 1/4", "1/4"), ("abs(3p - 2) if 2*p^2 == 1 else 3p - 2", "3p - 2"))
    assert_not_proved(("p^2 if 2*p^2 == 1 else 1", "1"), ("1/(2*p^2 - 1)*0", "0 if 2*p^2 != 1 else 1"))


def test_signs_in_several_symbols():
    assert_proved(
        ("abs(n*k - 2) + abs(1 - p*s)", "n*k - 1 - p*s"),
        ("abs(2^m - 1) + abs(a*b - 1)", "2^m + a*b - 2", "a > 1, b > 1"),
        ("abs(a + b - 4)", "4 - a - b", "1 < a < 2, 1 < b < 2"),
        (except_at("2^m == 0"), "0"),
    )
    assert_not_proved(
        ("abs(n + k*p - 2)", "n + k*p - 2"),
        ("abs(1 - 2*p*s)", "1 - 2*p*s"),
        ("abs(a + p)", "a + p"),
        ("abs(a + b - 3)", "3 - a - b", "1 < a < 2, 1 < b < 2"),
        ("abs(a + b - 3)", "a + b - 3", "1 < a < 2, 1 < b < 2"),
        ("abs(a + b - 3)", "a + b - 3", "a > 1, b > 1"),
    )


def test_signs_that_touch_zero():
    for condition in ["m + x == 0", "2^m == 1", "m + x < 1", "p^n < 1", "2^m < 2", "m^n < 1", "2^(m/2) < 2"]:
        assert_not_proved((except_at(condition), "0"))


def test_assumed_signs():
    assert_proved(
        ("max(a, b) + min(a, b)", "a + b"),
        ("abs(a - b)", "b - a", "a < b"),
        ("abs(n - m - 1)", "n - m - 1", "n > m"),
        ("a^2", "b^2", "a = b"),
        ("(a^2 + b^2)^2", "1", "a^2 + b^2 = 1"),
    )
    assert_not_proved(
        ("abs(a - b)", "a - b", "a < b"),
        ("abs(n - m - 2)", "n - m - 2", "n > m"),
        ("abs(a - b - 1)", "a - b - 1", "a > b"),
        ("abs(n - m - 1)", "n - m - 1", "n >= m"),
    )


def test_no_boundary_between_symbols_is_lost():
    for condition in ["a == b", "a*b == 0 and b != 0", "n == 2m", "2n == 3m", "n^2 == m^3", "k*p == 1"]:
        assert_not_proved((except_at(condition), "0"))
    assert_not_proved((except_at("m < n and n < m + 2"), "0"), (except_at("m > n and n + 2 > m"), "0"))


def test_no_region_is_wrongly_found_empty():
    cone = "a^2 - b^2 == c^2 and c == 0 and b != 0"
    for condition in [
        "n > m and n == 2 and m == 1",
        "n > m and m + 2 > n + x",
        f"{cone} and a == b",
        f"{cone} and a == -b",
    ]:
        assert_not_proved((except_at(condition), "0"))
    assert_proved(("m*a if m*a == x and m == 0 else x", "x"))


def test_signs_on_ranges_with_negative_ends():
    assert_not_proved(
        ("abs(a + p)", "a + p", "a > -1"),
        ("abs(2a + p + 1)", "2a + p + 1", "-1 < a < 1"),
        ("abs(a + b + 3)", "-a - b - 3", "-2 < a < -1, -2 < b < -1"),
    )


def test_only_isolated_zeros_of_a_real_symbol_are_passed_over():
    def require_generic(text):
        (region,) = regions_of(domain("akmx"))
        normaliser = Normaliser(region, 16, math.inf)
        normaliser.algebra.require_generic(normaliser.of(formula(text)))

    require_generic("a*k - 1")
    for text in ["m*a + x", "a - 2^a", "(a - 1)*(m - 1)", "(a - 1)*(m*x - 1)"]:
        with pytest.raises(Split):
            require_generic(text)
            pytest.fail(text)


def test_parity():
    assert_proved(("((-1)^n)^2", "1"), ("abs((-1)^n)", "1"), ("(-2)^n", "2^n", "n even"))
    assert_not_proved(("(-1)^n", "1"), ("abs((-1)^n)", "(-1)^n"), ("(-2)^n", "2^n", "n odd"))
    for first, assume in [
        ("n == 1", "n odd"),
        ("n == 2", "n even"),
        ("k == 2", "k even"),
        ("k == 3", "k odd"),
    ]:
        assert_not_proved((except_at(first), "0", assume))
    assert_proved(("1/(1 + (-1)^n)", "1/(1 + (-1)^n)"), but=["outside"])


def test_implied_conditions():
    for text, implied in [
        ("k*p > 0", True),
        ("k*p > 1", False),
        ("sqrt(a) >= 0", False),
        ("n^2 != 999^2", False),
    ]:
        (condition,) = conditions(text)
        assert is_implied(condition, domain(condition.free_names)) is implied, text
    too_many = Domain(dict.fromkeys("ABCDEFGHIJK", INTEGERS))
    assert not is_implied(tree.FALSE, too_many) and not prove(tree.ONE, tree.ZERO, too_many).proved


def test_powers():
    assert_proved(
        ("(12p)^(n + 1)", "12*p*4^n*3^n*p^n"),
        ("(2/(3p))^n*p^n*3^n", "2^n"),
        ("(p^a)^(2b)", "p^(2*a*b)"),
        ("(p - 1)^n", "(-1)^n*(1 - p)^n"),
        ("((p - 1)^2)^n", "(1 - p)^(2n)"),
        ("(-a)^n", "(-1)^n*a^n"),
        ("0^m", "1 if m == 0 else 0"),
    )
    assert_not_proved(("2^n", "3^n"), ("2^n", "2^m"), ("2^a", "e^a"), ("0^m", "0"), ("2^(1/n)", "2"))


def test_a_power_of_zero():
    assert_not_proved(("0^(m - 1)*0", "0"), ("0^(a - 1)*0", "0", "a >= 0"))
    assert_proved(("a^(-n)", "1/a^n"), ("a^(n - 2)", "a^(n - 2)"), but=["poles"])
    assert_proved(("m^(-n)", "m^(-n)"), but=["outside"])


def test_roots():
    assert_proved(
        ("sqrt(2)*sqrt(6)", "2*sqrt(3)"),
        ("p^(1/6)*p^(1/3)", "sqrt(p)"),
        ("(p^(1/35))^35*(p^(7/8))^8", "p^8"),
        ("(p^(3/4))^2*p^(-1/2)", "p"),
        ("(p^(1/3) + 1)^3", "p + 3*p^(2/3) + 3*p^(1/3) + 1"),
        ("sqrt(a^2)", "abs(a)"),
        ("cbrt(a^3)", "a"),
        ("cbrt(-p)", "-cbrt(p)"),
        ("sqrt(1/(1 + sqrt(3))^2)", "1/(1 + sqrt(3))"),
        ("2^(3*(1/sqrt(3))^2)", "2"),
        ("2^(p*(1/sqrt(p))^2)", "2"),
        ("1/(sqrt(2) - 1)", "sqrt(2) + 1"),
    )
    assert_not_proved(("sqrt(a^2)", "a"), ("sqrt(a)^2", "a"), ("p^(1/4)", "sqrt(p)"), ("cbrt(a^3)", "abs(a)"))


def test_powers_of_negative_numbers():
    assert_not_proved(("((-p)^a)^2", "p^(2a)"), ("(a^2)^b", "a^(2b)", "b > 0"), ("(-p)^(n/2)", "p^(n/2)"))
    assert_not_proved(("sqrt(((-p)^n)^2)", "(-p)^n"), ("abs(a^n)", "a^n"), ("abs((-p)^a)", "(-p)^a"))
    assert_proved(("(-p)^a", "(-p)^a"), but=["doubts"])
    assert_proved(("sqrt(a)", "sqrt(a)"), but=["outside"])


def test_irrational_bases():
    golden = "((1 + sqrt(5))/2)"
    assert_proved((f"{golden}^(2n)", f"({golden} + 1)^n"))
    assert_not_proved(
        (f"{golden}^(2n)", f"({golden} + 2)^n"),
        (f"{golden}^(2n)", f"2*({golden} + 1)^n"),
        (f"{golden}^(2n)", f"p*({golden} + 1)^n"),
        (f"{golden}^(2n)", f"({golden} + 1)^m"),
        (f"{golden}^(2n)", f"-({golden} + 1)^n"),
    )


def test_nested_radicals():
    assert_proved(("sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)"))
    assert_not_proved(("sqrt(3 - 2*sqrt(2))", "1 - sqrt(2)"), ("sqrt(2)", "1.4142135623730950488"))


def test_logarithms():
    assert_proved(
        ("log(12*p^2/(1 - p))", "2*log(2) + log(3) + 2*log(p) - log(1 - p)"),
        ("log(p^(2n)) + log(sqrt(p)) + log(e^a)", "(2n + 1/2)*log(p) + a"),
        ("log(8, 4)", "3/2"),
        ("exp(2*log(p) + a)", "p^2*e^a"),
        ("2^log(3)", "3^log(2)"),
        ("exp(a*log(6))", "6^a"),
        ("log(3*p^n)", "log(3) + n*log(p)"),
        ("abs(log(p)) + abs(log(1 + p))", "log(1 + p) - log(p)"),
    )
    assert_not_proved(
        ("log(a^2)", "2*log(a)"),
        ("0*log(m)", "0"),
        ("log(2)", "log(3)"),
        ("exp(log(2)^2)", "2"),
        ("exp(log(2)*log(3))", "6"),
        ("exp(1/log(2))", "2"),
        (except_at("log(n) == 0"), "0"),
        ("abs(log(1/2 + p))", "log(1/2 + p)"),
        ("abs(log(a))", "-log(a)", "0 < a < 2"),
    )


def test_factorials():
    assert_proved(("(n + 2)!", "(n + 2)*(n + 1)*n!"), ("(k - 2)!*k*(k - 1)", "k!"), ("m!", "6", "m = 3"))
    assert_proved(("(n + 1)!", "(n + 1)*n!"), ("p!", "p!"), ("(p - 1)!", "(p - 1)!"))
    assert_not_proved(("n!", "m!"), ("(2n)!", "n!"), ("p!", "s!"), ("0*(n - 2)!", "0"), ("abs(p!)", "1"))
    assert_proved(("a!", "a!"), ("(p - 2)!", "(p - 2)!"), ("(1 - 3p)!", "(1 - 3p)!"), but=["doubts"])
    # At n = 1 this is 1!, which is no multiple of (n^2 - 3n)!.
    assert "n = 1" in map(str, attempt(*["(n^2 - 3n + 3)!"] * 2).proved_in)


def test_binomials():
    assert_proved(
        ("binomial(a, 2) + binomial(a, 0) + binomial(a, -1)", "a*(a - 1)/2 + 1"),
        ("binomial(n + 1, n - 1)", "n*(n + 1)/2"),
        ("binomial(n + m, m)*n!*m!", "(n + m)!"),
        ("binomial(n, -k) + binomial(n, n + k)", "0"),
        ("binomial(a, m)", "binomial(a, m)"),
    )
    assert_not_proved(
        ("binomial(-n, m)", "0", "m > 0"),
        ("binomial(-n, -n)", "1"),
        ("binomial(n, p)", "0"),
        ("binomial(a, 1/2)", "1"),
        ("binomial(a, m)", "binomial(b, m)"),
        ("binomial(a, m)", "binomial(a, n)"),
    )
    assert_proved(("binomial(a, b)", "binomial(a, b)"), but=["doubts"])


def test_functions_that_only_sympy_knows():
    a, b = sp.symbols("a b")
    assert_proved((sp.sin(a), sp.sin(a)), (sp.cos(a), "1", "a = 0"))
    assert_not_proved((sp.sin(a), sp.sin(b)), (sp.sin(a), sp.cos(a)), (sp.Abs(sp.sin(a)), sp.sin(a)))
    assert_proved((sp.tan(a), sp.tan(a)), but=["doubts"])


def test_finite_sums():
    assert_proved(
        ("Sum(j^2, (j, 1, n))", "n*(n + 1)*(2n + 1)/6"),
        ("Sum(j*2^j, (j, 0, n))", "(n - 1)*2^(n + 1) + 2"),
        ("Sum(1/4^j, (j, 1, n))", "(1 - 4^(-n))/3"),
        ("Sum(e^j, (j, 1, n))", "e*(e^n - 1)/(e - 1)"),
        ("Sum(Sum(l, (l, 1, j)), (j, 1, n))", "n*(n + 1)*(n + 2)/6"),
        ("Sum(1/j, (j, 1, 3)) + Product(j, (j, 2, 4))", "11/6 + 24"),
        ("Sum(j, (j, 1, 1000))", "500500"),
        ("Product(p, (j, 1, n))", "p^n"),
    )


def test_empty_ranges():
    assert_proved(
        ("Sum(1, (j, 3, m))", "max(m - 2, 0)"),
        ("Product(2, (j, 2, m))", "2^max(m - 1, 0)"),
        ("Sum(log(-p), (j, 1, m)) + Product(log(-p), (j, 1, m))", "1", "m = 0"),
    )
    assert_not_proved(
        ("Sum(1, (j, 3, m))", "m - 2"),
        ("Sum(log(-p), (j, 1, m))", "0"),
        ("Sum(1, (j, 1, p))", "p"),
        ("Sum(1, (j, p, p + n))", "n + 1"),
        ("Sum(1, (j, 1, n/2))", "n/2"),
    )
    assert attempt("Sum(log(-p), (j, 1, m)) + 2*Product(log(-p), (j, 1, m))", "2").proved_in


def test_early_terms_that_differ():
    assert_proved(
        ("Sum(abs(j - 2), (j, 0, n + 2))", "3 + n*(n + 1)/2"),
        ("Product((5 if j == 0 else 2), (j, 0, n))", "5*2^n"),
        ("Sum(0^j, (j, 0, oo))", "1"),
        ("Sum(max(n - j, 0), (j, 0, n))", "n*(n + 1)/2"),
    )
    assert_not_proved(
        ("Sum((1 if j == 3 else 0), (j, 0, n))", "1"),
        ("Sum((1 if j == 3 else 0), (j, 0, n - m))", "1", "n > m, n < m + 3"),
        ("Sum((1 if j == n else 0), (j, 0, n))", "0"),
        ("Sum((1 if j == n else 0), (j, 0, oo))", "0"),
        ("Sum(max(n - j, 0), (j, 0, n + 1))", "Sum(n - j, (j, 0, n + 1))"),
        ("Sum(1, (j, 0, n)) + Sum(max(n - j, 0), (j, 0, 2n))", "n + 1"),
        ("Sum((j - 2)/(j - 2), (j, 0, n + 2))", "n + 3"),
        ("Sum(abs((-1)^j), (j, 0, n))", "Sum((-1)^j, (j, 0, n))"),
    )


def test_sums_that_stay_open():
    assert_proved(("Sum(1/j, (j, 1, n))", "Sum(1/(l + 1), (l, 0, n - 1))"))
    assert_not_proved(
        ("Sum(1/j, (j, 1, n))", "Sum(1/j, (j, 1, n + 1))"),
        ("Sum(1/j, (j, 1, n))", "Sum(1/j, (j, 2, n + 1))"),
        ("Sum(1/j, (j, 1, n))", "Product(1/j, (j, 1, n))"),
        ("Product(1, (j, 1, oo))", "0"),
    )
    assert_proved(("Sum(1/(j + a), (j, 1, n))", "Sum(1/(j + a), (j, 1, n))"), but=["doubts"])
    assert_proved(("Sum(1/(j + p), (j, 1, n))", "Sum(1/(j + p), (j, 1, n))"))


def test_terms_that_are_not_geometric_are_not_summed():
    for term in [
        "1/(j + 1)",
        "j!",
        "2^(j^2)",
        "(j + 1)^j",
        "log(j + 1)",
        "1/(2^j + 1)",
        "binomial(2j, j)",
        "binomial(n, j)^2",
    ]:
        found = attempt(*[f"Sum({term}, (j, 0, n))"] * 2)
        assert found.proved and "telescoping" not in found.method, term
    assert "telescoping" in attempt(*["Sum(2^j, (j, 0, n))"] * 2).method
    assert_not_proved(("Product(j, (j, 1, 2n))", "Product(j, (j, 1, n))^2"))


def test_a_ratio_that_may_be_one():
    assert_proved(("Sum(m^j, (j, 0, n - 1))", "n if m == 1 else (m^n - 1)/(m - 1)"))
    assert_proved(("Sum((2p)^j, (j, 0, n - 1))*(2p - 1)", "(2p)^n - 1"))
    assert_not_proved(("Sum(m^j, (j, 0, n - 1))", "0 if m == 1 else (m^n - 1)/(m - 1)"))
    assert_not_proved(("Sum((-1)^(n*j), (j, 1, 2m))", "0"))
    assert "n = 3" in map(str, attempt(*["Sum((3/n)^j, (j, 0, m))"] * 2).proved_in)


def test_series():
    assert_proved(
        ("Sum(j*(-p)^j, (j, 0, oo))", "-p/(1 + p)^2"),
        ("Sum(a^j, (j, 0, oo))", "1/(1 - a)", "-1 < a < 1"),
        ("Sum(binomial(n, j) + p^j, (j, 0, oo))", "2^n + 1/(1 - p)"),
    )
    assert_not_proved(
        ("Sum(a^j, (j, 0, oo))", "1/(1 - a)", "-1 <= a < 0"),
        ("Sum((2p)^j, (j, 0, oo))", "1/(1 - 2p)"),
        ("Sum(2^j, (j, 0, oo))", "0"),
        ("Sum(1, (j, 0, oo))", "0"),
        ("Sum(p^j + 2^j, (j, 0, oo))", "1/(1 - p)"),
        ("Sum(1/j, (j, 1, oo))", "Sum(1/j, (j, 1, oo))"),
    )


def test_a_series_is_left_out_only_where_it_diverges():
    assert_proved(("Sum((2p)^j, (j, 0, oo))", "Sum((2p)^l, (l, 0, oo))"), but=["outside"])
    assert attempt(*["Sum(2^j + (-2)^j, (j, 0, oo))"] * 2).outside
    for term, assume in [
        ("(1 + sqrt(2))^(2j) - (3 + 2*sqrt(2))^j", None),
        ("(k^2 - n^3)*2^j", "k^2 = n^3"),
        ("binomial(n, j)*2^j", None),
        ("binomial(-n, j) - (-1)^j", "n = 1"),
    ]:
        assert not attempt(*[f"Sum({term}, (j, 0, oo))"] * 2, assume).outside, term


def test_binomial_sums():
    assert_proved(
        ("Sum(j^3*binomial(n, j), (j, 0, n))", "n^2*(n + 3)*2^(n - 3)"),
        ("Sum(j*binomial(n, j)*p^j, (j, 0, oo))", "n*p*(1 + p)^(n - 1)"),
        ("Sum(j*binomial(k, j)*2^j, (j, 2, k - 1))", "2k*3^(k - 1) - 2k - k*2^k"),
        ("Sum(binomial(k, j)*2^j, (j, 0, k - 2))", "3^k - 2^k - k*2^(k - 1)"),
        ("Sum(binomial(n, n - j)*2^j, (j, -1, n + 1))", "3^n"),
        ("Sum(binomial(n, j)*(1 + 2^j), (j, 0, n))", "2^n + 3^n"),
    )


def test_binomial_sums_that_degenerate():
    assert_proved(
        ("Sum(binomial(m, j)*(-1)^j, (j, 0, m))", "0^m"),
        ("Sum(j*binomial(m, j)*(-1)^j, (j, 0, oo))", "-1 if m == 1 else 0"),
        ("Sum(j*binomial(n, j)*(m - 1)^j, (j, 0, n))", "n*(m - 1)*m^(n - 1)"),
    )


def test_binomial_sums_of_other_kinds():
    assert_not_proved(
        ("Sum(binomial(n, j)^2, (j, 0, n))", "2^n"),
        ("Sum(1/binomial(n, j), (j, 0, n))", "2^n"),
        ("Sum(binomial(n, j)*binomial(n + 1, j), (j, 0, oo))", "2^n"),
        ("Sum(binomial(n, j)*binomial(n + 1, j), (j, 0, oo))", "2^(n + 1)"),
        ("Sum(binomial(n, 2j), (j, 0, oo))", "2^n"),
        ("Sum(binomial(n, j), (j, 0, m))", "2^n"),
        ("Sum(binomial(p, j)*3^j, (j, 0, oo))", "4^p"),
        ("Sum(binomial(n, j) - binomial(n + 1, j), (j, 0, oo))", "0"),
        ("Sum(binomial(-n, j), (j, 0, oo))", "2^(-n)"),
        ("Sum(binomial(-n, -n - j)*2^j, (j, 0, oo))", "3^(-n)"),
    )


def test_a_divisor_with_no_zero_is_not_listed():
    assert_proved(*((f"({x})/({x})", "1") for x in ["p", "1 + a^2", "p^n - 1", "2n - 1"]))


def test_on_a_curve_that_cannot_be_solved():
    gap, curve = "(k^2 - n^3)", "k^2 = n^3"
    assert_proved(
        (f"0^{gap} + k!", "1 + k!", curve),
        (f"1 if {gap} >= 0 else 0", "1", curve),
        (f"Sum(log(-p), (j, 1, {gap})) + 2*Product(log(-p), (j, 1, {gap}))", "2", curve),
    )
    assert_not_proved((f"abs({gap})/abs({gap})", f"min(abs({gap}), 1)"))


def test_exceptions_are_listed_where_they_are():
    for text, place in [
        ("1/(3 - 2a)", "a = 3/2"),
        ("sqrt(2 - a)", "a > 2"),
        ("sqrt(a - 2)", "a < 2"),
        ("sqrt(3 - n)", "n >= 4"),
        ("log(n - 1)", "n = 1"),
        ("log((a^2 - 2)^2*p)", "a = sqrt(2)"),
        ("sqrt(1 - k*p)", "k*p > 1"),
        ("sqrt(k*p - 1)", "k*p < 1"),
        ("sqrt(1 - a^2 - b^2)", "a**2 + b**2 > 1"),
        ("sqrt(1 - 2^a)", "2**a > 1"),
        ("log((k*p - 1)^2)", "k*p = 1"),
        ("sqrt((-1)^n)", "odd n"),
        ("Piecewise((1, a >= 2))", "a < 2"),
        ("diff(abs(a), a)", "a = 0"),
    ]:
        assert any(line.startswith(f"for {place},") for line in attempt(text, text).exceptions), text
    assert attempt("a!", "a!").exceptions == ["where factorial(a) has no value"]


def test_removable_zeros():
    assert_proved(
        ("(1 - 4p^2)/(1 - 2p)", "1 + 2p"),
        ("a", "a^2/a"),
        ("1 if a == 0 else a/a", "a/a"),
        ("(n - 1)/(n - 1)", "1"),
        ("(1 - (2p)^n)/(1 - 2p)", "((2p)^n - 1)/(2p - 1)"),
        ("(a^2 - b^2)/(a - b)", "a + b"),
        but=["singularities"],
    )


def test_a_divisor_that_may_vanish_is_listed():
    for divisor in ["p^m - 1", "(2p)^n - 1", "2^a - 1", "2^n - 2", "a^2 - 1", "a^n - 1", "(p + 1/2)^n - 1"]:
        assert listed(attempt(f"({divisor})/({divisor})", "1")) != set(), divisor
    assert_proved(("(a^n - 1)/(a^n - 1)", "1", "0 < a < 2"), but=["singularities"])


def test_poles_are_not_removable():
    assert_proved(
        ("1/(1 - 2p)", "2/(2 - 4p)"),
        ("a^-2", "a/a^3"),
        ("1/(a - b)", "-1/(b - a)"),
        ("1/(a^2 - 2)", "1/(a^2 - 2)"),
        ("(2 - (2p)^n)/(1 - 2p)", "((2p)^n - 2)/(2p - 1)"),
        ("1/log(2p)", "1/log(2p)"),
        ("(3^a - 1)/((3^a - 1)*(2^a - 1))", "1/(2^a - 1)"),
        but=["poles"],
    )
    assert_proved(("(a - 1)/((a - 1)*a)", "1/a"), but=["poles", "singularities"])


def assert_limit(text, true, *wrong):
    """As a tends to 0."""
    found = attempt(text, f"{true} if a == 0 else {text}")
    assert found.proved and found.singularities, text
    assert_not_proved(*((text, f"{value} if a == 0 else {text}") for value in wrong))


def test_limits():
    assert_limit("(e^a - 1)/a", "1", "0")
    assert_limit("(e^a - 1 - a)/a^2", "1/2")
    assert_limit("a^3/a", "0", "1")
    assert_limit("-a^2*a^-2", "-1")
    assert_limit("(2 + a)^1*a/a", "2")


def test_limits_that_need_several_terms():
    assert_limit("(a/(a + a^2 + 3*a^3) - 1 + a)/a^2", "-2")
    assert_limit("1/a - 1/(a + 2*a^2)", "2")
    assert_limit("(a/(2a + a^2) - 1/2)/a", "-1/4")
    assert_limit("((1 + a)*(2 + a)*(3 + a) - 6 - 11a)/a^2", "6")
    assert_limit("Subs(b*a/a, b, 3)", "3")
    assert_limit("2*(a/a if p < 2 else 0)", "2")


def test_what_has_no_limit():
    for text in ["1/a", "a/a^2", "abs(a)/a", "Subs(b, b, a)/a", "(1 if a == 0 else 2)*a/a"]:
        assert_not_proved(*((text, f"{value} if a == 0 else {text}") for value in ("0", "-1")))
    assert_not_proved(("(1 if a == 0 else 2)*a/a", "1 if a == 0 else 2"), ("0*log(a^2)", "0"))


def test_removal_by_continuity():
    assert_proved(("a^2/abs(a)", "abs(a)"), but=["singularities"])
    assert_not_proved(
        ("abs(a)/a", "1 if a >= 0 else -1"),
        ("abs(a)/abs(a)", "1 + 0^abs(a)"),
        ("abs(a)/abs(a)", "1 + (abs(a) - sqrt(a^2))^(a^2)"),
        ("abs(a)/abs(a)", "Sum(a^2/(1 + a^2)^j, (j, 1, oo))"),
        ("abs(a)/abs(a)", "a + 7", "a = 0"),
        ("sqrt(a)*sqrt(-a)/a", "7 + sqrt(a) + sqrt(-a)"),
        ("sqrt(a^2*(a - 1))/a", "sqrt(a^2*(a - 1))/max(a, 1)"),
    )


def test_zero_over_zero_in_factorials():
    assert_proved(("binomial(n - 1, j)*n/(n - j)", "binomial(n, j)"), but=["singularities"])
    assert_not_proved(
        ("binomial(n - 1, j)*n/(n - j)", "7 if j == n else binomial(n, j)"),
        ("n!*(n - 1)/(n - 1)", "n!*min(n - 1, 1)"),
        ("n!/(n - 1)", "n!/(n - 1 + 0^(n - 1))"),
        ("m!/m", "m! + 7", "m = 0"),
        ("m/m", "m + 7", "m = 0"),
        ("((-N)! + N*(-N - 1)!)/((-N)! + N*(-N - 1)!)", "1", "N < 0"),
    )


def test_the_truth_may_limit_the_domain():
    assert listed(attempt("a", "sqrt(a)^2", truth_limits_domain=True)) == {"outside"}
    assert listed(attempt("1", "a/a", truth_limits_domain=True)) == set()
    assert listed(attempt("a/a", "1", truth_limits_domain=True)) == {"singularities"}
    assert not attempt("sqrt(a)^2", "a", truth_limits_domain=True).proved
    assert_not_proved(("a", "sqrt(a)^2"))
    assert not attempt("log(-p)", "log(-p)").proved


def slope(text, order=1, variable="p"):
    return derivative(formula(text), variable, order)


def test_rules_of_differentiation():
    assert_proved(
        (slope("3*p^3 - p + s"), "9*p^2 - 1"),
        (slope("p^n", 2), "n*(n - 1)*p^(n - 2)"),
        (slope("s/(1 + 2p)", 2), "8s/(1 + 2p)^3"),
        (slope("p^(2p)"), "2*p^(2p)*(1 + log(p))"),
        (slope("log(1 + 2p) + log(p, 2)"), "2/(1 + 2p) + 1/(p*log(2))"),
        (slope("cbrt(-2p)"), "cbrt(-2p)/(3p)"),
        (slope("binomial(p, 3) + binomial(p, 0)"), "(3*p^2 - 6p + 2)/6"),
        (slope("abs(-p) + 2*min(p, 2, 3) + 4*max(p, -1, 2) + 8*max(p, -1)"), "11"),
        (slope("min(p, 2, -1)"), "0"),
    )


def test_derivatives_of_bound_variables():
    assert_proved(
        (slope("Subs(p*s^2, s, 3p)"), "27*p^2"),
        (slope("Subs(p*s, s, 3) + Subs(p^2, p, 3p)"), "3 + 18p"),
        (slope("diff(p^2*s^3, s, 2)"), "12*p*s"),
        (slope("diff(p^2*s^3, (s, n))"), "12*p*s", "n = 2"),
        (slope("Sum(j*p^2, (j, 1, n))"), "n*(n + 1)*p"),
        (slope("Product(2p + j, (j, 1, 2))"), "8p + 6"),
        ("diff(p^3, p, 2) + diff(p, p, 0)", "7p"),
    )
    assert_not_proved(("diff(p, (p, n))", "1"), ("diff(p, (p, n/2))", "1", "n = 1"), ("diff(p!, p)", "0"))
    for order in (tree.HALF, tree.number(-1)):
        strange = tree.Derivative(formula("p"), "p", order)
        assert_not_proved((strange, "p"), (slope(strange), "1"))


def test_derivatives_of_powers_at_zero():
    assert_proved(("Subs(diff(s^m, s, 3), s, 0)", "6 if m == 3 else 0"), (slope("a^m", 1, "a"), "0", "m = 0"))
    assert_not_proved((slope("a^(3/2)", 1, "a"), "0", "a = 0"), (slope("a^(-n)", 1, "a"), "0", "a = 0"))
    assert_proved((slope("a^(-n)", 1, "a"), "-n*a^(-n - 1)"), but=["poles"])


def test_a_derivative_has_no_value_at_a_corner_or_outside_the_domain():
    assert_not_proved(
        (slope("abs(2p - 1)"), "2 if 2p > 1 else -2"),
        (slope("abs(2p - 1)"), "2 if 2p >= 1 else -2"),
        (slope("1 if 2p == 1 else 0"), "0"),
        (slope("1 if s > 0 and 2p > 1 else 0"), "0"),
        (slope("1 if 0^abs(2p - 1) > 1/2 else 0"), "0"),
        (slope("log(-p)"), "1/p"),
        (slope("log(-s) + p"), "1"),
        (slope("(-s)^p", 2), "0"),
    )


def test_series_are_differentiated_term_by_term():
    assert_proved(
        (slope("Sum(p^j, (j, 0, oo))", 2), "2/(1 - p)^3"),
        (slope("Sum(j^2*p/2^j, (j, 0, oo))"), "6"),
        (slope("Sum((p^j)^2 - (p/2)^(j + 1), (j, 0, oo))"), "2p/(1 - p^2)^2 - 2/(2 - p)^2"),
        (slope("Sum(p*2^j/(3*4^j), (j, 0, oo))"), "2/3"),
    )


def test_but_only_where_they_converge_nearby():
    for term in ["1", "(1 - a^2)^j", "(-2)^j", "(2^j + 2^(-j))", "3^j/2^j", "4^j*2^(-j)", "(2^j)^2/3^j"]:
        assert_not_proved((slope(f"Sum(a^2*{term}, (j, 0, oo))", 1, "a"), "0", "a = 0"))


def test_what_is_not_differentiated():
    texts = ["p!", "binomial(n, p)", "binomial(p, n)", "binomial(p, 0.5)", "binomial(p, -1)"]
    texts += ["Sum(1/(2*(p*2^j + 3^j)), (j, 0, oo))", "Sum(1/(p*2^j + 3^j)^2, (j, 0, oo))"]
    texts += ["Sum(1, (j, 0, p))", "Sum(1, (j, p, 3))", "Product(p, (j, 1, oo))", "diff(p*s, (s, p))"]
    texts += [f"Sum({term}, (j, 1, oo))" for term in ["j^p", "1/(j + p)^2", "p^j/(1 + p^j)"]]
    for text in texts:
        with pytest.raises(NotDifferentiated):
            slope(text)
            pytest.fail(text)


def test_a_series_with_other_weights_is_differentiated_only_inside_its_radius():
    for weight in ["j^j", "j!", "sqrt(j)", "2^j/j"]:
        assert_not_proved((slope(f"Sum(a^2*{weight}, (j, 1, oo))", 1, "a"), "0", "a = 0"))
