"""Coefficients of Laurent series, from the normal form near 0."""

from exactsub.prover.coefficients.coefficient import coefficient_of

__all__ = ["coefficient_of"]
