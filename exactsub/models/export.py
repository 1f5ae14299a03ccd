"""Any result as LaTeX, and named results as macros."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from exactsub.notation.latex import LINE_WIDTH, equation_rows, escape, formula, table
from exactsub.notation.reader import read
from exactsub.proof.steps import Derivation
from exactsub.quantities.asymptotics import Fit
from exactsub.quantities.distribution import Distribution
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
        return latex(sp.Matrix([[sp.sympify(entry, strict=True)] for entry in value]), width=width)
    try:
        return formula(sp.sympify(value, strict=True), width)
    except (sp.SympifyError, AttributeError):
        raise InvalidInput(
            f"cannot write a {type(value).__name__} as LaTeX; give a result or a sympy object"
        ) from None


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
