"""Entropies of the letter frequencies and of the word."""

from typing import overload

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.request import Iteration
from exactsub.models.methods.base import RuleWithValues
from exactsub.notation.numbers import Approximation
from exactsub.support.keywords import methods_check_keywords


@methods_check_keywords
class EntropyMethods(RuleWithValues):
    __slots__ = ()

    @overload
    def entropy(self, i: Iteration, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def entropy(self, i: Iteration, *, letter: str | None = None, digits: int | None = None) -> sp.Expr: ...
    def entropy(self, i: Iteration, *, letter: str | None = None, digits: int | None = None) -> sp.Expr:
        """H_i, the expected entropy of the word's letter frequencies in bits: the paper's equation 71.

        For the paper's rule the limit is 0: by concavity, H_i is at most the binary entropy of the mean
        frequency p^i. `steps` checks that proof.

        `i` is the iteration: a whole number, or `sympy.oo` for the limit. `letter` is the letter to count.
        `digits` asks for that many certified digits, which reach far greater i than the exact form.

        >>> import exactsub as es
        >>> es.Percolation(k=2).entropy(1)
        -2*p**2 + 2*p
        >>> es.Percolation(k=2, p=0.99).entropy(50, digits=6)
        0.956831
        """
        return self._evaluate(registry.ENTROPY, i=i, letter=letter, digits=digits)

    @overload
    def entropy_increment(self, i: Iteration, *, letter: str | None = None, digits: int) -> Approximation: ...
    @overload
    def entropy_increment(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr: ...
    def entropy_increment(
        self, i: Iteration, *, letter: str | None = None, digits: int | None = None
    ) -> sp.Expr:
        """h_i = H_(i+1) - H_i, the paper's equation 80.

        Its limit 0 follows from that of `entropy`.

        `i` is the iteration: a whole number, or `sympy.oo` for the limit. `letter` is the letter to count.
        `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").entropy_increment(1, digits=4)
        0.02298
        """
        return self._evaluate(registry.ENTROPY_INCREMENT, i=i, letter=letter, digits=digits)

    @overload
    def word_entropy(self, i: Iteration, *, digits: int) -> Approximation: ...
    @overload
    def word_entropy(self, i: Iteration, *, digits: int | None = None) -> sp.Expr: ...
    def word_entropy(self, i: Iteration, *, digits: int | None = None) -> sp.Expr:
        """The Shannon entropy of the law of the whole word, in bits. It is not the paper's entropy.

        `i` is the iteration, a whole number. `digits` asks for that many certified digits.

        >>> import exactsub as es
        >>> es.Percolation(k=2, p="1/2").word_entropy(2)
        -5*log(5)/(4*log(2)) + 6
        """
        return self._evaluate(registry.WORD_ENTROPY, i=i, digits=digits)
