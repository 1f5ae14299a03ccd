"""Moments of the count, in closed form.

With `digits`, the result at a whole i is an `Approximation`. A limit can be infinite, and so can `ratio`.
"""

from typing import overload

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.request import Iteration
from exactsub.models.methods.base import RuleWithValues
from exactsub.notation.numbers import Approximation
from exactsub.support.keywords import methods_check_keywords


@methods_check_keywords
class MomentMethods(RuleWithValues):
    __slots__ = ()

    @overload
    def mean(self, i: int, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def mean(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def mean(self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None) -> sp.Expr:
        """E[X_i], the paper's equation 38.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation().mean()
        (k*p)**i
        """
        return self._evaluate(registry.MEAN, i=i, letter=letter, digits=digits)

    @overload
    def zeros_mean(self, i: int, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def zeros_mean(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def zeros_mean(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr:
        """The expected number of letters other than the counted one, the paper's equation 39.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2).zeros_mean(2)
        4*(1 - p)*(p + 1)
        """
        return self._evaluate(registry.ZEROS_MEAN, i=i, letter=letter, digits=digits)

    def ratio(self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None) -> sp.Expr:
        """`mean` over `zeros_mean`, the paper's equation 40.

        It is infinite where there are no other letters. Its limit is given for the paper's rule only.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").ratio(3)
        1/7
        """
        return self._evaluate(registry.RATIO, i=i, letter=letter, digits=digits)

    @overload
    def moment(
        self, i: int, m: int | None = None, *, letter: str | None = None, digits: int
    ) -> Approximation: ...
    @overload
    def moment(
        self,
        i: Iteration = None,
        m: int | None = None,
        *,
        letter: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr: ...
    def moment(
        self,
        i: Iteration = None,
        m: int | None = None,
        *,
        letter: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr:
        """The raw moment E[X_i^m].

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `m` is the order,
        which must be given. `letter` is the letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").moment(m=2)
        i/2 + 1
        """
        return self._evaluate(registry.MOMENT, i=i, m=m, letter=letter, digits=digits)

    @overload
    def central_moment(
        self, i: int, m: int | None = None, *, letter: str | None = None, digits: int
    ) -> Approximation: ...
    @overload
    def central_moment(
        self,
        i: Iteration = None,
        m: int | None = None,
        *,
        letter: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr: ...
    def central_moment(
        self,
        i: Iteration = None,
        m: int | None = None,
        *,
        letter: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr:
        """The central moment E[(X_i - E[X_i])^m].

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `m` is the order,
        which must be given. `letter` is the letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es, sympy as sp
        >>> sp.factor(es.Percolation(k=2).central_moment(1, 3))
        2*p*(p - 1)*(2*p - 1)
        """
        return self._evaluate(registry.CENTRAL_MOMENT, i=i, m=m, letter=letter, digits=digits)

    @overload
    def cumulant(
        self, i: int, m: int | None = None, *, letter: str | None = None, digits: int
    ) -> Approximation: ...
    @overload
    def cumulant(
        self,
        i: Iteration = None,
        m: int | None = None,
        *,
        letter: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr: ...
    def cumulant(
        self,
        i: Iteration = None,
        m: int | None = None,
        *,
        letter: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr:
        """The cumulant of order m: the m-th derivative of log E[exp(t X_i)] at t = 0.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `m` is the order,
        which must be given. `letter` is the letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> model = es.Percolation(k=2, p="1/2")
        >>> model.cumulant(m=2) == model.variance()
        True
        """
        return self._evaluate(registry.CUMULANT, i=i, m=m, letter=letter, digits=digits)

    @overload
    def variance(self, i: int, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def variance(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def variance(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr:
        """The variance of X_i, the paper's equation 57.

        The general form is 0/0 at kp = 1, so the result carries that case.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").variance()
        i/2
        """
        return self._evaluate(registry.VARIANCE, i=i, letter=letter, digits=digits)

    @overload
    def variance_derivative(self, i: int, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def variance_derivative(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def variance_derivative(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr:
        """The variance's derivative in p, at the model's p if it has one.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2).variance_derivative(1)
        2 - 4*p
        """
        return self._evaluate(registry.VARIANCE_DERIVATIVE, i=i, letter=letter, digits=digits)

    @overload
    def covariance(
        self, i: int, *, letter: str | None = None, other: str | None = None, digits: int
    ) -> Approximation: ...
    @overload
    def covariance(
        self,
        i: Iteration = None,
        *,
        letter: str | None = None,
        other: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr: ...
    def covariance(
        self,
        i: Iteration = None,
        *,
        letter: str | None = None,
        other: str | None = None,
        digits: int | None = None,
    ) -> sp.Expr:
        """The covariance of two letters' counts.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` and
        `other` are the letters; with an alphabet of two, `other` can be left out. `digits` asks for that many
        certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").covariance(3)
        -3/2
        """
        return self._evaluate(registry.COVARIANCE, i=i, letter=letter, other=other, digits=digits)

    @overload
    def dispersion(self, i: int, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def dispersion(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def dispersion(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr:
        """The variance over the mean, the paper's equation 58.

        It is 1 for a Poisson law. For the paper's rule at p = 0 it is the limit.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Bernoulli().dispersion(1)
        1 - p
        """
        return self._evaluate(registry.DISPERSION, i=i, letter=letter, digits=digits)
