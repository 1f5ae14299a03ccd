"""Every quantity, declared once. The models, the command line, verify, check and sweep all read this."""

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import arb

from exactsub.catalogue import remarks
from exactsub.catalogue.remarks import Basis
from exactsub.catalogue.request import Request
from exactsub.kernels.balls import PRECISION_LOCK
from exactsub.notation.numbers import Approximation, approximate, certified
from exactsub.notation.symbols import Label
from exactsub.notation.writing.latex import formula
from exactsub.quantities import (
    curves,
    distribution,
    entropy,
    extinction,
    extrema,
    geometry,
    matrices,
    moments,
    spectrum,
    words,
)
from exactsub.quantities.asymptotics import variance_maximum_series
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.quantities.criticality import threshold
from exactsub.quantities.frequencies import frequencies
from exactsub.support.errors import InvalidInput, NotAvailable, quoted

Compute = Callable[[Request], Any]
ROOT_DIGITS = 15
_MEAN_ENTRY = "entry (a, b) is the expected number of a in the image of b"


@dataclass(frozen=True)
class Quantity:
    """`symbol` is LaTeX, with @i, @x and @m for the arguments. `takes` lists the arguments that it uses."""

    name: str
    symbol: str
    meaning: str
    takes: str
    exact: Compute | None
    numeric: Compute | None = None  # needed only where rounding the exact value is too slow
    finds_parameter: bool = False  # the result is a value of p, so p stays symbolic
    sequence: Callable[[Request], Recurrence] | None = None  # if it obeys a linear recurrence in i
    basis: Callable[[Request], Basis | None] | None = None  # if it can rest on more than computation
    reading: Callable[[Request], str] | None = None  # if the bare value could be misread
    generic: bool = False  # it takes every symbolic probability as positive

    def label(self, request: Request, x: object = None, i: object = None) -> Label:
        """Its symbol, with the arguments filled in. `x` is LaTeX already."""
        arguments = {
            "@i": request.i if i is None else i,
            "@m": request.m,
            "@x": request.count if x is None else x,
        }
        name = self.symbol
        for mark, value in arguments.items():
            name = name.replace(mark, formula(value) if isinstance(value, sp.Expr) else str(value))
        return Label(re.sub(r"([_^])\{(\w)\}", r"\1\2", name))

    def rests_on(self, request: Request) -> Basis | None:
        return self.basis(request) if self.basis else None

    def remarks(self, request: Request) -> list[str]:
        """How to read the result, where it holds, and what it rests on."""
        found = [self.reading(request)] if self.reading else []
        in_the_limit = request.i == sp.oo and not request.rule.percolation
        if (self.generic or in_the_limit) and request.rule.parameters:
            found.append("for parameter values at which no probability is zero")
        basis = self.rests_on(request)
        return [*found, str(basis)] if basis else found

    def evaluate(self, request: Request) -> Any:
        request.check_arguments(self.name, self.takes)
        with PRECISION_LOCK:
            return self._compute(request)

    def _compute(self, request: Request) -> Any:
        if self.finds_parameter and self.numeric:
            return self.numeric(request)
        if request.digits is None:
            return self.exact(request)  # type: ignore[misc]
        if not self.finds_parameter and self.name != "variance-maximum-series":
            request.rule.require_numbers("--digits")
        if "i" in self.takes and request.i.free_symbols:
            raise InvalidInput("--digits needs a number for i; give -i")
        if self.numeric and (request.i != sp.oo or self.name == "extinction"):
            return self.numeric(request)
        return _rounded(self.exact(request), request.digits)  # type: ignore[misc]


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(entry, digits) for key, entry in value.items()}
    if isinstance(value, list):
        return [_rounded(entry, digits) for entry in value]
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(lambda entry: _rounded(entry, digits))
    if not isinstance(value, sp.Expr) or value in (sp.oo, -sp.oo):
        return value
    if value.free_symbols:
        name = min(map(str, value.free_symbols))
        fix = "use distribution for its coefficients" if name in "sz" else f"give -{name}"
        raise InvalidInput(f"--digits needs a number, and this depends on {name}; {fix}")
    return approximate(value, digits)


