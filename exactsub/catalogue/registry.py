"""Every quantity, declared once. The models, the command line, verify, check and sweep all read this.

In a declaration, `r` is the `Request`.
"""

from collections.abc import Callable, Set
from functools import partial
from typing import TypeVar

import sympy as sp

from exactsub.catalogue import numerics, remarks
from exactsub.catalogue.arguments import Argument, Subject
from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.remarks import Basis
from exactsub.catalogue.request import Request
from exactsub.catalogue.rounding import ROOT_DIGITS
from exactsub.catalogue.shapes import Bounded, Counts, Law, Matrix, Scalar, Table, Truth, Value, Words
from exactsub.notation.numbers import Approximation
from exactsub.quantities import (
    curves,
    distribution,
    extinction,
    extrema,
    geometry,
    language,
    long_run,
    matrices,
    moments,
    spectrum,
    subshift_entropy,
    words,
)
from exactsub.quantities.asymptotics import USUAL_SERIES_ORDER, variance_maximum_series
from exactsub.quantities.bounds import Bounds
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.quantities.criticality import threshold
from exactsub.quantities.distribution import Distribution
from exactsub.quantities.frequencies import frequencies
from exactsub.quantities.survival import Survival
from exactsub.support.errors import InvalidInput, NotAvailable, quoted
from exactsub.support.keywords import closest

Kind = TypeVar("Kind", bound=Value)
ITERATION, COUNT, ORDER = Argument.ITERATION, Argument.COUNT, Argument.ORDER
_MEAN_ENTRY = "entry (a, b) is the expected number of a in the image of b"

QUANTITIES: dict[str, Quantity[Value]] = {}  # in the order of their declarations
TOPICS: dict[int, str] = {}  # each heading, by the place of its first quantity


def lookup(name: str) -> Quantity[Value]:
    key = str(name).strip().lower().replace("_", "-")
    if key not in QUANTITIES:
        meant = closest(key, QUANTITIES)
        fix = f"did you mean {meant}?" if meant else "run 'exactsub quantities' for the list"
        raise InvalidInput(f"unknown quantity {quoted(name)}; {fix}")
    return QUANTITIES[key]


def _begin_topic(heading: str) -> None:
    TOPICS[len(QUANTITIES)] = heading


def declare(quantity: Quantity[Kind]) -> Quantity[Kind]:
    QUANTITIES[quantity.name] = quantity
    return quantity


def _declare_recurrent(
    *,
    name: str,
    symbol: str,
    meaning: str,
    takes: Set[Argument],
    subject: Subject = Subject.COUNT,
    sequence: Callable[[Request], Recurrence],
) -> Quantity[sp.Expr]:
    """A quantity that obeys a linear recurrence in i, which gives its closed form, terms and limit."""
    return declare(
        Quantity(
            name=name,
            symbol=symbol,
            meaning=meaning,
            takes=takes,
            shape=Scalar,
            subject=subject,
            exact=lambda r: sequence(r).at(r.i),
            numeric=lambda r: sequence(r).digits(r.n, r.places),
            sequence=sequence,
        )
    )


def _declare_root(
    *,
    name: str,
    symbol: str,
    meaning: str,
    find: Callable[[Request, int], Approximation],
    basis: Callable[[Request], Basis | None] | None = None,
) -> Quantity[Approximation]:
    """A value of p that is known only to as many certified digits as `find` is asked for."""
    return declare(
        Quantity(
            name=name,
            symbol=symbol,
            meaning=meaning,
            takes={ITERATION},
            shape=Scalar,
            exact=None,
            numeric=lambda r: find(r, r.digits or ROOT_DIGITS),
            finds_parameter=True,
            basis=basis,
        )
    )


def _order_of_mean_matrix(r: Request) -> str | None:
    return None if r.rule.law else f"{_MEAN_ENTRY}; the letters are in the order {', '.join(r.rule.names)}"


def _series(r: Request) -> sp.Expr:
    if not r.rule.percolation:
        raise NotAvailable("the series is derived for the paper's rule only; leave out --rule")
    if r.i == 0:
        raise InvalidInput("the series is in 1/i; give -i 1 or more")
    return variance_maximum_series(r.rule.percolation.k, r.i, USUAL_SERIES_ORDER if r.m is None else r.m)


_begin_topic("The law of the count")

