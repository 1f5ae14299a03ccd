"""LaTeX that an author can paste unedited. It needs amsmath; tables need booktabs."""

import re
import unicodedata
from collections.abc import Sequence

import sympy as sp
from pylatexenc.latexencode import UnicodeToLatexEncoder

from exactsub.notation.binding_nodes import SeriesCoefficient
from exactsub.notation.root_nodes import LeastRoot, Resultant
from exactsub.notation.symbols import GREEK, Label, p
from exactsub.notation.writing.line_breaking import GAP, break_lines, width_of
from exactsub.notation.writing.printer import Printer, WrittenCase, WrittenFactor, led_by
from exactsub.notation.writing.terms import Term

LINE_WIDTH = 56  # in digits: it leaves room for a label and a number in the standard classes

# Parts of the line's width.
_CASE_SHARE = 0.75  # for a case's value; its condition takes the rest
_NUMERATOR_SHARE = 0.8  # a fraction cannot break, so a wider numerator follows it
_DENOMINATOR_SHARE = 0.9  # a wider one is written as a power -1
_ROOT_SHARE = 0.8  # a wider root is written as a power 1/2
_UNBROKEN_SHARE = 0.4  # \left( cannot span lines, so a wider bracket has a fixed size
_WIDEST_OVER_NUMBER = 14  # in digits: a wider product follows its fraction, as in (1/2) x
_MOST_PMATRIX_COLUMNS = 10  # amsmath's limit

_LOGARITHMS = (r"\ln", r"\log")
_REACHING = (r"\sum", r"\prod", r"\lim", "[")  # these take the rest of their product
_OPENINGS = ("(", r"\big", r"\left")
_NAMED_FUNCTIONS = (sp.Min, sp.Max, sp.CRootOf, sp.RootSum, sp.Lambda, LeastRoot, Resultant)
_TALL = re.compile(r"\\(frac|binom|sum|prod|lim|begin)")
_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge"}