def _recurrent(
    name: str, symbol: str, meaning: str, takes: str, sequence: Callable[[Request], Recurrence]
) -> Quantity:
    return Quantity(
        name,
        symbol,
        meaning,
        takes,
        lambda r: sequence(r).at(r.i),
        lambda r: sequence(r).digits(r.n, r.places),
        sequence=sequence,
    )


def _root(
    name: str,
    symbol: str,
    meaning: str,
    find: Callable[..., Approximation],
    basis: Callable[[Request], Basis | None] | None = None,
) -> Quantity:
    def numeric(r: Request) -> Approximation:
        return find(r.free_rule, r.n, r.digits or ROOT_DIGITS)

    return Quantity(name, symbol, meaning, "i", None, numeric, finds_parameter=True, basis=basis)


def _partner(name: str) -> Quantity:
    def find(r: Request) -> Approximation:
        return curves.partner(r.free_rule, r.n, r.fixed_parameter, r.digits or ROOT_DIGITS, name)

    meaning, basis = f"the other p with the same {name}", remarks.only_root if name == "variance" else None
    return Quantity(f"same-{name}", r"p'", meaning, "i", None, find, finds_parameter=True, basis=basis)


def _quotient_digits(r: Request, top: Recurrence, bottom: Recurrence, exact: Callable[..., sp.Expr]) -> Any:
    if r.n <= 64 or not bottom.transform:
        return _rounded(exact(r.rule, r.i), r.places)
    return certified(lambda bits: top.enclose(r.n) / bottom.enclose(r.n), r.places, 4 * r.n.bit_length())


def _increment_ball(r: Request, bits: int) -> arb:
    return entropy.entropy_ball(r.rule, r.n + 1, bits) - entropy.entropy_ball(r.rule, r.n, bits)


def _increment_digits(r: Request) -> Approximation:
    if (r.rule.fixed_length(r.n + 1) or 0) <= 64:  # the exact value shows a true zero
        return approximate(entropy.entropy_increment(r.rule, r.i), r.places)
    return certified(lambda bits: _increment_ball(r, bits), r.places, r.n.bit_length())


def _extinction_digits(r: Request) -> Approximation:
    if r.i == sp.oo:
        return extinction.limit_digits(r.rule, r.places)
    return distribution.probability_digits(r.rule, r.n, 0, r.places)


def _runs(r: Request) -> sp.Expr:
    if r.i.is_Integer and geometry.has_empty_image(r.rule):
        return sp.factor(sp.Add(*geometry.run_lengths(r.rule, r.n)))
    return geometry.runs(r.rule).at(r.i)


def _runs_digits(r: Request) -> Approximation:
    if geometry.has_empty_image(r.rule):
        return approximate(_runs(r), r.places)
    return geometry.runs(r.rule).digits(r.n, r.places)


def _series(r: Request) -> sp.Expr:
    if not r.rule.percolation:
        raise NotAvailable("the series is derived for the paper's rule only; leave out --rule")
    if r.i == 0:
        raise InvalidInput("the series is in 1/i; give -i 1 or more")
    return variance_maximum_series(r.rule.percolation[0], r.i, 3 if r.m is None else r.m)