MATRIX: Quantity[sp.Matrix] = declare(
    Quantity(
        name="matrix",
        symbol="M_{@i}",
        meaning="the substitution matrix into iteration i",
        takes={ITERATION},
        shape=Matrix,
        subject=Subject.COUNT,
        exact=lambda r: matrices.matrix(r.rule, r.n),
    )
)
DISTRIBUTION: Quantity[Distribution] = declare(
    Quantity(
        name="distribution",
        symbol="P(X_{@i} = @x)",
        meaning="the law of X_i",
        takes={ITERATION, Argument.LAST_COUNT, Argument.IN_Q},
        shape=Law,
        subject=Subject.COUNT,
        exact=numerics.law,
        numeric=lambda r: distribution.distribution_digits(r.rule, r.n, r.places, r.last),
        reading=remarks.first_entries,
    )
)
PROBABILITY: Quantity[sp.Expr] = declare(
    Quantity(
        name="probability",
        symbol="P(X_{@i} = @x)",
        meaning="one entry of the law",
        takes={ITERATION, COUNT, Argument.IN_Q},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: distribution.probability(r.rule, r.number_or_symbol, r.count, in_q=r.in_q),
        numeric=lambda r: distribution.probability_digits(r.rule, r.n, r.whole_count, r.places),
    )
)
GENERATING_FUNCTION: Quantity[sp.Expr] = declare(
    Quantity(
        name="generating-function",
        symbol="G_{@i}(@s)",
        meaning="E[s^X_i]",
        takes={ITERATION},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: distribution.generating_function(r.rule, r.number_or_symbol),
    )
)
JOINT_DISTRIBUTION: Quantity[dict[tuple[int, ...], sp.Expr]] = declare(
    Quantity(
        name="joint-distribution",
        symbol="P(@x)",
        meaning="the law of the counts of all letters",
        takes={ITERATION},
        shape=lambda law: Table(law, key="counts"),
        exact=lambda r: distribution.joint_distribution(r.rule, r.n),
        reading=lambda r: f"the counts are in the order {', '.join(r.rule.names)}",
    )
)
MODES: Quantity[list[int]] = declare(
    Quantity(
        name="modes",
        symbol=r"\operatorname{modes}(X_{@i})",
        meaning="the local maxima of the law",
        takes={ITERATION},
        shape=Counts,
        subject=Subject.COUNT,
        exact=lambda r: distribution.modes(r.rule, r.n),
    )
)
EXTINCTION: Quantity[sp.Expr] = declare(
    Quantity(
        name="extinction",
        symbol="P(X_{@i} = 0)",
        meaning="the chance of no ones at iteration i, or its limit",
        takes={ITERATION, Argument.IN_Q},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: extinction.extinction(r.rule, r.i, in_q=r.in_q),
        numeric=lambda r: distribution.probability_digits(r.rule, r.n, 0, r.places),
        numeric_limit=lambda r: extinction.limit_digits(r.rule, r.places),
        basis=remarks.extinction_limit,
    )
)
CRITICAL_PROBABILITY: Quantity[sp.Expr] = declare(
    Quantity(
        name="critical-probability",
        symbol="p_c",
        meaning="the p that separates sure extinction from possible survival",
        takes=set(),
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: threshold(r.free_rule).value,
        finds_parameter=True,
        basis=remarks.survival,
        reading=remarks.surviving_side,
        details={"survives": lambda r: threshold(r.free_rule).survives.value},
    )
)

_begin_topic("Moments")

