"""The project's symbols, and the labels that stand for values."""

import re

import sympy as sp

i, k, p, q, s, phi = sp.symbols("i k p q s phi")

# The least value of each name that stands for a whole number.
INTEGER_NAMES = {"i": 1, "k": 2, "n": 1, "j": 0, "m": 0, "x": 0}
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega"
).split()


class Label(sp.Symbol):
    """A name in LaTeX, such as E(X_i), that stands for a value. Only the package makes these."""

    def plain(self) -> str:
        text = re.sub(r"\\(operatorname|mathbf|tilde)|\\,", "", self.name).replace(r"\times ", "x")
        text = re.sub(r"([_^])\{([^{}]*[-+][^{}]*)\}", r"\1(\2)", text)
        return re.sub(r"[\\{}]", "", text)
