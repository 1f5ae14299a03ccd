"""The words and marks that formulas are made of, and the terminal of `formula.lark` that each is."""

from typing import Literal, NamedTuple

from exactsub.notation.symbols import GREEK

# The grammar leaves a terminal out of the parse tree if its name begins with an underscore.
Terminal = Literal[
    "NUMBER",
    "NAME",
    "CONSTANT",
    "FUNCTION",  # stands before its argument, as in \log p
    "CALL",  # stands before its arguments' bracket, as in log(p)
    "METHOD",  # .diff or .subs
    "BIG",  # the sign of a sum, a product or a limit
    "ONE",  # a TeX command with one argument
    "TWO",  # a TeX command with two
    "INFIX",  # \over or \choose
    "SIGN",
    "TIMES",  # also the sign of a division or a remainder
    "POWER",
    "UNDER",
    "BANG",
    "RELATION",
    "LOGIC",
    "_IF",
    "_ELSE",
    "AT",  # the bar that evaluates at a point
    "REPLACE",  # Mathematica's /.
    "DOTS",
    "DIRECTION",  # of a limit that is written as a call
    "INTEGERS",  # the set of them
    "OPEN",
    "ROUNDING",  # the bracket that opens a floor or a ceiling
    "_CLOSE",  # its meaning is the bracket that it closes
    "_COMMA",
    "BEGIN",  # of cases or a matrix
    "CELL",
    "ROW",
    "_END",
    "BAR",  # not in the grammar: its place decides which terminal it becomes
]
PARTIAL = "∂"
DOTS = r"\\[lc]?dots[a-z]?|\.\.\.|[…⋯]|···"  # as a regular expression


class Entry(NamedTuple):
    terminal: Terminal
    meaning: str  # the same for all spellings of one thing


def _table(terminal: Terminal, spellings: dict[str, str]) -> dict[str, Entry]:
    """`spellings` gives, for each meaning, the ways to write it, with spaces between them."""
    return {word: Entry(terminal, meaning) for meaning, words in spellings.items() for word in words.split()}


MARKS = (
    _table("SIGN", {"+": "+", "-": "- − – ‐ ‑"})
    | _table("TIMES", {"*": r"* · × ⋅ ∙ ∗ • \cdot \times \ast \cdotp", "/": r"/ ÷ ∕ ⁄ \div"})
    | _table("TIMES", {"mod": r"\bmod"})
    | _table("POWER", {"^": "^ ** ˆ"})
    | _table("UNDER", {"_": "_"})
    | _table("BANG", {"!": "!"})
    | _table("_COMMA", {",": ","})
    | _table("LOGIC", {"and": r"&& ∧ \land \wedge", "or": r"|| ∨ \lor \vee"})
    | _table("RELATION", {"==": "= ==", "!=": r"!= ≠ \ne \neq", "<": r"< \lt", ">": r"> \gt"})
    | _table("RELATION", {"<=": r"<= ≤ ⩽ \le \leq \leqslant", ">=": r">= ≥ ⩾ \ge \geq \geqslant"})
    | _table("RELATION", {"->": r"→ ⟶ \to \rightarrow \longrightarrow", "in": r"∈ \in"})
    | _table("RELATION", {"->+": r"↓ ↘ \downarrow \searrow", "->-": r"↑ ↗ \uparrow \nearrow"})
    | _table("ROUNDING", {"floor": r"⌊ \lfloor", "ceiling": r"⌈ \lceil"})
    | _table("_CLOSE", {"floor": r"⌋ \rfloor", "ceiling": r"⌉ \rceil"})
    | _table("OPEN", {"(": "(", "[": r"[ \lbrack", "{": "{", r"\{": r"\{ \lbrace", "|": r"\lvert"})
    | _table("_CLOSE", {"(": ")", "[": r"] \rbrack", "{": "}", r"\{": r"\} \rbrace", "|": r"\rvert"})
    | _table("NAME", {PARTIAL: r"∂ \partial"})
    | _table("BAR", {"|": r"| \vert"})
    | _table("CONSTANT", {"pi": r"π \pi \[Pi]", "oo": r"∞ \infty \[Infinity]"})
    | _table("BIG", {"Sum": r"∑ Σ \sum", "Product": r"∏ \prod", "Limit": r"\lim"})
    | _table("FUNCTION", {"gamma": r"Γ \Gamma"})
    | _table("FUNCTION", {"sqrt": "√"} | {name: "\\" + name for name in ("log", "ln", "exp", "min", "max")})
    | _table(
        "TWO", {"frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac", "binomial": r"\binom \dbinom \tbinom"}
    )
    | _table("ONE", {"sqrt": r"\sqrt"})
    | _table("INFIX", {"frac": r"\over", "binomial": r"\choose"})
    | _table("NAME", {name: rf"\{name} \var{name} \[{name.title()}]" for name in GREEK})
    | {letter: Entry("NAME", name) for letter, name in zip("αβγδεζηθικλμνξρστφχψω", GREEK)}
)