class LatexPrinter(Printer):
    gap = GAP
    times = " "
    connectives = {sp.And: r" \text{ and } ", sp.Or: r" \text{ or } "}
    constants = {sp.pi: r"\pi", sp.E: "e", sp.oo: r"\infty", -sp.oo: r"-\infty", sp.nan: r"\text{undefined}"}

    def __init__(self, width: float = LINE_WIDTH) -> None:
        self.width = width

    def lines(self, value: sp.Basic | sp.MatrixBase, arrange: bool = True) -> list[str]:
        return break_lines(self.write(value, arrange), self.width)

    def quotient(self, size: sp.Rational, top: list[WrittenFactor], bottom: list[WrittenFactor]) -> str:
        above, trailing = _above_and_trailing(top, bottom)
        below = led_by(size.q, [factor.text for factor in bottom])
        if not below:
            return _juxtaposed(led_by(size.p, above + trailing) or ["1"])
        if not self._fits_above(above, over_number=not bottom):
            above, trailing = [], above + trailing
        above = led_by(size.p, above)
        if bottom and width_of(" ".join(below)) > _DENOMINATOR_SHARE * self.width:
            inverse = self.brackets(_bare(below)) + "^{-1}"
            return _juxtaposed([*above, inverse, *trailing])
        fraction = r"\frac" + _braced(_bare(above or ["1"])) + _braced(_bare(below))
        return _juxtaposed([fraction, *trailing])

    def _fits_above(self, factors: list[str], *, over_number: bool) -> bool:
        text = " ".join(factors)
        if over_number:
            return width_of(text) <= _WIDEST_OVER_NUMBER and "(" not in text
        return width_of(text) <= _NUMERATOR_SHARE * self.width

    def raised(self, base: str, exponent: sp.Expr) -> str:
        if isinstance(exponent, sp.Rational) and exponent.q > 1:
            return f"{base}^{{{exponent.p}/{exponent.q}}}"
        return f"{base}^{_script(self.expr(exponent))}"

    def to_whole_power(self, base: str, degree: int) -> str:
        return f"{base}^{_script(str(degree))}"

    def brackets(self, text: str) -> str:
        if not _TALL.search(re.sub(r"\^\{[^{}]*\}", "", text)):
            return rf"\bigl({text}\bigr)" if "(" in text else f"({text})"
        if width_of(text) > _UNBROKEN_SHARE * self.width and r"\begin" not in text:
            return rf"\biggl({text}\biggr)"
        return rf"\left({text.replace(GAP, '')}\right)"

    def needs_brackets_as_factor(self, base: sp.Expr) -> bool:
        return isinstance(base, sp.Piecewise) or super().needs_brackets_as_factor(base)

    def reaches_on(self, term: Term) -> bool:
        return any(isinstance(factor, sp.Limit | SeriesCoefficient) for factor in term.factors)

    def is_closed(self, base: sp.Expr) -> bool:
        return isinstance(base, sp.binomial | sp.Abs | sp.floor | sp.ceiling)

    def call(self, name: str, *arguments: str) -> str:
        head = "\\" + name.lower() if name in ("Min", "Max") else rf"\operatorname{{{escape(name)}}}"
        return head + self.brackets(", ".join(arguments))

    def decimal(self, text: str) -> str:
        figures, _, exponent = text.partition("e")
        return rf"{figures} \times 10^{{{exponent.removeprefix('+')}}}" if exponent else text

    def label(self, label: Label) -> str:
        return label.name

    def symbol(self, name: str) -> str:
        name = re.sub(rf"^([A-Za-z]|{'|'.join(GREEK)})([0-9]+)$", r"\1_\2", name)
        head, _, subscript = name.partition("_")
        is_letter = len(head) == 1 or head in GREEK
        if not (is_letter and re.fullmatch(r"[A-Za-z]+(_[A-Za-z0-9]+)?", name)):
            return rf"\text{{{escape(name)}}}"
        letter = "\\" + head if head in GREEK else head
        return f"{letter}_{_script(subscript)}" if subscript else letter

    def square_root(self, text: str) -> str:
        if width_of(text) < _ROOT_SHARE * self.width:
            return r"\sqrt" + _braced(text)
        return self.brackets(text) + "^{1/2}"

    def log(self, argument: sp.Expr, base: sp.Expr | None = None) -> str:
        head = r"\ln" if base is None else r"\log_" + _script(self.expr(base))
        bare = argument.is_Symbol or argument.is_Integer
        return f"{head} {self.expr(argument)}" if bare else head + self.brackets(self.expr(argument))

    def relation(self, left: str, operator: str, right: str) -> str:
        return f"{left} {_RELATIONS.get(operator, operator)} {right}"

    def over_range(self, name: str, body: sp.Expr, limits: Sequence[sp.Expr]) -> str:
        index, low, high = map(self.expr, limits)
        sign = r"\sum" if name == "Sum" else r"\prod"
        start = f"{index}={low}"
        return f"{sign}_{_braced(start)}^{_braced(high)} {self.operand(body)}"

    def operand(self, body: sp.Basic) -> str:
        text = self.expr(body)
        return self.brackets(text) if body.is_Add or text.startswith("-") else text

    def limit(self, body: str, variable: str, point: str, side: str) -> str:
        arrow = {"+": r"\downarrow", "-": r"\uparrow"}.get(side, r"\to")
        approach = f"{variable} {arrow} {point}"
        return rf"\lim_{_braced(approach)} {body}"

    def coefficient(self, body: str, variable: str, order: str) -> str:
        return rf"[{variable}^{_braced(order)}] \, {body}"

    def rounded(self, text: str, *, upwards: bool) -> str:
        name = "ceil" if upwards else "floor"
        return rf"\left\l{name} {text.replace(GAP, '')} \right\r{name}"

    def written_cases(self, piecewise: sp.Piecewise, arrange: bool) -> list[WrittenCase]:
        narrow = LatexPrinter(_CASE_SHARE * self.width)
        return Printer.written_cases(narrow, piecewise, arrange)

    def cases(self, cases: list[WrittenCase]) -> str:
        rows = []
        for value, condition in cases:
            lines = break_lines(value, _CASE_SHARE * self.width)
            label = r"\text{otherwise}" if condition == sp.true else r"\text{if } " + self.expr(condition)
            rows.append(rf"\displaystyle {aligned(lines)} & {label.replace(GAP, '')}")
        return "\\begin{cases}\n" + " \\\\[2ex]\n".join(rows) + "\n\\end{cases}"

    def matrix(self, matrix: sp.MatrixBase) -> str:
        rows = _binomial_entries(matrix)
        if not rows:
            rows = [[aligned(self.lines(entry)) for entry in row] for row in matrix.tolist()]
        body = " \\\\[0.5ex]\n".join(" & ".join(row) for row in rows)
        if matrix.cols <= _MOST_PMATRIX_COLUMNS:
            return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
        return f"\\left(\\begin{{array}}{{{'c' * matrix.cols}}}\n{body}\n\\end{{array}}\\right)"

    def function(self, expr: sp.Basic) -> str:
        if isinstance(expr, sp.binomial):
            return r"\binom" + "".join(_braced(self.expr(argument)) for argument in expr.args)
        if isinstance(expr, sp.exp):
            return self.raised("e", expr.args[0])
        if isinstance(expr, sp.Abs):
            return rf"\left|{self.expr(expr.args[0]).replace(GAP, '')}\right|"
        if isinstance(expr, sp.floor | sp.ceiling):
            return self.rounded(self.expr(expr.args[0]), upwards=isinstance(expr, sp.ceiling))
        if isinstance(expr, sp.factorial):
            text = self.expr(expr.args[0])
            return (text if expr.args[0].is_Symbol else self.brackets(text)) + "!"
        if expr.is_Function or isinstance(expr, _NAMED_FUNCTIONS):
            return super().function(expr)
        return sp.latex(expr)


