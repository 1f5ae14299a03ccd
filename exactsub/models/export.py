"""Any result as LaTeX, and named results as macros."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from exactsub.notation.cases import plain
from exactsub.notation.reading.reader import read
from exactsub.notation.writing.display import preview, shortened
from exactsub.notation.writing.latex import LINE_WIDTH, equation_rows, escape, formula, table
from exactsub.quantities.asymptotics import Fit
from exactsub.quantities.distribution import Distribution
from exactsub.steps.derivation import Derivation
from exactsub.support.errors import InvalidInput, quoted


def latex(value: Any, *, width: float = LINE_WIDTH) -> str:
    """LaTeX for math mode, broken into lines of about `width` digits. Fits and derivations are for text mode.

    >>> from exactsub import p
    >>> print(latex(2*p - 2*p**2))
    2 p (1 - p)
    """
    if isinstance(value, Derivation):
        return value.latex(width)
    if isinstance(value, Fit):
        return fit_table([value])
    if isinstance(value, Distribution):
        return labelled(
            [(f"P(X_{{{value.iterations}}} = {x})", entry) for x, entry in enumerate(value)], width
        )
    if isinstance(value, Mapping):
        return labelled([(key_latex(key), entry) for key, entry in value.items()], width, r"\mapsto")
    if isinstance(value, bool):
        return rf"\text{{{str(value).lower()}}}"
    if isinstance(value, str):
        return formula(read(value).value, width)
    if isinstance(value, Sequence):
        return latex(sp.Matrix([[_as_sympy(entry)] for entry in value]), width=width)
    return formula(_as_sympy(value), width)


class _Shown:
    def __init__(self, value: Any) -> None:
        self._value = value

    def __repr__(self) -> str:
        return f"<{type(self._value).__name__}, shown as mathematics in a notebook>"

    def _repr_latex_(self) -> str:
        value = self._value
        if isinstance(value, Distribution | Derivation):
            return value._repr_latex_()
        if isinstance(value, Mapping | list):
            items = list(value.items() if isinstance(value, Mapping) else enumerate(value))
            return preview(len(items), lambda n: (key_latex(items[n][0]), _as_sympy(items[n][1])), r"\mapsto")
        if isinstance(value, sp.MatrixBase) and max(value.shape) > 9:
            corner = latex(value[:5, :3])
            return rf"$${corner} \quad \text{{(a corner of {value.rows} by {value.cols} entries)}}$$"
        return f"$${shortened(_as_sympy(value), 8)}$$"


def show(value: Any) -> object:
    """In a notebook, the result as `latex` arranges it; a large one is shortened."""
    return _Shown(value)


def _as_sympy(value: Any) -> Any:
    try:
        return plain(sp.sympify(value, strict=True))
    except sp.SympifyError:
        kind = type(value).__name__
        raise InvalidInput(f"cannot write a {kind} as LaTeX; give a result or a sympy object") from None


def key_latex(key: Any) -> str:
    if isinstance(key, str):
        return rf"\texttt{{{escape(key)}}}" if key else r"\varepsilon"
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def labelled(rows: Sequence[tuple[str, Any]], width: float = LINE_WIDTH, relation: str = "=") -> str:
    lines = (equation_rows(label, value, width - 4).replace("&=", f"&{relation}", 1) for label, value in rows)
    return "\\begin{aligned}\n" + " \\\\\n".join(lines).replace(r" \notag", "") + "\n\\end{aligned}"


def fit_table(fits: Sequence[Fit]) -> str:
    rows = [[str(fit.k), *(f"${formula(x)}$" for x in (fit.alpha, fit.beta, fit.rss))] for fit in fits]
    return table(["$k$", r"$\alpha$", r"$\beta$", "RSS"], rows, "rlll")


def macros(results: Mapping[str, Any], *, width: float = LINE_WIDTH) -> str:
    r"""A file of \newcommand lines, for a manuscript to \input. Use each macro in math mode.

    >>> from exactsub import k, p
    >>> print(macros({"growth": k*p}))
    % Written by exactsub. These macros need amsmath.
    \newcommand{\growth}{k p}
    """
    lines = ["% Written by exactsub. These macros need amsmath."]
    for name, value in results.items():
        if not isinstance(name, str) or not re.fullmatch(r"\\?[A-Za-z]+", name):
            raise InvalidInput(f"{quoted(name)} cannot name a LaTeX macro; use letters only, such as Hthree")
        lines.append("\\newcommand{\\" + name.lstrip("\\") + "}{" + latex(value, width=width) + "}")
    return "\n".join(lines) + "\n"
