"""The project's symbols, and the labels that stand for values."""

import itertools
import re
from collections.abc import Iterable, Sequence

import sympy as sp

i = sp.Symbol("i")
k = sp.Symbol("k")
p = sp.Symbol("p")
q = sp.Symbol("q")
s = sp.Symbol("s")

# The least value of each name that stands for a whole number.
INTEGER_NAMES = {"i": 1, "k": 2, "n": 1, "j": 0, "m": 0, "x": 0}
GENERATING_NAMES = ("s", "z", "w", "t")  # for the variable of a generating function, best first
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega"
).split()


def is_whole_symbol(expr: sp.Basic) -> bool:
    """Whether it is a name, such as i or k, that stands for a whole number."""
    return isinstance(expr, sp.Symbol) and expr.name in INTEGER_NAMES


def unused_symbol(names: Sequence[str], taken: Iterable[sp.Basic]) -> sp.Symbol:
    """A symbol with the first of the names that no taken symbol has; failing that, with a numbered one."""
    taken_names = set(map(str, taken))
    numbered = (f"{names[0]}{number}" for number in itertools.count(1))
    return sp.Symbol(next(name for name in itertools.chain(names, numbered) if name not in taken_names))


class Label(sp.Symbol):
    """A name in LaTeX, such as E(X_i), that stands for a value. Only the package makes these."""

    def plain(self) -> str:
        """The name without its markup: X_{i+1} becomes X_(i+1)."""
        text = re.sub(r"\\(operatorname|mathbf|tilde)|\\,", "", self.name).replace(r"\times ", "x")
        text = re.sub(r"([_^])\{([^{}]*[-+][^{}]*)\}", r"\1(\2)", text)
        return re.sub(r"[\\{}]", "", text)