def _braced(text: str) -> str:
    """No line can break inside braces."""
    return "{" + text.replace(GAP, "") + "}"


def _script(text: str) -> str:
    """As it stands after ^ or _."""
    return text if len(text) == 1 else _braced(text)


def _above_and_trailing(top: list[WrittenFactor], bottom: list[WrittenFactor]) -> tuple[list[str], list[str]]:
    """Logarithms and sums follow a fraction, unless one stands below its line too."""
    if any(factor.takes_argument for factor in bottom):
        return [factor.text for factor in top], []
    above = [factor.text for factor in top if not factor.takes_argument]
    trailing = [factor.text for factor in top if factor.takes_argument]
    return above, trailing


def _juxtaposed(factors: Sequence[str]) -> str:
    parts = []
    for n, factor in enumerate(factors):
        if n + 1 < len(factors) and factor.startswith(_REACHING):  # it would take in what follows
            factor = rf"\left({factor.replace(GAP, '')}\right)"
        if n > 0:
            parts.append(_separator(factors[n - 1], factor))
        parts.append(factor)
    return "".join(parts)


def _separator(left: str, right: str) -> str:
    """A dot where two factors would run together. A line may break there, or before a bracket."""
    extends_log = left.startswith(_LOGARITHMS) and not right.startswith(_LOGARITHMS)
    if right[0].isdigit() or right[0] == "[" or extends_log:
        return GAP + r" \cdot "
    if right.startswith(_OPENINGS) and not left.isdigit():
        return GAP + " "
    return " "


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
        entries = [_binomial_entry(n, a) for a in range(n + 1)]
        columns.append(entries + ["0"] * (matrix.rows - n - 1))
    return [list(row) for row in zip(*columns)]


def _binomial_entry(n: int, a: int) -> str:
    """The chance of a successes in n trials."""
    if n == 0:
        return "1"
    chance = p**a * (1 - p) ** (n - a)
    text = LatexPrinter().expr(chance).replace(GAP, "")
    if chance.is_Add:
        text = f"({text})"
    return rf"\binom{{{n}}}{{{a}}} {text}"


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
    encoded: str = _ENCODER.unicode_to_latex("".join(known))
    return encoded.replace("|", r"\textbar{}").replace("[", "{[}").replace("]", "{]}")


def table(
    header: Sequence[str], rows: Sequence[Sequence[str]], columns: str = "", *, long: bool = False
) -> str:
    """A booktabs table of cells that are LaTeX already. A `long` one may run over pages."""
    name = "longtable" if long else "tabular"
    row_end = r" \\\addlinespace" if long else r" \\"
    lines = [
        rf"\begin{{{name}}}{{{columns or 'l' * len(header)}}}",
        r"\toprule",
        " & ".join(header) + r" \\",
        r"\midrule\endhead" if long else r"\midrule",
        *(" & ".join(row) + row_end for row in rows),
        r"\bottomrule",
        rf"\end{{{name}}}",
    ]
    return "\n".join(lines)
