"""The project's symbols, and the labels that stand for values."""

import re

import sympy as sp

i, k, p, q, s, phi = sp.symbols("i k p q s phi")

# The least value of each name that stands for a whole number.
INTEGER_NAMES = {"i": 1, "k": 2, "n": 1, "j": 0, "m": 0, "x": 0}
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega"
).split()


def is_whole_symbol(expr: sp.Basic) -> bool:
    """Whether it is a name, such as i or k, that stands for a whole number."""
    return isinstance(expr, sp.Symbol) and expr.name in INTEGER_NAMES


class Label(sp.Symbol):
    """A name in LaTeX, such as E(X_i), that stands for a value. Only the package makes these."""

    def plain(self) -> str:
        """The name without its markup: X_{i+1} becomes X_(i+1)."""
        text = re.sub(r"\\(operatorname|mathbf|tilde)|\\,", "", self.name).replace(r"\times ", "x")
        text = re.sub(r"([_^])\{([^{}]*[-+][^{}]*)\}", r"\1(\2)", text)
        return re.sub(r"[\\{}]", "", text)
