"""The solver sees only midpoints, so these tests give it good midpoints and nothing to prove them with."""

import pytest
from flint import arb, ctx, fmpq

from exactsub import NotAvailable
from exactsub.kernels import bracketing
from exactsub.kernels.balls import rounds_alike

WHOLE = (fmpq(1, 10), fmpq(9, 10))
POINT = fmpq(3, 7)
SIDES = {"left": (fmpq(1, 4), POINT), "right": (POINT, fmpq(3, 5))}


def rising(x, bits):
    return arb(x - POINT) * arb(x).exp()


def falling(x, bits):
    return -rising(x, bits)


def hill(x, bits):
    return -(arb(x - POINT) ** 2)


def blurred(f, low, high):
    """The same midpoints, but between `low` and `high` the balls also hold the opposite sign."""
    return lambda x, bits: f(x, bits) + (arb(0, 2 * abs(f(x, bits))) if low <= x <= high else 0)


@pytest.mark.parametrize("digits", [3, 40])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_bracket_holds_the_root_and_fixes_the_digits(sign, digits):
    low, high = bracket = bracketing.root(lambda x, bits: sign * (arb(x) ** 2 - 0.5), WHOLE, digits)
    assert low > 0 and low**2 < fmpq(1, 2) < high**2 and high - low < fmpq(1, 10**digits)
    assert rounds_alike(bracketing.as_ball(bracket), digits)


def test_a_bracket_holds_the_peak():
    low, high = bracketing.peak(lambda x, bits: -arb(x) * arb(x).log(), WHOLE, 30)
    with ctx.workprec(300):
        assert arb(low) < arb(-1).exp() < arb(high) and high - low < fmpq(1, 10**30)


@pytest.mark.parametrize(("find", "f"), [(bracketing.root, rising), (bracketing.peak, hill)])
def test_a_function_is_asked_for_the_bits_that_the_proof_needs(find, f):
    low, high = find(lambda x, bits: f(x, bits) + arb(0, arb(2) ** -bits), WHOLE, 150)
    assert low < POINT < high and high - low < fmpq(1, 10**150)


def test_a_root_next_to_a_rounding_tie_is_narrowed_until_its_side_is_known():
    root = fmpq(345, 1000) + fmpq(1, 10**9)
    low, high = bracketing.root(lambda x, bits: arb(x - root), WHOLE, 2)
    assert fmpq(345, 1000) < low < root < high


@pytest.mark.parametrize("root", [fmpq(1, 3 * 10**30), 1 - fmpq(1, 3 * 10**30)])
def test_a_bracket_stays_inside_the_unit_interval(root):
    room = min(root, 1 - root)
    low, high = bracketing.root(lambda x, bits: arb(x - root), (root - room / 2, root + room / 3), 8)
    assert 0 < low < root < high < 1 and high - low < room / 10**8


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("f", [rising, falling])
def test_a_root_needs_a_proved_sign_on_each_side(f, side):
    low, high = bracketing.root(f, WHOLE, 5)
    assert low < POINT < high
    with pytest.raises(NotAvailable, match="too flat"):
        bracketing.root(blurred(f, *SIDES[side]), WHOLE, 5)


@pytest.mark.parametrize("side", SIDES)
def test_a_peak_needs_a_proved_descent_on_each_side(side):
    low, high = bracketing.peak(hill, WHOLE, 5)
    assert low < POINT < high
    with pytest.raises(NotAvailable, match="too flat"):
        bracketing.peak(blurred(hill, *SIDES[side]), WHOLE, 5)


def test_a_trough_is_no_peak():
    with pytest.raises(NotAvailable, match="too flat"):
        bracketing.peak(lambda x, bits: -hill(x, bits), WHOLE, 5)


def test_a_slope_has_no_peak():
    with pytest.raises(NotAvailable, match="signs at its ends agree"):
        bracketing.peak(rising, WHOLE, 5)


@pytest.mark.parametrize(
    "f",
    [
        lambda x, bits: arb(x) + 1,
        lambda x, bits: arb(0),
        blurred(rising, 0, WHOLE[0]),
        blurred(rising, WHOLE[1], 1),
    ],
    ids=["one sign", "zero", "left end unproved", "right end unproved"],
)
def test_no_root_without_opposite_signs_at_the_ends(f):
    with pytest.raises(NotAvailable, match="not opposite"):
        bracketing.root(f, WHOLE, 5)


def test_no_root_where_the_function_has_no_value():
    with pytest.raises(NotAvailable, match="could not be evaluated"):
        bracketing.root(
            lambda x, bits: rising(x, bits) if abs(x - POINT) > fmpq(1, 5) else arb("nan"), WHOLE, 5
        )


def test_the_ball_of_a_bracket_holds_both_ends_and_little_more():
    low, high = POINT, POINT + fmpq(1, 10**50)
    ball = bracketing.as_ball((low, high))
    with ctx.workprec(1000):
        assert ball.contains(arb(low)) and ball.contains(arb(high)) and ball.rad() < 1e-50
