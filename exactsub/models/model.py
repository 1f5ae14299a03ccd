"""The models. Each method is a thin call into the catalogue of quantities."""

from __future__ import annotations

import copy
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import sympy as sp

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.request import Request
from exactsub.catalogue.settings import bind
from exactsub.kernels.balls import PRECISION_LOCK
from exactsub.notation import symbols
from exactsub.notation.cases import guarded
from exactsub.notation.reading.arguments import whole_number
from exactsub.notation.writing.printer import text
from exactsub.quantities.criticality import threshold
from exactsub.quantities.matrices import matrix_chain
from exactsub.rules.rule import Rule
from exactsub.rules.rule_text import RuleSource, load_rule
from exactsub.support.keywords import methods_check_keywords

if TYPE_CHECKING:
    import numpy as np

    from exactsub.notation.numbers import Approximation
    from exactsub.quantities.distribution import Distribution
    from exactsub.steps.derivation import Derivation

Index = Any  # a whole number, a sympy expression such as i, or oo
Digits = int | None
Letter = str | None


@methods_check_keywords
class Model:
    """What every rule can be asked. `i` stays symbolic unless given; `digits` asks for certified decimals;
    `letter` chooses which letter is counted.
    """

    __slots__ = ("_family", "_values")
    _family: Rule
    _values: dict[sp.Symbol, sp.Expr]

    def __init__(self, rule: Rule, settings: Mapping[str, Any]) -> None:
        family, values = bind(rule, settings)
        self.__setstate__((family, values))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("models are immutable; make another with .subs(...)")

    def __getstate__(self) -> tuple[Rule, dict[sp.Symbol, sp.Expr]]:
        return self._family, self._values

    def __setstate__(self, state: tuple[Rule, dict[sp.Symbol, sp.Expr]]) -> None:
        for name, value in zip(Model.__slots__, state):
            object.__setattr__(self, name, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((self._family, frozenset(self._values.items())))

    def __repr__(self) -> str:
        rule = self._request().rule
        return f"<{type(self).__name__} {rule}, from {rule.start}, counting {rule.letter}>"

    def subs(self, **settings: Any) -> Self:
        """The same model with values for its parameters, or with another `start` or `letter`."""
        result = copy.copy(self)
        Model.__init__(result, self._family, {x.name: value for x, value in self._values.items()} | settings)
        return result

    @property
    def letters(self) -> tuple[str, ...]:
        """The alphabet, in the order of matrices and joint laws."""
        return tuple(self._family.letters)

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The symbols that have no value."""
        return tuple(self._request().rule.symbols)

    def _request(self, **arguments: Any) -> Request:
        return Request.of(self._family, self._values, **arguments)

    def derive(self, quantity: str, i: Index = None, **arguments: Any) -> Any:
        """Any quantity, by its command-line name."""
        result = lookup(quantity).evaluate(self._request(i=i, **arguments))
        return guarded(result) if isinstance(result, sp.Piecewise) else result

    def steps(self, quantity: str, i: Index = None, **arguments: Any) -> Derivation:
        """A derivation of the quantity, with the verdict of a check on each step."""
        from exactsub.steps.deriving import derive_steps

        return derive_steps(lookup(quantity), self._request(i=i, **arguments))

    def matrix(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> sp.Matrix:
        """The matrix into iteration i: entry (a, b) is P(X_i = a | X_{i-1} = b)."""
        return self.derive("matrix", i, letter=letter, digits=digits)

    def matrix_chain(self, i: Index, *, letter: Letter = None) -> sp.Matrix:
        """The law of X_i as the product of the matrices. `distribution` is the fast way."""
        request = self._request(i=i, letter=letter)
        return matrix_chain(request.rule, request.n)

    def distribution(
        self, i: Index, *, letter: Letter = None, digits: Digits = None, in_q: bool = False
    ) -> Distribution:
        """The law of X_i; with `in_q`, as polynomials in p and q with positive coefficients."""
        return self.derive("distribution", i, letter=letter, digits=digits, in_q=in_q)

    def probability(
        self,
        i: Index = None,
        x: Any = None,
        *,
        letter: Letter = None,
        digits: Digits = None,
        in_q: bool = False,
    ) -> sp.Expr:
        """P(X_i = x), without computing the entries above x."""
        return self.derive("probability", i, x=x, letter=letter, digits=digits, in_q=in_q)

    def extinction(
        self, i: Index = None, *, letter: Letter = None, digits: Digits = None, in_q: bool = False
    ) -> sp.Expr:
        """P(X_i = 0), or with i = oo its limit: the least fixed point, by a cited theorem."""
        return self.derive("extinction", i, letter=letter, digits=digits, in_q=in_q)

    def generating_function(self, i: Index, *, letter: Letter = None) -> sp.Expr:
        """E[s^X_i]."""
        return self.derive("generating-function", i, letter=letter)

    def modes(self, i: Index, *, letter: Letter = None) -> list[int]:
        """The local maxima of the law."""
        return self.derive("modes", i, letter=letter)

    def covariance(
        self, i: Index = None, *, letter: Letter = None, other: Letter = None, digits: Digits = None
    ) -> sp.Expr:
        """The covariance of the counts of `letter` and `other`."""
        return self.derive("covariance", i, letter=letter, other=other, digits=digits)

    def variance_maximum_series(self, m: int = 3, *, i: Index = None, digits: Digits = None) -> sp.Expr:
        """The asymptotic series of the variance maximum in 1/i, to order m."""
        return self.derive("variance-maximum-series", i, m=m, digits=digits)

    def frequencies(self, m: int = 1, *, digits: Digits = None) -> dict[str, sp.Expr]:
        """The limiting frequencies of the words of length m, by the cited Kesten-Stigum theorem."""
        return self.derive("frequencies", m=m, digits=digits)

    def word_count(self, i: Index) -> sp.Integer:
        """How many words are possible."""
        return self.derive("word-count", i)

    def primitive(self) -> bool:
        """Whether some power of the mean matrix is positive."""
        return self.derive("primitive")

    def mean(self, i: Index = None, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """E[X_i]."""
        return self.derive("mean", i, letter=letter, digits=digits)

    def zeros_mean(self, i: Index = None, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """The expected number of letters that are not the counted one."""
        return self.derive("zeros-mean", i, letter=letter, digits=digits)

    def ratio(self, i: Index = None, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """The mean over the zeros' mean. Its limit for the paper's rule is argued from p^i/(1 - p^i)."""
        return self.derive("ratio", i, letter=letter, digits=digits)

    def variance(self, i: Index = None, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """The variance, with the true value where the general form is 0/0."""
        return self.derive("variance", i, letter=letter, digits=digits)

    def variance_derivative(
        self, i: Index = None, *, letter: Letter = None, digits: Digits = None
    ) -> sp.Expr:
        """The variance's derivative in p."""
        return self.derive("variance-derivative", i, letter=letter, digits=digits)

    def dispersion(self, i: Index = None, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """Variance over mean."""
        return self.derive("dispersion", i, letter=letter, digits=digits)

    def runs(self, i: Index = None, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """The expected number of maximal runs of the counted letter."""
        return self.derive("runs", i, letter=letter, digits=digits)

    def moment(
        self, i: Index = None, m: int | None = None, *, letter: Letter = None, digits: Digits = None
    ) -> sp.Expr:
        """E[X_i^m]."""
        return self.derive("moment", i, m=m, letter=letter, digits=digits)

    def central_moment(
        self, i: Index = None, m: int | None = None, *, letter: Letter = None, digits: Digits = None
    ) -> sp.Expr:
        """E[(X_i - E[X_i])^m]."""
        return self.derive("central-moment", i, m=m, letter=letter, digits=digits)

    def cumulant(
        self, i: Index = None, m: int | None = None, *, letter: Letter = None, digits: Digits = None
    ) -> sp.Expr:
        """The cumulant of order m."""
        return self.derive("cumulant", i, m=m, letter=letter, digits=digits)

    def entropy(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """H_i: the expected entropy of the word's letter frequencies, in bits.

        For the paper's rule the limit is 0. That is argued, not computed: by concavity, H_i is at most the
        binary entropy of the mean frequency p^i.

        >>> Percolation(k=2).entropy(sp.oo)
        0
        """
        return self.derive("entropy", i, letter=letter, digits=digits)

    def entropy_increment(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """h_i = H_{i+1} - H_i. Its limit 0 is argued, from that of `entropy`."""
        return self.derive("entropy-increment", i, letter=letter, digits=digits)

    def variance_maximum(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> Approximation:
        """p_m, where the variance is greatest."""
        return self.derive("variance-maximum", i, letter=letter, digits=digits)

    def entropy_maximum(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> Approximation:
        """Where H_i is greatest."""
        return self.derive("entropy-maximum", i, letter=letter, digits=digits)

    def entropy_crossover(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> Approximation:
        """p_ch, where h_i changes sign."""
        return self.derive("entropy-crossover", i, letter=letter, digits=digits)

    def unit_dispersion(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> Approximation:
        """p_1, where the dispersion is 1."""
        return self.derive("unit-dispersion", i, letter=letter, digits=digits)

    def turning_point(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> Approximation:
        """p_r, where (variance, entropy) is farthest from the origin."""
        return self.derive("turning-point", i, letter=letter, digits=digits)

    def same_variance(
        self, i: Index, p: Any = None, *, letter: Letter = None, digits: Digits = None
    ) -> Approximation:
        """The other p with the same variance as this one, by default the model's."""
        return (self if p is None else self.subs(p=p)).derive(
            "same-variance", i, letter=letter, digits=digits
        )

    def same_entropy(
        self, i: Index, p: Any = None, *, letter: Letter = None, digits: Digits = None
    ) -> Approximation:
        """The other p with the same entropy as this one, by default the model's."""
        return (self if p is None else self.subs(p=p)).derive("same-entropy", i, letter=letter, digits=digits)

    def run_lengths(self, i: Index, *, letter: Letter = None, digits: Digits = None) -> list[sp.Expr]:
        """Entry n is the expected number of runs of exactly n letters."""
        return self.derive("run-lengths", i, letter=letter, digits=digits)

    def critical_probability(self, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """p_c, where the growth rate crosses 1: on one side the letter can survive, on the other it dies out.

        That is a cited theorem on branching processes. `surviving_side` says which side is which.

        >>> model = Substitution("a -> eps: p | aa: 1-p")
        >>> model.critical_probability(), model.surviving_side()
        (1/2, 'below')
        """
        return self.derive("critical-probability", letter=letter, digits=digits)

    def surviving_side(self, *, letter: Letter = None) -> str:
        """Whether the letter can survive "above" or "below" the critical probability."""
        with PRECISION_LOCK:
            return threshold(self._request(letter=letter).free_rule).survives.value

    def dimension(self, *, letter: Letter = None, digits: Digits = None) -> sp.Expr:
        """The Hausdorff dimension of the limit set, given survival.

        It is log(growth)/log(length) by the theorem for fractal percolation, which is cited, not checked.
        """
        return self.derive("dimension", letter=letter, digits=digits)

    def joint_distribution(self, i: Index, *, digits: Digits = None) -> dict[tuple[int, ...], sp.Expr]:
        """The law of the counts of all letters, in the order of `letters`."""
        return self.derive("joint-distribution", i, digits=digits)

    def words(self, i: Index, *, digits: Digits = None) -> dict[str, sp.Expr]:
        """The law of the whole word."""
        return self.derive("words", i, digits=digits)

    def word_entropy(self, i: Index, *, digits: Digits = None) -> sp.Expr:
        """The Shannon entropy of the law of the whole word, in bits. It is not the paper's entropy."""
        return self.derive("word-entropy", i, digits=digits)

    def mean_matrix(self, *, digits: Digits = None) -> sp.Matrix:
        """Entry (a, b) is the expected number of letters a in the image of b."""
        return self.derive("mean-matrix", digits=digits)

    def perron_eigenvalue(self, *, digits: Digits = None) -> sp.Expr:
        """The spectral radius of the mean matrix."""
        return self.derive("perron-eigenvalue", digits=digits)

    def sample(self, i: Index, count: int | None = None, *, seed: Any = None) -> Any:
        """One random word, or a list of `count` of them. The same seed gives the same words."""
        from exactsub.rules import samples

        request = self._request(i=i)
        words = samples.words(
            request.rule, request.n, 1 if count is None else whole_number(count, "count", 1), seed
        )
        return words[0] if count is None else words

    def sample_generations(self, i: Index, *, seed: Any = None) -> list[str]:
        """The words at iterations 0 to i of one run."""
        from exactsub.rules import samples

        request = self._request(i=i)
        return samples.generations(request.rule, request.n, seed)

    def sample_counts(
        self, i: Index, count: int = 1, *, seed: Any = None, letter: Letter = None
    ) -> np.ndarray:
        """Random values of X_i, drawn without building words."""
        from exactsub.rules import samples

        request = self._request(i=i, letter=letter)
        return samples.counts(request.rule, request.n, whole_number(count, "count", 1), seed)

    def sample_grid(self, i: Index, dimensions: int = 2, *, seed: Any = None) -> np.ndarray:
        """Percolation on a line, square or cube of side k^i, by Kronecker products."""
        from exactsub.rules import samples

        request = self._request(i=i)
        return samples.grid(request.rule, request.n, whole_number(dimensions, "dimensions", 1), seed)


class _ConstantLength(Model):
    __slots__ = ()

    @property
    def k(self) -> sp.Expr:
        return self._family["1"].draws

    @property
    def p(self) -> sp.Expr:
        return self._request().rule["1"].pieces[0][1]

    def __repr__(self) -> str:
        return f"{type(self).__name__}(k={text(self.k)}, p={text(self.p)})"


class Percolation(_ConstantLength):
    """The paper's rule: 0 becomes k zeros, and 1 becomes k digits that are each 1 with chance p.

    >>> from exactsub import i
    >>> Percolation(k=2, p="1/2").variance(i)
    i/2
    """

    __slots__ = ()

    def __init__(self, k: Any = symbols.k, p: Any = symbols.p) -> None:
        super().__init__(load_rule("percolation"), {"k": k, "p": p})


class Bernoulli(_ConstantLength):
    """The paper's baseline: both letters become k Bernoulli(p) digits. Use i = 1 for n = k digits.

    >>> Bernoulli().dispersion(1)
    1 - p
    """

    __slots__ = ()

    def __init__(self, k: Any = symbols.k, p: Any = symbols.p) -> None:
        super().__init__(load_rule("bernoulli"), {"k": k, "p": p})


class Substitution(Model):
    """Any rule: its text, a preset's name, a file, or a mapping. Keywords give its parameters values.

    >>> Substitution({"a": {"aa": "p", "bb": "1-p"}, "b": "aa"}).frequencies()["a"]
    1/(2 - p)
    """

    __slots__ = ()

    def __init__(
        self,
        rule: str | os.PathLike[str] | Mapping[Any, Any],
        start: Letter = None,
        letter: Letter = None,
        **parameters: Any,
    ) -> None:
        super().__init__(load_rule(rule), {"start": start, "letter": letter, **parameters})


# A model, anything that `Substitution` takes, or None for the paper's rule.
RuleOrModel: TypeAlias = Model | RuleSource | None


def as_model(rule: RuleOrModel) -> Model:
    """A model as it is, or the one that a rule describes; by default the paper's."""
    return rule if isinstance(rule, Model) else Percolation() if rule is None else Substitution(rule)


def request_of(model: Model, **arguments: Any) -> Request:
    """The model's rule and values, for the layers above this one."""
    return model._request(**arguments)


def rule_and_settings(model: Model) -> tuple[Rule, dict[str, Any]]:
    return model._family, {symbol.name: value for symbol, value in model._values.items()}
