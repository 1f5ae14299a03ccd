"""A formula's value at one point, in rationals and balls: the second opinion on every verdict.

It imports neither the prover nor sympy, so it cannot repeat their mistakes.
"""
