"""Turn a product of poles into a sum, so that no Cauchy product is needed for them."""

from collections.abc import Sequence
from dataclasses import replace

from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.coefficients.standard_series import Binomial, Factor, Term
from exactsub.prover.obstacles import Undecidable

_MAX_DEGREE = 40  # of the denominator


def partial_fractions(algebra: Algebra, factors: Sequence[Factor]) -> list[Term]:
    """They add up to the product. Each has at most one pole in the lowest power of s that has any."""
    poles = [factor for factor in factors if isinstance(factor, Binomial) and factor.pole_order]
    step = min((pole.step for pole in poles), default=1)
    poles = [pole for pole in poles if pole.step == step]
    others = tuple(factor for factor in factors if not any(factor is pole for pole in poles))
    if len(poles) <= 1:
        return [Term(weight=algebra.one, shift=algebra.zero, factors=tuple(factors))]
    if sum(pole.pole_order for pole in poles) > _MAX_DEGREE:
        raise Undecidable("a denominator is of too high a degree for partial fractions")
    poles = _merged(algebra, poles)
    return [
        Term(weight=weight, shift=algebra.zero, factors=(*others, replace(pole, exponent=pole.exponent + n)))
        for pole in poles
        for n, weight in enumerate(_weights(algebra, pole, [other for other in poles if other is not pole]))
    ]


def _merged(algebra: Algebra, poles: Sequence[Binomial]) -> list[Binomial]:
    """Their rates differ throughout the region."""
    distinct: list[Binomial] = []
    for pole in poles:
        for place, other in enumerate(distinct):
            if algebra.sign(pole.rate - other.rate) == 0:
                distinct[place] = replace(other, exponent=other.exponent + pole.exponent)
                break
        else:
            distinct.append(pole)
    return distinct


def _weights(algebra: Algebra, pole: Binomial, others: Sequence[Binomial]) -> list[Value]:
    """The first coefficients of the product of the others, in powers of the pole's base w = 1 + a u.

    Another base, 1 + b u, is ((a - b) + b w) / a.
    """
    series = [algebra.one] + [algebra.zero] * (pole.pole_order - 1)
    for other in others:
        gap = pole.rate - other.rate
        for _ in range(other.pole_order):
            previous = algebra.zero
            for n, coefficient in enumerate(series):
                previous = series[n] = algebra.reduced(
                    (pole.rate * coefficient - other.rate * previous) / gap
                )
    return series