MEAN = _declare_recurrent(
    name="mean",
    symbol="E(X_{@i})",
    meaning="the expected number of ones",
    takes={ITERATION},
    sequence=lambda r: moments.moment(r.rule),
)
ZEROS_MEAN = _declare_recurrent(
    name="zeros-mean",
    symbol=r"\mu^0_{@i}",
    meaning="the expected number of other letters",
    takes={ITERATION},
    subject=Subject.LETTERS,
    sequence=lambda r: moments.others_mean(r.rule),
)
RATIO: Quantity[sp.Expr] = declare(
    Quantity(
        name="ratio",
        symbol=r"\mu^{10}_{@i}",
        meaning="mean over zeros-mean",
        takes={ITERATION},
        shape=Scalar,
        exact=lambda r: moments.ratio(r.rule, r.i),
        numeric=numerics.ratio_digits,
        basis=remarks.ratio_limit,
    )
)
MOMENT = _declare_recurrent(
    name="moment",
    symbol="E(X_{@i}^{@m})",
    meaning="the raw moment of order m",
    takes={ITERATION, ORDER},
    sequence=lambda r: moments.moment(r.rule, r.order),
)
CENTRAL_MOMENT = _declare_recurrent(
    name="central-moment",
    symbol="E((X_{@i} - E(X_{@i}))^{@m})",
    meaning="the central moment of order m",
    takes={ITERATION, ORDER},
    sequence=lambda r: moments.moment(r.rule, r.order, moments.MomentKind.CENTRAL),
)
CUMULANT = _declare_recurrent(
    name="cumulant",
    symbol=r"\kappa_{@m}(X_{@i})",
    meaning="the cumulant of order m",
    takes={ITERATION, ORDER},
    sequence=lambda r: moments.moment(r.rule, r.order, moments.MomentKind.CUMULANT),
)
VARIANCE = _declare_recurrent(
    name="variance",
    symbol=r"\operatorname{Var}(X_{@i})",
    meaning="the variance",
    takes={ITERATION},
    sequence=lambda r: moments.variance(r.rule),
)
VARIANCE_DERIVATIVE = _declare_recurrent(
    name="variance-derivative",
    symbol=r"\operatorname{Var}'(X_{@i})",
    meaning="the variance's derivative in p",
    takes={ITERATION},
    sequence=lambda r: moments.variance_derivative(r.family, dict(r.values)),
)
COVARIANCE = _declare_recurrent(
    name="covariance",
    symbol=r"\operatorname{Cov}(X_{@i}, Y_{@i})",
    meaning="the covariance of two letters' counts",
    takes={ITERATION, Argument.OTHER_LETTER},
    subject=Subject.LETTERS,
    sequence=lambda r: moments.covariance(r.rule, r.other_letter),
)
DISPERSION: Quantity[sp.Expr] = declare(
    Quantity(
        name="dispersion",
        symbol="D_{@i}",
        meaning="variance over mean",
        takes={ITERATION},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: moments.dispersion(r.rule, r.i),
        numeric=numerics.dispersion_digits,
    )
)

_begin_topic("The long run")

TOTAL_PROGENY: Quantity[sp.Expr] = declare(
    Quantity(
        name="total-progeny",
        symbol="P(T = @x)",
        symbol_with_order="E(T^{@m})",
        meaning="the chance that T = X_0 + X_1 + ... is x, or its moment of order m",
        takes={COUNT, ORDER},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=numerics.total_progeny,
        numeric=numerics.total_progeny_digits,
        basis=remarks.total_progeny,
        reading=lambda r: "T is X_0 + X_1 + ..., which above mean 1 may be infinite",
    )
)
EXTINCTION_TIME: Quantity[sp.Expr] = declare(
    Quantity(
        name="extinction-time",
        symbol=r"P(\tau = @x)",
        symbol_with_order=r"E(\tau^{@m})",
        meaning="the chance that x is the first i with X_i = 0, or that time's moment of order m",
        takes={COUNT, ORDER},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=numerics.extinction_time,
        numeric=numerics.extinction_time_digits,
        basis=remarks.extinction_time,
        reading=lambda r: "tau is the first i with X_i = 0, which above mean 1 may never come",
    )
)
MARTINGALE_MOMENT: Quantity[sp.Expr] = declare(
    Quantity(
        name="martingale-moment",
        symbol="E(W^{@m})",
        meaning="the moment of order m of W, the limit of X_i / E[X_i]",
        takes={ORDER},
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: long_run.martingale_moment(r.rule, r.order),
        basis=remarks.martingale,
    )
)
WORD_EXTINCTION: Quantity[sp.Expr] = declare(
    Quantity(
        name="word-extinction",
        symbol="P(|w_{@i}| = 0)",
        meaning="the chance that the whole word is empty at iteration i, or its limit",
        takes={ITERATION},
        shape=Scalar,
        exact=lambda r: extinction.word_extinction(r.rule, r.number_or_limit),
        numeric=lambda r: extinction.word_extinction_digits(r.rule, r.n, r.places),
        numeric_limit=lambda r: Survival(r.rule, r.rule.letters).digits(r.places),
        basis=remarks.extinction_limit,
    )
)

_begin_topic("Entropy of the letter frequencies")