_FUNCTION_SPELLINGS = {
    "log": "log",
    "ln": "ln",
    "log2": "log2 Log2",
    "log10": "log10 Log10",
    "Log": "Log",
    "exp": "exp Exp",
    "sqrt": "sqrt Sqrt",
    "cbrt": "cbrt CubeRoot",
    "abs": "abs Abs",
    "pow": "pow Pow Power",
    "min": "min Min",
    "max": "max Max",
    "binomial": "binomial Binomial binom comb",
    "factorial": "factorial Factorial",
    "floor": "floor Floor",
    "ceiling": "ceiling ceil Ceiling",
    "Mod": "Mod",
    "gamma": "Gamma",
    "harmonic": "harmonic HarmonicNumber",
    "catalan": "catalan CatalanNumber",
    "rf": "RisingFactorial Pochhammer",
    "ff": "FallingFactorial FactorialPower",
    "Limit": "Limit limit",
    "Sum": "Sum summation",
    "Product": "Product",
    "Lambda": "Lambda Function",
    "Derivative": "Derivative diff",
}
_FUNCTIONS_WITH_ONE_SPELLING = (
    "Rational Integer Piecewise Matrix Eq Ne And Or root CRootOf Root RootSum "
    "LeastRoot Subscript Subs real_root Lt Le Gt Ge Coefficient SeriesCoefficient DiscreteLimit"
).split()
# Each spelling of a function, and the name that it is read under.
FUNCTIONS = {word: name for name, words in _FUNCTION_SPELLINGS.items() for word in words.split()}
FUNCTIONS |= {name: name for name in _FUNCTIONS_WITH_ONE_SPELLING}
# These are functions only before a bracket. Elsewhere they are a letter, or a product of two.
FUNCTIONS_OR_LETTERS = {name: name for name in ("gamma", "rf", "ff")}
INTEGRALS = frozenset(
    r"\int \iint \iiint \oint \intop ∫ ∬ ∭ ∮ Integral integrate Integrate NIntegrate".split()
)

ROOT_FUNCTIONS = ("LeastRoot", "CRootOf", "Root", "RootSum")

IF_WORDS = ("if", "for", "when")
OTHERWISE_WORDS = ("otherwise", "else", "elsewhere")
WORDS = (
    _table(
        "CONSTANT", {"oo": "oo Infinity inf", "pi": "Pi", "true": "True otherwise", "nan": "Indeterminate"}
    )
    | _table("LOGIC", {"and": "and", "or": "or"})
    | _table("BIG", {"Limit": "lim"})
    | _table("TIMES", {"mod": "mod"})
    | _table("_IF", {"if": " ".join(IF_WORDS)})
    | _table("_ELSE", {"else": "else"})
    | _table("NAME", {name: name for name in GREEK})
)

# Letters that multiply when they stand side by side, or before a bracket.
VARIABLES = frozenset("ijkmnpqsx")
# Letters that usually count: they vary in a subscript, and do not depend on another letter.
COUNTERS = frozenset("ijkn")
# Letters that usually name functions, even with an exponent.
FUNCTION_LETTERS = frozenset("fghFGH") | {"phi", "psi"}
# Words that are not to be taken for products, though their letters may all be variables.
UNSUPPORTED = frozenset("sin sinh min max inf sum sign im".split())

SPACES = {
    "~",
    "\\ ",
    "\\\n",
    *r"\, \; \: \> \quad \qquad \enspace \thinspace \medspace \thickspace".split(),
}
# Commands that change only how a formula looks.
LAYOUT = set(
    r"\! \displaystyle \textstyle \scriptstyle \nonumber \notag \limits \nolimits \allowbreak \rm \it "
    r"\small \footnotesize \scriptsize \tiny \normalsize \boxed \relax \strut \mathstrut".split()
)
SIZES = {r"\left", r"\right", r"\middle"} | {
    rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
LINE_ENVIRONMENTS = set(
    "equation align aligned split multline gather gathered eqnarray displaymath math".split()
)
GRID_ENVIRONMENTS = {"cases": "cases", "dcases": "cases"} | dict.fromkeys(
    ("matrix", "pmatrix", "bmatrix", "smallmatrix", "array"), "matrix"
)

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱʲᵏᵐⁿᵖˢˣ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵢⱼₖₘₙₚₛₓ"
