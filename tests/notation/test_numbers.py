import pickle

import pytest
import sympy as sp
from flint import arb, ctx

from exactsub import LeastRoot, NotAvailable
from exactsub.kernels.balls import Digits
from exactsub.notation.numbers import Approximation, approximate, enclose, sign

x, z = sp.symbols("x z")
CUBIC = z**3 - z - 1  # one real root
QUINTIC = z**5 - 4 * z + 2  # three real roots


def root_sum(poly, term):
    """Unevaluated: sympy's own constructor would sum a rational term."""
    return sp.RootSum._new(sp.PurePoly(poly, z), sp.Lambda(z, term))


@pytest.mark.parametrize(
    "expr",
    [
        sp.Rational(-2, 3),
        sp.pi - sp.E + sp.Rational(1, 7),
        3 * sp.sqrt(2) * sp.log(5),
        (1 - sp.pi) ** -3,
        sp.pi**sp.E,
        sp.exp(sp.Rational(-1, 3)),
        sp.log(5, 3, evaluate=False),
        sp.Abs(1 - sp.pi, evaluate=False),
        sp.Min(sp.pi, sp.E, 3, evaluate=False),
        sp.Max(sp.pi, sp.E, 3, evaluate=False),
        sp.factorial(sp.pi),
        sp.CRootOf(QUINTIC, 0),
        sp.CRootOf(QUINTIC, 2),
    ],
    ids=str,
)
def test_enclosures_agree_with_sympy(expr):
    with ctx.workprec(120):
        ball = enclose(expr)
        assert ball.overlaps(arb(str(expr.doit().evalf(45)), 1e-40)) and ball.rad() < 1e-30


@pytest.mark.parametrize(
    "expr",
    [
        sp.log(1 - sp.pi, evaluate=False),
        (1 - sp.pi) ** sp.pi,
        sp.CRootOf(CUBIC, 1),
        root_sum(z**2 - 2, sp.log(z)),
    ],
    ids=["logarithm", "power", "root", "sum over roots"],
)
def test_what_is_not_real_has_no_enclosure(expr):
    assert not enclose(expr).is_finite()


@pytest.mark.parametrize(
    "expr", [x + 1, sp.Float(0.1), sp.sin(1), sp.I, root_sum(z**3 - x, sp.exp(z))], ids=str
)
def test_what_cannot_be_enclosed_is_refused(expr):
    with pytest.raises(NotAvailable, match="cannot enclose"):
        enclose(expr)


def test_values_reach_every_part_of_a_formula():
    # The roots' tenth powers sum to the Perrin number 17.
    assert enclose((x + 1) ** 2 * root_sum(CUBIC, z**x), {x: arb(10)}).unique_fmpz() == 121 * 17


def test_a_sum_over_roots_counts_a_repeated_root_again():
    assert enclose(root_sum(CUBIC**2, z**10)).unique_fmpz() == 2 * 17


def test_a_whole_power_of_a_ball_around_zero_has_a_value():
    ball = enclose(x**2, {x: arb(0, 2)})
    assert ball.is_finite() and ball.contains(4)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (sp.S.Zero, 0),
        (sp.Rational(1, 9), 1),
        (sp.Rational(-1, 9), -1),
        (sp.pi - sp.Rational(355, 113), -1),
        (sp.exp(sp.Rational(1, 10**200)) - 1, 1),
        (sp.log(6) - sp.log(2) - sp.log(3), None),
    ],
)
def test_signs(expr, expected):
    assert sign(expr) == expected


def test_a_constant_is_certified_to_the_digits_asked():
    result = approximate(sp.pi, 30)
    assert result.certified and result.note == "" and result.decimal == str(sp.pi.evalf(30))
    assert abs(sp.Rational(result.decimal) - sp.pi) < sp.Rational(result.error) < 1e-29


@pytest.mark.parametrize(
    "decimal", ["0", "125", "-0.00125", "1.25e-400", "-7e3", "1." + "234567890" * 6, "0.000" + "987" * 15]
)
def test_an_approximation_has_the_value_of_its_decimal(decimal):
    number, exact = Approximation(decimal, "0"), sp.Rational(decimal)
    figures = max(len(decimal.partition("e")[0].replace(".", "").lstrip("-0")), 15)
    assert abs(sp.Rational(number) - exact) <= abs(exact) / 10**figures
    assert str(number) == f"{number}" == decimal


def test_only_a_proved_bound_is_called_certified():
    proved = Approximation.of(Digits("1.5e-7", "2.0e-9"), "a note")
    guessed = Approximation("1.5", "0.1", certified=False)
    assert proved.trust() == "certified, error at most 2.0e-9" and proved.note == "a note"
    assert guessed.trust() == "estimated, error about 0.1" and guessed.note == ""
    assert Approximation("1.5", "0.1").certified
    assert proved._repr_latex_() == r"$1.5 \times 10^{-7} \quad \text{(certified, error at most 2.0e-9)}$"
    assert guessed._repr_latex_() == r"$1.5 \quad \text{(estimated, error about 0.1)}$"


def test_arithmetic_drops_the_bound_and_pickling_keeps_it():
    number = Approximation("1.5", "0.1", certified=False, note="a note")
    assert type(2 * number) is type(-number) is sp.Float and float(2 * number) == 3
    assert f"{number:.3f}" == "1.500"
    copy = pickle.loads(pickle.dumps(number))
    assert (copy.decimal, copy.error, copy.certified, copy.note) == ("1.5", "0.1", False, "a note")


def test_a_least_root_survives_pickling():
    root = LeastRoot(z**2 - x, z)
    copy = pickle.loads(pickle.dumps(root))
    assert copy == root and copy.subs(x, sp.Rational(1, 4)) == sp.S.Half


def test_constructors_name_the_keyword_that_was_meant():
    with pytest.raises(TypeError, match="did you mean certified"):
        Approximation("1.5", "0.1", certifed=False)
    with pytest.raises(TypeError, match="did you mean variable"):
        LeastRoot(z**2 - x, varable=z)