ENTROPY: Quantity[sp.Expr] = declare(
    Quantity(
        name="entropy",
        symbol="H_{@i}",
        meaning="the mean entropy of the letter frequencies, in bits",
        takes={ITERATION},
        shape=Scalar,
        exact=numerics.exact_entropy,
        numeric=numerics.entropy_digits,
        basis=remarks.entropy_limit,
    )
)
ENTROPY_INCREMENT: Quantity[sp.Expr] = declare(
    Quantity(
        name="entropy-increment",
        symbol="h_{@i}",
        meaning="H_(i+1) - H_i",
        takes={ITERATION},
        shape=Scalar,
        exact=numerics.exact_increment,
        numeric=numerics.increment_digits,
        basis=remarks.entropy_limit,
    )
)

_begin_topic("Special values of p")

VARIANCE_MAXIMUM = _declare_root(
    name="variance-maximum",
    symbol="p_m",
    meaning="the p of greatest variance",
    find=lambda r, digits: extrema.variance_maximum(r.free_rule, r.n, digits),
    basis=remarks.only_root,
)
ENTROPY_MAXIMUM = _declare_root(
    name="entropy-maximum",
    symbol="p_H",
    meaning="the p of greatest entropy",
    find=lambda r, digits: curves.entropy_maximum(r.free_rule, r.n, digits),
)
ENTROPY_CROSSOVER = _declare_root(
    name="entropy-crossover",
    symbol="p_{ch}",
    meaning="the p at which h_i changes sign",
    find=lambda r, digits: curves.entropy_crossover(r.free_rule, r.n, digits),
)
UNIT_DISPERSION = _declare_root(
    name="unit-dispersion",
    symbol="p_1",
    meaning="the p at which the dispersion is 1",
    find=lambda r, digits: extrema.unit_dispersion(r.free_rule, r.n, digits),
    basis=remarks.only_root,
)
TURNING_POINT = _declare_root(
    name="turning-point",
    symbol="p_r",
    meaning="the p at which (variance, entropy) is farthest from 0",
    find=lambda r, digits: curves.turning_point(r.free_rule, r.n, digits),
)
SAME_VARIANCE = _declare_root(
    name="same-variance",
    symbol="p'",
    meaning="the other p with the same variance",
    find=lambda r, digits: curves.partner(r.free_rule, r.n, r.fixed_parameter, digits, curves.Curve.VARIANCE),
    basis=remarks.only_root,
)
SAME_ENTROPY = _declare_root(
    name="same-entropy",
    symbol="p'",
    meaning="the other p with the same entropy",
    find=lambda r, digits: curves.partner(r.free_rule, r.n, r.fixed_parameter, digits, curves.Curve.ENTROPY),
)
VARIANCE_MAXIMUM_SERIES: Quantity[sp.Expr] = declare(
    Quantity(
        name="variance-maximum-series",
        symbol=r"\tilde{p}_m",
        meaning="the asymptotic series of p_m in 1/i, to order m",
        takes={ITERATION, ORDER},
        shape=Scalar,
        exact=_series,
        uses_parameters=False,
        reading=lambda r: "a truncated asymptotic series, not the maximum itself",
    )
)

_begin_topic("Geometry")

RUNS: Quantity[sp.Expr] = declare(
    Quantity(
        name="runs",
        symbol="R_{@i}",
        meaning="the expected number of runs of ones",
        takes={ITERATION},
        shape=Scalar,
        subject=Subject.LINE,
        exact=numerics.exact_runs,
        numeric=numerics.runs_digits,
        sequence=lambda r: geometry.runs(r.rule),
    )
)
RUN_LENGTHS: Quantity[list[sp.Expr]] = declare(
    Quantity(
        name="run-lengths",
        symbol="R_{@i}(@x)",
        meaning="the expected number of runs of each length",
        takes={ITERATION},
        shape=partial(Law, key="length", first=1),
        subject=Subject.LINE,
        exact=lambda r: geometry.run_lengths(r.rule, r.n),
    )
)
DIMENSION: Quantity[sp.Expr] = declare(
    Quantity(
        name="dimension",
        symbol=r"\dim_H",
        meaning="the Hausdorff dimension, given survival",
        takes=set(),
        shape=Scalar,
        exact=lambda r: geometry.dimension(r.rule),
        basis=remarks.dimension,
    )
)

_begin_topic("Words")

