"""A long law or entropy goes from FLINT to text directly, and must read as it would through sympy."""

import pytest
import sympy as sp

import exactsub as es
from exactsub.catalogue.registry import DISTRIBUTION, ENTROPY, ENTROPY_INCREMENT
from exactsub.catalogue.settings import make_request
from exactsub.cli.rules import rule_of
from exactsub.models.formats import Format
from exactsub.models.formats.result import Result
from exactsub.models.formats.writer import write_result
from exactsub.notation.long_polynomials import LongPolynomial
from exactsub.quantities import distribution, long_entropy


def written(result, form):
    return "".join(write_result(result, form))


def request_for(k, iterations):
    return make_request(rule_of(None, None, False), {"k": str(k), "i": str(iterations)})


@pytest.mark.parametrize("k, iterations", [(2, 7), (5, 3), (13, 2)])
def test_every_format_is_the_same_as_through_sympy(k, iterations):
    request = request_for(k, iterations)
    direct = Result.of(DISTRIBUTION, request)
    through_sympy = Result(DISTRIBUTION, request, DISTRIBUTION.shaped(request))
    assert any(entry.has(LongPolynomial) for entry in direct.shape.entries())
    for form in Format if k == 2 else [Format.TEXT]:
        assert written(direct, form).splitlines() == written(through_sympy, form).splitlines()


@pytest.mark.parametrize("k, iterations", [(160, 1), (1, 200), (2, 0)])
def test_short_entries_of_high_degree_are_the_same_too(k, iterations):
    request = request_for(k, iterations)
    through_sympy = Result(DISTRIBUTION, request, DISTRIBUTION.shaped(request))
    assert written(Result.of(DISTRIBUTION, request), Format.TEXT) == written(through_sympy, Format.TEXT)


def test_a_small_table_with_a_huge_text_is_refused():
    with pytest.raises(es.TooLarge, match="the whole exact law"):
        Result.of(DISTRIBUTION, request_for(60, 2))


def test_the_printed_law_sums_to_one_and_has_the_right_mean():
    code = written(Result.of(DISTRIBUTION, request_for(2, 7)), Format.PYTHON)
    law = eval(code, {"p": 3})  # the identities are polynomial, so any whole number will do
    assert sum(law) == 1
    assert sum(x * entry for x, entry in enumerate(law)) == 6**7


def test_a_model_still_gives_plain_polynomials():
    assert sp.Poly(es.Percolation(2).distribution(7)[3], es.p).degree() == 254


@pytest.mark.parametrize("form", Format)
def test_a_law_written_on_all_cores_is_the_same_as_on_one(form, monkeypatch):
    request = request_for(3, 4)
    on_one = Result.of(DISTRIBUTION, request)
    monkeypatch.setattr(distribution, "_LONG_TEXT_BYTES", 0)
    on_all = Result.of(DISTRIBUTION, request)
    assert on_all.shape.is_long and not on_one.shape.is_long
    assert written(on_all, form) == written(on_one, form)


@pytest.mark.parametrize(
    "quantity, k, iterations",
    [
        (ENTROPY, 6, 3),
        (ENTROPY, 13, 2),
        (ENTROPY, 151, 1),
        (ENTROPY_INCREMENT, 13, 1),
        (ENTROPY_INCREMENT, 152, 0),
    ],
)
def test_a_long_entropy_has_the_value_that_sympy_is_given(quantity, k, iterations):
    request = request_for(k, iterations)
    direct = Result.of(quantity, request)
    assert direct.shape.value.has(LongPolynomial)
    code = written(direct, Format.PYTHON)
    for chance in (sp.Rational(1, 3), sp.Rational(7, 9)):
        printed = eval(code, {"p": chance, "log": sp.log})
        at_that_chance = es.Percolation(k, chance).derive(quantity.name, iterations)
        assert sp.expand(printed - at_that_chance) == 0


@pytest.mark.parametrize("form", Format)
def test_a_long_entropy_summed_on_all_cores_is_the_same_as_on_one(form, monkeypatch):
    request = request_for(13, 2)
    on_one = written(Result.of(ENTROPY, request), form)
    monkeypatch.setattr(long_entropy, "_LENGTH_FOR_ALL_CORES", 0)
    assert written(Result.of(ENTROPY, request), form) == on_one
