"""Words, their runs, and how they grow."""

from typing import overload

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.request import Iteration
from exactsub.models.methods.base import RuleWithValues
from exactsub.notation.numbers import Approximation
from exactsub.support.keywords import methods_check_keywords


@methods_check_keywords
class WordMethods(RuleWithValues):
    __slots__ = ()

    def words(self, i: Iteration, *, digits: int | None = None) -> dict[str, sp.Expr]:
        """The law of the whole word: each possible word, with its probability.

        `i` is the iteration, a whole number. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Substitution("random-fibonacci").words(1)
        {'ab': p, 'ba': 1 - p}
        """
        return self._evaluate(registry.WORDS, i=i, digits=digits)

    def word_count(self, i: Iteration) -> sp.Expr:
        """How many words are possible, where no symbolic probability is zero.

        `i` is the iteration, a whole number.

        >>> import exactsub as es
        >>> [es.Substitution("random-fibonacci").word_count(i) for i in range(5)]
        [1, 2, 3, 8, 30]
        """
        return self._evaluate(registry.WORD_COUNT, i=i)

    def frequencies(self, m: int = 1, *, digits: int | None = None) -> dict[str, sp.Expr]:
        """The limiting frequencies of short words given survival, by the cited Kesten-Stigum theorem.

        `m` is the length of the words. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Substitution("thue-morse").frequencies(2)
        {'00': 1/6, '01': 1/3, '10': 1/3, '11': 1/6}
        """
        return self._evaluate(registry.FREQUENCIES, m=m, digits=digits)

    @overload
    def runs(self, i: int, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def runs(
        self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def runs(self, i: Iteration = None, *, letter: str | None = None, digits: int | None = None) -> sp.Expr:
        """The expected number of maximal runs of the counted letter.

        `i` is the iteration: a number, `sympy.oo` for the limit, or symbolic if left out. `letter` is the
        letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2).runs(1)
        p*(2 - p)
        """
        return self._evaluate(registry.RUNS, i=i, letter=letter, digits=digits)

    def run_lengths(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> list[sp.Expr]:
        """A list whose entry n is the expected number of runs of exactly n letters. Entry 0 is 0.

        `i` is the iteration, a whole number. `letter` is the letter to count. `digits` asks for that many
        certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").run_lengths(1)
        [0, 1/2, 1/4]
        """
        return self._evaluate(registry.RUN_LENGTHS, i=i, letter=letter, digits=digits)

    @overload
    def dimension(self, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def dimension(self, *, letter: str | None = None, digits: int | None = None) -> sp.Expr: ...
    def dimension(self, *, letter: str | None = None, digits: int | None = None) -> sp.Expr:
        """The Hausdorff dimension of the limit set, given survival.

        It is log(growth)/log(length) by the theorem for fractal percolation, which is cited, not checked.

        `letter` is the letter to count. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Substitution("cantor").dimension()
        log(2)/log(3)
        """
        return self._evaluate(registry.DIMENSION, letter=letter, digits=digits)

    def mean_matrix(self, *, digits: int | None = None) -> sp.Matrix:
        """The matrix whose entry (a, b) is the expected number of letters a in the image of b.

        Rows and columns stand in the order of `letters`.

        `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation().mean_matrix().tolist()
        [[k*p, 0], [k*(1 - p), k]]
        """
        return self._evaluate(registry.MEAN_MATRIX, digits=digits)

    def primitive(self) -> bool:
        """Whether some power of the mean matrix is positive, where no symbolic probability is zero.

        >>> import exactsub as es
        >>> es.Substitution("random-fibonacci").primitive(), es.Percolation().primitive()
        (True, False)
        """
        return self._evaluate(registry.PRIMITIVE)

    @overload
    def perron_eigenvalue(self, *, digits: int) -> Approximation: ...
    @overload
    def perron_eigenvalue(self, *, digits: int | None = None) -> sp.Expr: ...
    def perron_eigenvalue(self, *, digits: int | None = None) -> sp.Expr:
        """The spectral radius of the mean matrix.

        `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Substitution("random-fibonacci").perron_eigenvalue()
        1/2 + sqrt(5)/2
        """
        return self._evaluate(registry.PERRON_EIGENVALUE, digits=digits)
