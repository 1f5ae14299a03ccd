"""LaTeX that an author can paste unedited. It needs amsmath; tables need booktabs."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import sympy as sp
from pylatexenc.latexencode import UnicodeToLatexEncoder

from exactsub.kernels.integers import integer_text
from exactsub.notation.cases import plain
from exactsub.notation.symbols import GREEK, Label, p
from exactsub.notation.writing.line_breaking import GAP, break_lines, width_of
from exactsub.notation.writing.printer import Printer

LINE_WIDTH = 56  # in digits: it leaves room for a label and a number in the standard classes
_TALL = re.compile(r"\\(frac|binom|sum|prod|begin)")
_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge"}


class LatexPrinter(Printer):
    gap = GAP
    connectives = {sp.And: r" \text{ and } ", sp.Or: r" \text{ or } "}
    constants = {sp.pi: r"\pi", sp.E: "e", sp.oo: r"\infty", -sp.oo: r"-\infty", sp.nan: r"\text{undefined}"}

    def __init__(self, width: float = LINE_WIDTH) -> None:
        self.width = width

    def lines(self, value: sp.Basic | sp.MatrixBase, arrange: bool = True) -> list[str]:
        return break_lines(self.write(value, arrange), self.width)

    def quotient(self, number: sp.Expr, top: list[tuple[Any, str]], bottom: list[tuple[Any, str]]) -> str:
        numerator, denominator = integer_text(number.p), integer_text(number.q)
        outside = [
            _takes_argument(kind) and not any(_takes_argument(x) for x, _ in bottom) for kind, _ in top
        ]
        trailing = [text for (_, text), out in zip(top, outside) if out]
        above = [text for (_, text), out in zip(top, outside) if not out]
        below = [denominator] * (number.q != 1) + [text for _, text in bottom]
        if not below:
            return _juxtaposed([numerator] * (number.p != 1 or not top) + above + trailing)
        wide = width_of(" ".join(above)) > (0.8 * self.width if bottom else 14)
        if wide or not bottom and any("(" in text for text in above):
            above, trailing = [], above + trailing
        if width_of(" ".join(below)) > 0.9 * self.width and bottom:
            inverse = self.brackets(_bare(below)) + "^{-1}"
            return _juxtaposed([numerator] * (number.p != 1) + above + [inverse] + trailing)
        above = [numerator] * (number.p != 1 or not above) + above
        return _juxtaposed([rf"\frac{_group(_bare(above))}{_group(_bare(below))}", *trailing])

    def raised(self, base: str, exponent: sp.Expr, operator: str = "^") -> str:
        text = (
            f"{exponent.p}/{exponent.q}" if exponent.is_Rational and exponent.q > 1 else self.expr(exponent)
        )
        return base + operator + (text if len(text) == 1 else _group(text))

    def brackets(self, text: str) -> str:
        if not _TALL.search(re.sub(r"\^\{[^{}]*\}", "", text)):
            return rf"\bigl({text}\bigr)" if "(" in text else f"({text})"
        if width_of(text) > 0.4 * self.width and r"\begin" not in text:
            return rf"\biggl({text}\biggr)"
        return rf"\left({text.replace(GAP, '')}\right)"

    def needs_brackets_as_factor(self, base: sp.Expr) -> bool:
        return isinstance(base, sp.Piecewise) or super().needs_brackets_as_factor(base)

    def is_closed(self, base: sp.Expr) -> bool:
        return isinstance(base, sp.binomial | sp.Abs)

    def call(self, name: str, *arguments: str) -> str:
        head = "\\" + name.lower() if name in ("Min", "Max") else rf"\operatorname{{{escape(name)}}}"
        return head + self.brackets(", ".join(arguments))

    def decimal(self, text: str) -> str:
        return r"{} \times 10^{{{}}}".format(*text.replace("e+", "e").split("e")) if "e" in text else text

    def label(self, label: Label) -> str:
        return label.name

    def symbol(self, name: str) -> str:
        name = re.sub(r"^([A-Za-z])([0-9]+)$", r"\1_\2", name)
        head, _, subscript = name.partition("_")
        if not re.fullmatch(r"[A-Za-z]+(_[A-Za-z0-9]+)?", name) or len(head) > 1 and head not in GREEK:
            return rf"\text{{{escape(name)}}}"
        head = "\\" + head if head in GREEK else head
        return head + ("_" + (subscript if len(subscript) == 1 else _group(subscript)) if subscript else "")

    def square_root(self, text: str) -> str:
        return (
            rf"\sqrt{_group(text)}" if width_of(text) < 0.8 * self.width else self.brackets(text) + "^{1/2}"
        )

    def log(self, argument: sp.Expr, base: sp.Expr | None = None) -> str:
        below = "" if base is None else self.expr(base)
        head = r"\ln" if base is None else r"\log_" + (below if len(below) == 1 else _group(below))
        bare = argument.is_Symbol or argument.is_Integer
        return f"{head} {self.expr(argument)}" if bare else head + self.brackets(self.expr(argument))

    def relation(self, left: str, operator: str, right: str) -> str:
        return f"{left} {_RELATIONS.get(operator, operator)} {right}"

    def big(self, name: str, body: sp.Expr, *limits: sp.Expr) -> str:
        index, low, high = map(self.expr, limits)
        text = self.expr(body)
        text = self.brackets(text) if body.is_Add or text.startswith("-") else text
        return rf"\{'sum' if name == 'Sum' else 'prod'}_{_group(f'{index}={low}')}^{_group(high)} {text}"

    def cases(self, cases: list[tuple[str, Any]]) -> str:
        labels = [r"\text{otherwise}" if c == sp.true else r"\text{if } " + self.expr(c) for _, c in cases]
        rows = [
            rf"\displaystyle {aligned(break_lines(value, 0.75 * self.width))} & {label.replace(GAP, '')}"
            for (value, _), label in zip(cases, labels)
        ]
        return "\\begin{cases}\n" + " \\\\[2ex]\n".join(rows) + "\n\\end{cases}"

    def write(self, value: sp.Basic | sp.MatrixBase, arrange: bool = True) -> str:
        if isinstance(value, sp.Piecewise):  # the conditions take a part of the line
            narrow = LatexPrinter(0.75 * self.width)
            return self.cases([(narrow.write(v, arrange), condition) for v, condition in plain(value).args])
        return super().write(value, arrange)

    def matrix(self, matrix: sp.MatrixBase) -> str:
        rows = _binomial_entries(matrix) or [
            [aligned(self.lines(entry)) for entry in row] for row in matrix.tolist()
        ]
        body = " \\\\[0.5ex]\n".join(" & ".join(row) for row in rows)
        if matrix.cols <= 10:  # amsmath's limit
            return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
        return f"\\left(\\begin{{array}}{{{'c' * matrix.cols}}}\n{body}\n\\end{{array}}\\right)"

    def function(self, expr: Any) -> str:
        if isinstance(expr, sp.binomial):
            return r"\binom" + "".join(_group(self.expr(argument)) for argument in expr.args)
        if isinstance(expr, sp.exp):
            return self.raised("e", expr.args[0])
        if isinstance(expr, sp.Abs):
            return rf"\left|{self.expr(expr.args[0]).replace(GAP, '')}\right|"
        if isinstance(expr, sp.factorial):
            text = self.expr(expr.args[0])
            return (text if expr.args[0].is_Symbol else self.brackets(text)) + "!"
        known = expr.is_Function or isinstance(expr, sp.Min | sp.Max | sp.CRootOf | sp.RootSum | sp.Lambda)
        return super().function(expr) if known or expr.func.__name__ == "LeastRoot" else sp.latex(expr)


def _takes_argument(kind: Any) -> bool:
    return isinstance(kind, sp.log | sp.Sum | sp.Product)


def _group(text: str) -> str:
    return "{" + text.replace(GAP, "") + "}"


def _juxtaposed(factors: Sequence[str]) -> str:
    parts = []
    for n, factor in enumerate(factors):
        if (
            any(factor.startswith(big) for big in (r"\sum", r"\prod"))
            and len(factors) > 1
            and n + 1 < len(factors)
        ):
            factor = rf"\left({factor.replace(GAP, '')}\right)"
        after_log = (
            n and factors[n - 1].startswith((r"\ln", r"\log")) and not factor.startswith((r"\ln", r"\log"))
        )
        dot = n and (factor[0].isdigit() or after_log)
        breakable = n and (
            factor.startswith(("(", r"\big", r"\left")) and not factors[n - 1].isdigit() or dot
        )
        parts.append(GAP * bool(breakable) + " " * bool(n) + r"\cdot " * bool(dot) + factor)
    return "".join(parts)


def _bare(factors: Sequence[str]) -> str:
    """A lone bracketed sum needs no brackets above or below the line."""
    match = re.fullmatch(r"(?:\\left|\\bigg?l)?\((.*?)(?:\\right|\\bigg?r)?\)", factors[0], re.DOTALL)
    return match[1] if match and len(factors) == 1 else _juxtaposed(factors)


def _binomial_entries(matrix: sp.MatrixBase) -> list[list[str]] | None:
    """If every column is a binomial law in p, its entries with their binomials."""
    columns = []
    for column in matrix.T.tolist():
        n = max((a for a, entry in enumerate(column) if entry != 0), default=0)
        if column[: n + 1] != [sp.binomial(n, a) * p**a * (1 - p) ** (n - a) for a in range(n + 1)]:
            return None
        printer = LatexPrinter()
        texts = [printer.expr(p**a * (1 - p) ** (n - a)).replace(GAP, "") for a in range(n + 1)]
        if n == 1:
            texts[0] = f"({texts[0]})"
        entries = [rf"\binom{{{n}}}{{{a}}} {text}" for a, text in enumerate(texts)] if n else ["1"]
        columns.append(entries + ["0"] * (matrix.rows - n - 1))
    return [list(row) for row in zip(*columns)]


def aligned(lines: Sequence[str]) -> str:
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}\n&" + " \\\\\n&\\quad {}".join(lines) + "\n\\end{aligned}"


def formula(value: sp.Basic | sp.MatrixBase, width: float = LINE_WIDTH, arrange: bool = True) -> str:
    return aligned(LatexPrinter(width).lines(value, arrange))


def equation_rows(
    label: str, value: sp.Basic | sp.MatrixBase, width: float = LINE_WIDTH, arrange: bool = True
) -> str:
    """`label &= value`, as rows for an align environment, which can break across pages."""
    lines = LatexPrinter(width).lines(value, arrange)
    return f"{label} &= " + " \\notag \\\\\n&\\quad {}".join(lines)


_ENCODER = UnicodeToLatexEncoder(unknown_char_warning=False)
_PLAIN_FONTS = re.compile("[ -~αβγδεζηθικλμνξπρστυφχψω]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030c\u0327]")


def escape(text: str) -> str:
    """Text that stays text, and that LaTeX's default fonts can set."""
    known = (
        c if _PLAIN_FONTS.fullmatch(unicodedata.normalize("NFD", c)) else f"(U+{ord(c):04X})"
        for c in " ".join(text.split())
    )
    encoded = _ENCODER.unicode_to_latex("".join(known))
    return encoded.replace("|", r"\textbar{}").replace("[", "{[}").replace("]", "{]}")


def table(header: Sequence[str], rows: Sequence[Sequence[str]], columns: str = "", long: bool = False) -> str:
    """A booktabs table of cells that are LaTeX already."""
    name = "longtable" if long else "tabular"
    lines = [rf"\begin{{{name}}}{{{columns or 'l' * len(header)}}}", r"\toprule"]
    lines += [" & ".join(header) + r" \\", r"\midrule" + r"\endhead" * long]
    lines += [" & ".join(row) + r" \\" + r"\addlinespace" * long for row in rows]
    return "\n".join([*lines, r"\bottomrule", rf"\end{{{name}}}"])
