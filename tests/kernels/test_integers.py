from fractions import Fraction

from flint import fmpz
from hypothesis import given
from hypothesis import strategies as st

from exactsub.kernels.integers import lowest_terms


@given(st.integers(0, 10**6), st.integers(0, 60), st.integers(0, 60), st.integers(0, 50))
def test_reduction_by_known_primes_matches_a_gcd(rest, twos, fives, scale):
    top = rest * 2**twos * 5**fives
    expected = Fraction(top, 10**scale)
    assert lowest_terms(fmpz(top), fmpz(10**scale), 10) == (expected.numerator, expected.denominator)
