import pytest
from flint import arb, ctx, fmpq

from exactsub.kernels.fixed_points import encloses_least, least_fixed_point


def one_letter(x):
    """Its solutions are 1/3 and 1."""
    return [(1 + 3 * x[0] * x[0]) / 4]


def two_letters(x):
    """Its least solution is (1/3, 1/2). It is not symmetric, so a transposed slope would show."""
    return [(1 + 3 * x[0] * x[0]) / 4, (3 + 6 * x[0] * x[1]) / 8]


@pytest.mark.parametrize("bits", [20, 300])
@pytest.mark.parametrize(
    ("f", "solution"), [(one_letter, [fmpq(1, 3)]), (two_letters, [fmpq(1, 3), fmpq(1, 2)])]
)
def test_the_least_solution_is_enclosed_as_narrowly_as_was_asked(f, solution, bits):
    balls = least_fixed_point(f, len(solution), bits)
    with ctx.workprec(2000):
        for ball, value in zip(balls, solution, strict=True):
            assert ball.contains(arb(value)) and ball.rel_accuracy_bits() > bits - 5


def test_a_solution_close_to_the_greater_one_is_still_found():
    """Here plain iteration would need millions of steps."""
    least = 1 - fmpq(1, 10**6)
    [ball] = least_fixed_point(lambda x: [(least + x[0] * x[0]) / (1 + least)], 1, 60)
    with ctx.workprec(2000):
        assert ball.contains(arb(least)) and ball.rad() < 1e-10


def test_a_letter_whose_image_is_constant():
    first, second = least_fixed_point(lambda x: [arb(1) / 4, (1 + 2 * x[0]) / 4], 2, 30)
    assert first.contains(0.25) and second.contains(0.375) and second.rad() < 1e-8


@pytest.mark.parametrize(
    "f",
    [
        lambda x: [(1 + arb(0, 0.01) + 3 * x[0] * x[0]) / 4],
        lambda x: [(1 + x[0] * x[0]) / 2],
        lambda x: [x[0] + 0.25],
    ],
    ids=["a chance known too roughly", "a double root", "no solution"],
)
def test_what_newton_proposes_is_not_returned_unless_it_is_proved(f):
    [ball] = least_fixed_point(f, 1, 30)
    assert not ball.is_finite()


def corners(f, low, high):
    return encloses_least(f, [arb(a) for a in low], [arb(b) for b in high])


def test_true_corners_are_accepted():
    assert corners(one_letter, [0], [0.5]) and corners(two_letters, [0.3, 0.4], [0.4, 0.6])


@pytest.mark.parametrize(
    ("f", "low", "high"),
    [
        (one_letter, [0.4], [0.5]),
        (one_letter, [0.1], [0.2]),
        (one_letter, [1.5], [0.5]),
        (one_letter, [0.9], [1.1]),
        (one_letter, [1], [1]),
        (two_letters, [0.3, 0.55], [0.4, 0.6]),
        (two_letters, [0.3, 0.4], [0.4, 0.45]),
        # The least solution is (1/4, 3/16). Only the negative corner makes the second image rise.
        (lambda x: [arb(0.25), 0.125 + x[0] * x[0]], [-1, 0.5], [0.5, 0.75]),
    ],
    ids=[
        "above",
        "below",
        "crossed",
        "around the greater solution",
        "at the greater solution",
        "above in one variable",
        "below in one variable",
        "a negative corner",
    ],
)
def test_corners_that_miss_the_least_solution_are_refused(f, low, high):
    assert not corners(f, low, high)


def test_a_corner_that_is_itself_a_solution_proves_nothing():
    def half_is_greater(x):
        """Its solutions are 1/4 and 1/2."""
        return [x[0] * x[0] + x[0] / 4 + 0.125]

    assert not corners(half_is_greater, [0], [0.5])