WORDS: Quantity[dict[str, sp.Expr]] = declare(
    Quantity(
        name="words",
        symbol="P(@x)",
        meaning="the law of the whole word",
        takes={ITERATION},
        shape=Table,
        subject=Subject.LINE,
        exact=lambda r: words.words(r.rule, r.n),
    )
)
WORD_COUNT: Quantity[sp.Expr] = declare(
    Quantity(
        name="word-count",
        symbol="N_{@i}",
        meaning="the number of possible words",
        takes={ITERATION},
        shape=Scalar,
        exact=lambda r: language.word_count(r.rule, r.n),
        generic=True,
    )
)
WORD_ENTROPY: Quantity[sp.Expr] = declare(
    Quantity(
        name="word-entropy",
        symbol="S_{@i}",
        meaning="the Shannon entropy of the law of the word, in bits",
        takes={ITERATION},
        shape=Scalar,
        exact=lambda r: words.word_entropy(r.rule, r.n),
    )
)
FREQUENCIES: Quantity[dict[str, sp.Expr]] = declare(
    Quantity(
        name="frequencies",
        symbol="f(@x)",
        meaning="limiting frequencies of the words of length m",
        takes={ORDER},
        shape=Table,
        exact=lambda r: frequencies(r.rule, 1 if r.m is None else r.m),
        basis=remarks.frequencies,
        generic=True,
        verified_key=lambda r: r.rule.spelt(r.rule.letter) if r.m in (None, 1) else None,
    )
)

_begin_topic("The language, and its entropy")

COMPLEXITY: Quantity[sp.Expr] = declare(
    Quantity(
        name="complexity",
        symbol="c(@m)",
        meaning="the number of legal words of length m",
        takes={ORDER},
        shape=Scalar,
        subject=Subject.LINE,
        exact=lambda r: language.complexity(r.rule, r.order),
        uses_parameters=False,
        generic=True,
    )
)
LEGAL_WORDS: Quantity[list[str]] = declare(
    Quantity(
        name="legal-words",
        symbol="L_{@m}",
        meaning="the words of length m within what some letter can become",
        takes={ORDER},
        shape=Words,
        subject=Subject.LINE,
        exact=lambda r: language.legal_words(r.rule, r.order),
        uses_parameters=False,
        generic=True,
    )
)
TOPOLOGICAL_ENTROPY: Quantity[Bounds] = declare(
    Quantity(
        name="topological-entropy",
        symbol=r"h_{\operatorname{top}}",
        meaning="the growth rate of the complexity, in nats per letter, bounded at level i",
        takes={ITERATION},
        shape=Bounded,
        subject=Subject.LINE,
        exact=None,
        numeric=partial(numerics.bounded_entropy, subshift_entropy.topological_entropy),
        basis=remarks.topological_entropy,
        reading=lambda r: "in nats per letter",
        generic=True,
    )
)
MEASURE_ENTROPY: Quantity[Bounds] = declare(
    Quantity(
        name="measure-entropy",
        symbol=r"h_{\mu}",
        meaning="the entropy of the frequency measure, in nats per letter, bounded at level i",
        takes={ITERATION},
        shape=Bounded,
        subject=Subject.LINE,
        exact=None,
        numeric=partial(numerics.bounded_entropy, subshift_entropy.measure_entropy),
        basis=remarks.measure_entropy,
        reading=lambda r: "in nats per letter",
        generic=True,
    )
)

_begin_topic("The mean matrix")

MEAN_MATRIX: Quantity[sp.Matrix] = declare(
    Quantity(
        name="mean-matrix",
        symbol="M",
        meaning=_MEAN_ENTRY,
        takes=set(),
        shape=Matrix,
        subject=Subject.COUNT,
        exact=lambda r: spectrum.mean_matrix(r.rule),
        reading=_order_of_mean_matrix,
    )
)
PRIMITIVE: Quantity[bool] = declare(
    Quantity(
        name="primitive",
        symbol=r"\operatorname{primitive}",
        meaning="whether a power of the mean matrix is positive",
        takes=set(),
        shape=Truth,
        exact=lambda r: spectrum.is_primitive(r.rule),
        generic=True,
    )
)
PERRON_EIGENVALUE: Quantity[sp.Expr] = declare(
    Quantity(
        name="perron-eigenvalue",
        symbol=r"\lambda",
        meaning="the spectral radius of the mean matrix",
        takes=set(),
        shape=Scalar,
        subject=Subject.COUNT,
        exact=lambda r: spectrum.perron_eigenvalue(r.rule),
    )
)
