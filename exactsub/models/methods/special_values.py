"""Values of p at which a curve peaks, turns or crosses."""

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.request import Iteration
from exactsub.models.methods.base import RuleWithValues
from exactsub.notation.numbers import Approximation
from exactsub.notation.reading.arguments import Number
from exactsub.support.keywords import methods_check_keywords


@methods_check_keywords
class SpecialValueMethods(RuleWithValues):
    __slots__ = ()

    def variance_maximum(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """p_m, the p at which the variance of X_i is greatest.

        `i` is the iteration, a whole number. `letter` is the letter to count. `digits` is the number of
        certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).variance_maximum(10, digits=6)
        0.947086
        """
        return self._evaluate(registry.VARIANCE_MAXIMUM, i=i, letter=letter, digits=digits)

    def variance_maximum_series(
        self, m: int = 3, *, i: Iteration = None, digits: int | None = None
    ) -> sp.Expr:
        """The asymptotic series of p_m in 1/i, for the paper's rule. Its coefficients are exact.

        `m` is the last order that is kept. `i` is the iteration, and stays symbolic if left out. `digits`
        rounds the truncated series, which is not the maximum itself.

        >>> import exactsub as es
        >>> es.Percolation(k=2).variance_maximum_series(2)
        1 - 1/(2*i) - 1/(4*i**2)
        """
        return self._evaluate(registry.VARIANCE_MAXIMUM_SERIES, m=m, i=i, digits=digits)

    def entropy_maximum(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """p_H, the p at which the entropy H_i is greatest.

        That it is the only one is proved where that is affordable, as for k = 2 and i up to 10. Beyond that
        it rests on a scan. Its `note` says which.

        `i` is the iteration, a whole number. `letter` is the letter to count. `digits` is the number of
        certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).entropy_maximum(3, digits=6)
        0.787739
        """
        return self._evaluate(registry.ENTROPY_MAXIMUM, i=i, letter=letter, digits=digits)

    def entropy_crossover(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """p_ch, the p at which h_i = H_(i+1) - H_i changes sign.

        That it is the only one is proved where that is affordable, as for k = 2 and i up to 10. Beyond that
        it rests on a scan. Its `note` says which.

        `i` is the iteration, a whole number. `letter` is the letter to count. `digits` is the number of
        certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).entropy_crossover(2, digits=6)
        0.666519
        """
        return self._evaluate(registry.ENTROPY_CROSSOVER, i=i, letter=letter, digits=digits)

    def unit_dispersion(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """p_1, the p at which the variance equals the mean.

        If a rule has several, it is the largest.

        `i` is the iteration, a whole number. `letter` is the letter to count. `digits` is the number of
        certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).unit_dispersion(3, digits=6)
        0.809017
        """
        return self._evaluate(registry.UNIT_DISPERSION, i=i, letter=letter, digits=digits)

    def turning_point(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """p_r, the p at which the point (variance, entropy) is farthest from the origin.

        That it is the only one rests on a scan, as its `note` says.

        `i` is the iteration, a whole number. `letter` is the letter to count. `digits` is the number of
        certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).turning_point(3, digits=6)
        0.811089
        """
        return self._evaluate(registry.TURNING_POINT, i=i, letter=letter, digits=digits)

    def same_variance(
        self, i: Iteration, p: Number | None = None, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """The p on the other side of the peak that has the same variance.

        `i` is the iteration, a whole number. `p` is the value to match, by default the model's. `letter` is
        the letter to count. `digits` is the number of certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).same_variance(1, p=0.3, digits=4)
        0.7000
        """
        model = self if p is None else self.subs(p=p)
        return model._evaluate(registry.SAME_VARIANCE, i=i, letter=letter, digits=digits)

    def same_entropy(
        self, i: Iteration, p: Number | None = None, *, letter: str | None = None, digits: int | None = None
    ) -> Approximation:
        """The p on the other side of the peak that has the same entropy.

        That it is the only one is proved where that is affordable, as for k = 2 and i up to 10. Beyond that
        it rests on a scan. Its `note` says which.

        `i` is the iteration, a whole number. `p` is the value to match, by default the model's. `letter` is
        the letter to count. `digits` is the number of certified digits, 15 by default.

        >>> import exactsub as es
        >>> es.Percolation(k=2).same_entropy(3, p=0.5, digits=4)
        0.9505
        """
        model = self if p is None else self.subs(p=p)
        return model._evaluate(registry.SAME_ENTROPY, i=i, letter=letter, digits=digits)