_ALL = [
    Quantity(
        "matrix",
        "M_{@i}",
        "the substitution matrix into iteration i",
        "i",
        lambda r: matrices.matrix(r.rule, r.n),
    ),
    Quantity(
        "distribution",
        "P(X_{@i} = @x)",
        "the law of X_i",
        "iq",
        lambda r: distribution.distribution(r.rule, r.n, r.in_q, r.read_all),
        lambda r: distribution.distribution_digits(r.rule, r.n, r.places),
    ),
    Quantity(
        "probability",
        "P(X_{@i} = @x)",
        "one entry of the law",
        "ixq",
        lambda r: distribution.probability(
            r.rule, r.i if r.i.free_symbols else sp.Integer(r.n), r.count, r.in_q
        ),
        lambda r: distribution.probability_digits(r.rule, r.n, r.whole_count, r.places),
    ),
    Quantity(
        "generating-function",
        "G_{@i}(s)",
        "E[s^X_i]",
        "i",
        lambda r: distribution.generating_function(r.rule, r.n),
    ),
    Quantity(
        "joint-distribution",
        "P(@x)",
        "the law of the counts of all letters",
        "i",
        lambda r: distribution.joint_distribution(r.rule, r.n),
        reading=lambda r: f"the counts are in the order {', '.join(r.rule.letters)}",
    ),
    Quantity(
        "modes",
        r"\operatorname{modes}(X_{@i})",
        "the local maxima of the law",
        "i",
        lambda r: distribution.modes(r.rule, r.n),
    ),
    Quantity(
        "extinction",
        "P(X_{@i} = 0)",
        "the chance of no ones at iteration i, or its limit",
        "iq",
        lambda r: extinction.extinction(r.rule, r.i, r.in_q),
        _extinction_digits,
        basis=remarks.extinction_limit,
    ),
    Quantity(
        "critical-probability",
        "p_c",
        "the p that separates sure extinction from possible survival",
        "",
        lambda r: threshold(r.free_rule).value,
        finds_parameter=True,
        basis=remarks.survival,
        reading=remarks.surviving_side,
    ),
    _recurrent("mean", "E(X_{@i})", "the expected number of ones", "i", lambda r: moments.moment(r.rule)),
    _recurrent(
        "zeros-mean",
        r"\mu^0_{@i}",
        "the expected number of other letters",
        "i",
        lambda r: moments.others_mean(r.rule),
    ),
    Quantity(
        "ratio",
        r"\mu^{10}_{@i}",
        "mean over zeros-mean",
        "i",
        lambda r: moments.ratio(r.rule, r.i),
        lambda r: _quotient_digits(r, moments.moment(r.rule), moments.others_mean(r.rule), moments.ratio),
        basis=remarks.ratio_limit,
    ),
    _recurrent(
        "moment",
        "E(X_{@i}^{@m})",
        "the raw moment of order m",
        "im",
        lambda r: moments.moment(r.rule, r.order),
    ),
    _recurrent(
        "central-moment",
        r"E((X_{@i} - E(X_{@i}))^{@m})",
        "the central moment of order m",
        "im",
        lambda r: moments.moment(r.rule, r.order, "central"),
    ),
    _recurrent(
        "cumulant",
        r"\kappa_{@m}(X_{@i})",
        "the cumulant of order m",
        "im",
        lambda r: moments.moment(r.rule, r.order, "cumulant"),
    ),
    _recurrent(
        "variance", r"\operatorname{Var}(X_{@i})", "the variance", "i", lambda r: moments.variance(r.rule)
    ),
    _recurrent(
        "variance-derivative",
        r"\operatorname{Var}'(X_{@i})",
        "the variance's derivative in p",
        "i",
        lambda r: moments.variance_derivative(r.family, dict(r.values)),
    ),
    _recurrent(
        "covariance",
        r"\operatorname{Cov}(X_{@i}, Y_{@i})",
        "the covariance of two letters' counts",
        "io",
        lambda r: moments.covariance(r.rule, r.other_letter),
    ),
    Quantity(
        "dispersion",
        "D_{@i}",
        "variance over mean",
        "i",
        lambda r: moments.dispersion(r.rule, r.i),
        lambda r: _quotient_digits(r, moments.variance(r.rule), moments.moment(r.rule), moments.dispersion),
    ),
    Quantity(
        "entropy",
        "H_{@i}",
        "the mean entropy of the letter frequencies, in bits",
        "i",
        lambda r: entropy.entropy(r.rule, r.number_or_limit),
        lambda r: certified(lambda bits: entropy.entropy_ball(r.rule, r.n, bits), r.places),
        basis=remarks.entropy_limit,
    ),
    Quantity(
        "entropy-increment",
        "h_{@i}",
        "H_(i+1) - H_i",
        "i",
        lambda r: entropy.entropy_increment(r.rule, r.number_or_limit),
        _increment_digits,
        basis=remarks.entropy_limit,
    ),
    _root(
        "variance-maximum", "p_m", "the p of greatest variance", extrema.variance_maximum, remarks.only_root
    ),
    _root("entropy-maximum", "p_H", "the p of greatest entropy", curves.entropy_maximum),
    _root("entropy-crossover", "p_{ch}", "the p at which h_i changes sign", curves.entropy_crossover),
    _root(
        "unit-dispersion",
        "p_1",
        "the p at which the dispersion is 1",
        extrema.unit_dispersion,
        remarks.only_root,
    ),
    _root(
        "turning-point", "p_r", "the p at which (variance, entropy) is farthest from 0", curves.turning_point
    ),
    _partner("variance"),
    _partner("entropy"),
    Quantity(
        "variance-maximum-series",
        r"\tilde{p}_m",
        "the asymptotic series of p_m in 1/i, to order m",
        "im",
        _series,
        reading=lambda r: "a truncated asymptotic series, not the maximum itself",
    ),
    Quantity(
        "runs",
        "R_{@i}",
        "the expected number of runs of ones",
        "i",
        _runs,
        _runs_digits,
        sequence=lambda r: geometry.runs(r.rule),
    ),
    Quantity(
        "run-lengths",
        "R_{@i}(@x)",
        "the expected number of runs of each length",
        "i",
        lambda r: geometry.run_lengths(r.rule, r.n),
    ),
    Quantity(
        "dimension",
        r"\dim_H",
        "the Hausdorff dimension, given survival",
        "",
        lambda r: geometry.dimension(r.rule),
        basis=remarks.dimension,
    ),
    Quantity("words", "P(@x)", "the law of the whole word", "i", lambda r: words.words(r.rule, r.n)),
    Quantity(
        "word-count",
        "N_{@i}",
        "the number of possible words",
        "i",
        lambda r: words.word_count(r.rule, r.n),
        generic=True,
    ),
    Quantity(
        "word-entropy",
        "S_{@i}",
        "the Shannon entropy of the law of the word, in bits",
        "i",
        lambda r: words.word_entropy(r.rule, r.n),
    ),
    Quantity(
        "frequencies",
        "f(@x)",
        "limiting frequencies of the words of length m",
        "m",
        lambda r: frequencies(r.rule, 1 if r.m is None else r.m),
        basis=remarks.frequencies,
        generic=True,
    ),
    Quantity(
        "mean-matrix",
        "M",
        _MEAN_ENTRY,
        "",
        lambda r: spectrum.mean_matrix(r.rule),
        reading=lambda r: f"{_MEAN_ENTRY}; the letters are in the order {', '.join(r.rule.letters)}",
    ),
    Quantity(
        "primitive",
        r"\operatorname{primitive}",
        "whether a power of the mean matrix is positive",
        "",
        lambda r: spectrum.is_primitive(r.rule),
        generic=True,
    ),
    Quantity(
        "perron-eigenvalue",
        r"\lambda",
        "the spectral radius of the mean matrix",
        "",
        lambda r: spectrum.perron_eigenvalue(r.rule),
    ),
]
QUANTITIES = {quantity.name: quantity for quantity in _ALL}


def lookup(name: str) -> Quantity:
    key = str(name).strip().lower().replace("_", "-")
    if key not in QUANTITIES:
        close = difflib.get_close_matches(key, QUANTITIES, 1)
        fix = f"did you mean {close[0]}?" if close else "run 'exactsub quantities' for the list"
        raise InvalidInput(f"unknown quantity {quoted(name)}; {fix}")
    return QUANTITIES[key]
