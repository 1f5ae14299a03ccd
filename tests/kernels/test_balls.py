from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from exactsub import NotAvailable
from exactsub.kernels.balls import (
    Digits,
    ball_power,
    bits_for,
    rounds_alike,
    sign_of,
    tighten,
    to_digits,
    to_mpf,
    to_rational,
)


@given(st.fractions(-1000, 1000), st.integers(-40, 40), st.integers(1, 30))
def test_digits_are_rounded_correctly_and_the_error_covers_them(fraction, scale, digits):
    value = fraction * Fraction(10) ** scale
    result = tighten(lambda bits: arb(fmpq(value.numerator, value.denominator)), digits)
    distance = abs(Fraction(result.value) - value)
    nearest = Fraction(Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator)))
    assert distance == abs(nearest - value)
    assert distance <= Fraction(result.error)


def test_a_ball_around_zero_gives_no_digits():
    with pytest.raises(NotAvailable):
        tighten(lambda bits: arb(2).sqrt() ** 2 - 2, 5)


def test_a_ball_with_no_value_gives_no_digits():
    with pytest.raises(NotAvailable, match="no digit could be certified"):
        tighten(lambda bits: arb("nan"), 5)


@pytest.mark.parametrize(("side", "expected"), [(1, "0.35"), (-1, "0.34")])
def test_a_value_next_to_a_tie_is_rounded_to_its_own_side(side, expected):
    value = fmpq(345, 1000) + fmpq(side, 10**12)

    def lopsided(bits):
        return arb(value) + arb(-side * 2.0**-bits, 2.0**-bits)

    assert tighten(lopsided, 2).value == expected


def test_a_tie_gives_a_neighbour():
    assert tighten(lambda bits: arb(fmpq(345, 1000)), 2).value in ("0.34", "0.35")


def test_bits_are_added_until_a_cancellation_is_overcome():
    assert tighten(lambda bits: (1 + arb(10) ** -300 / 3) - 1, 6).value == "3.33333e-301"


def test_bits_suffice_for_the_digits():
    assert all(2 ** (bits_for(n) - 1) < 10**n <= 2 ** bits_for(n) for n in (1, 2, 15, 1000))


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (fmpq(0), 3, "0"),
        (fmpq(1, 8), 3, "0.125"),
        (fmpq(-25, 2), 3, "-12.5"),
        (fmpq(5, 4), 3, "1.25"),
        (fmpq(1), 3, "1.00"),
        (fmpq(125), 3, "125"),
        (fmpq(1250), 3, "1.25e3"),
        (fmpq(-7000), 1, "-7e3"),
        (fmpq(-1, 2**16), 12, "-0.0000152587890625"),
        (fmpq(1, 2**17), 12, "7.62939453125e-6"),
    ],
)
def test_how_decimals_are_written(value, digits, text):
    result = to_digits(arb(value), digits)
    assert result.value == text and Fraction(result.error) < Fraction(1, 10**25)


def test_rounding_up_to_a_power_of_ten_adds_no_figure():
    assert to_digits(arb(9.996), 3).value == "10.0"


def test_a_ball_centred_on_zero_is_written_as_zero():
    assert to_digits(arb(0, 0.001), 3).value == "0"


def test_an_exact_decimal_has_no_error():
    assert to_digits(arb(125), 3) == Digits("125", "0") and to_digits(arb(0), 3) == Digits("0", "0")


@pytest.mark.parametrize("radius", [0.001, 0.01049, 0.0996, 3])
@pytest.mark.parametrize("middle", [0, 0.9996, -1.2344, 12345])
def test_the_error_covers_the_whole_ball_and_little_more(middle, radius):
    result = to_digits(arb(middle, radius), 3)
    farthest = abs(Fraction(result.value) - Fraction(middle)) + Fraction(radius)
    assert farthest <= Fraction(result.error) <= farthest * Fraction(6, 5)


def test_a_ball_rounds_alike_only_if_both_ends_do():
    assert rounds_alike(arb(0.34, 0.004), 2)
    assert not rounds_alike(arb(0.344, 0.002), 2) and not rounds_alike(arb(0.346, 0.002), 2)
    assert not rounds_alike(arb(5.5, 4.5), 1)


@pytest.mark.parametrize(
    ("enclose", "expected"),
    [
        (lambda bits: arb(0), 0),
        (lambda bits: arb(0.5), 1),
        (lambda bits: arb(-0.5), -1),
        (lambda bits: 1 + arb(2) ** -1000 - 1, 1),
        (lambda bits: arb(-(2.0**-200), 2.0**-bits), -1),
        (lambda bits: arb(0, 1), None),
        (lambda bits: arb(1, 2), None),
        (lambda bits: arb(-1, 2), None),
        (lambda bits: arb(2).sqrt() ** 2 - 2, None),
        (lambda bits: arb("nan"), None),
    ],
)
def test_a_sign_is_given_only_when_the_ball_proves_it(enclose, expected):
    assert sign_of(enclose) == expected


def test_a_ball_that_ends_at_zero_has_no_sign():
    touching = arb(0, 1).rad()
    assert sign_of(lambda bits: arb(touching, 1)) is None and sign_of(lambda bits: arb(-touching, 1)) is None


@pytest.mark.parametrize("exponent", [1, 2, 3])
@pytest.mark.parametrize("radius", [0.5, 2])
def test_a_power_of_a_ball_around_zero_holds_the_powers_of_its_ends(radius, exponent):
    power = ball_power(arb(0, radius), exponent)
    assert power.contains(radius**exponent) and power.contains((-radius) ** exponent)
    assert power.rad() < 1.001 * radius**exponent


def test_a_power_of_a_ball_around_zero_is_rounded_outwards():
    with ctx.workprec(5):
        power = ball_power(arb(0, 1.06), 3)
    assert power.contains(1.06**3)


def test_other_powers():
    assert ball_power(arb(-2), 3) == -8 and ball_power(arb(0), 2) == 0 and ball_power(arb(0, 1), 0) == 1
    assert not ball_power(arb(0, 1), -1).is_finite()


def test_a_power_of_a_complex_ball_around_zero_keeps_its_imaginary_part():
    assert acb(ball_power(acb(0, arb(0, 1)), 3)).contains(acb(0, 1))


@pytest.mark.parametrize("value", [fmpq(0), fmpq(-3, 8), fmpq(5 * 2**90), fmpq(2**80 + 1, 2**100)])
def test_conversions_of_binary_fractions_are_exact(value):
    with ctx.workprec(100), mpmath.workprec(100):
        ball = arb(arb(value), 1)
        assert to_rational(ball) == to_rational(to_mpf(ball)) == to_rational(to_mpf(value)) == value
