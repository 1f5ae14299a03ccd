"""The commands and words that manuscripts use, beyond those of arithmetic."""

from exactsub.notation.symbols import GREEK


def _table(spellings: dict[str, str]) -> dict[str, str]:
    """`spellings` gives, for each meaning, the ways to write it, with spaces between them."""
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


EQUALS = "=="
DEFINES = ":="
DEFINED_BY = "=:"
EQUIVALENT = "==="
ABOUT = "~"
TENDS_TO = "->"
MEMBER = "in"
OTHER = "other"
INEQUALITIES = ("<", "<=", ">", ">=", "!=")
EQUALITIES = (EQUALS, DEFINES, DEFINED_BY, EQUIVALENT)
COMPARISONS = (EQUALS, *INEQUALITIES)
RELATIONS = _table(
    {
        EQUALS: "=",
        DEFINES: r":= ≔ \coloneqq \coloneq \triangleq \defeq \eqdef \doteq",
        DEFINED_BY: r"=: \eqqcolon",
        EQUIVALENT: r"\equiv ≡",
        ABOUT: r"\approx ≈ \simeq \thickapprox \approxeq \cong",
        "<": r"< \lt",
        "<=": r"<= ≤ ⩽ \le \leq \leqslant \leqq",
        ">": r"> \gt",
        ">=": r">= ≥ ⩾ \ge \geq \geqslant \geqq",
        "!=": r"≠ \ne \neq \not=",
        TENDS_TO: r"→ \to \rightarrow \longrightarrow",
        MEMBER: r"\in ∈",
        OTHER: r"\sim \propto \ll \gg \asymp \lesssim \gtrsim \subset \subseteq \supset \supseteq \subsetneq "
        r"\notin \ni \mapsto \longmapsto \leftarrow \leftrightarrow \uparrow \downarrow \nearrow \searrow "
        r"\perp \prec \succ \preceq \succeq \nleq \ngeq \nless \ngtr \not \hookrightarrow \vdash \models "
        r"\xrightarrow \rightsquigarrow \Leftarrow \impliedby \ncong \nsim \gets",
    }
)
IMPLICATIONS = frozenset(
    r"\implies \Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow "
    r"\therefore ⇒ ⟹ ⇔ ⟺".split()
)
QUANTIFIERS = frozenset([r"\forall", r"\exists", r"\because", "∀", "∃"])
SIGNS = frozenset(["+", "-", "−", r"\pm", r"\mp"])
OPERATORS = SIGNS | frozenset(r"* / \times \cdot \div \cup \cap \circ \otimes \oplus × ·".split())
COMMA = frozenset(",")
BARS = frozenset(["|", r"\mid", r"\vert"])
CONJUNCTIONS = frozenset([",", r"\cap", r"\wedge", r"\land", "∩"])
DISJUNCTIONS = frozenset([r"\cup", r"\vee", r"\lor", "∪"])

OPENINGS = _table({"(": "(", "[": r"[ \lbrack", r"\{": r"\{ \lbrace", "floor": r"\lfloor ⌊"})
OPENINGS |= _table({"ceiling": r"\lceil ⌈", "angle": r"\langle ⟨"})
CLOSINGS = _table({"(": ")", "[": r"] \rbrack", r"\{": r"\} \rbrace", "floor": r"\rfloor ⌋"})
CLOSINGS |= _table({"ceiling": r"\rceil ⌉", "angle": r"\rangle ⟩"})

BOLD = "bold"
UPRIGHT = "upright"
FONTS = _table(
    {
        BOLD: r"\mathbf \boldsymbol \bm \pmb \vec \bf \textbf \mathbfit \overrightarrow \underline",
        UPRIGHT: r"\mathrm \mathsf \mathit \mathtt \operatorname \rm \sf",
        "blackboard": r"\mathbb \Bbb \mathds \mathbbm",
        "script": r"\mathcal \mathscr \cal",
        "fraktur": r"\mathfrak",
    }
)
ACCENTS = frozenset(r"\bar \overline \hat \widehat \tilde \widetilde \dot \ddot \check \breve".split())
WORD_COMMANDS = frozenset(
    r"\text \textrm \textnormal \textit \textup \textsf \texttt \textsc \emph \mbox \hbox "
    r"\intertext \shortintertext".split()
)
# How many arguments each takes.
COMMANDS = dict.fromkeys(
    r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac \binom \dbinom \tbinom "
    r"\stackrel \overset \underset".split(),
    2,
) | dict.fromkeys([r"\sqrt", r"\underbrace", r"\overbrace", r"\substack", *FONTS, *ACCENTS], 1)

LETTERS = {rf"\{name}": name for name in GREEK} | dict(zip("αβγδεζηθικλμνξρστφχψω", GREEK))
VARIANTS = {rf"\var{name}": name for name in ("epsilon", "theta", "rho", "sigma", "phi", "kappa")}
# The reader of formulas does not take these for variables.
FURTHER_LETTERS = frozenset("Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ell hbar upsilon pi".split())
LETTERS |= VARIANTS | {rf"\{name}": name for name in FURTHER_LETTERS} | {"π": "pi"}

EXPECTATION, VARIANCE, COVARIANCE, PROBABILITY = "E", "Var", "Cov", "P"
RANDOM_OPERATORS = _table(
    {
        EXPECTATION: "E",
        VARIANCE: "V Var VAR var",
        COVARIANCE: "Cov COV cov",
        PROBABILITY: "P Pr Prob prob",
    }
)
ARITHMETIC_FUNCTIONS = frozenset("log ln exp min max lim".split())
OTHER_FUNCTIONS = frozenset(
    "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan det dim deg gcd arg ker".split()
)
EXTREMES = frozenset("min max sup inf limsup liminf".split())
INTEGRALS = frozenset([r"\int", "∫"])
BIG_SIGNS = frozenset([r"\sum", r"\prod", "∑", "∏"])
SMALL_WORDS = frozenset(
    "a an and or if as at by in is of on so to for all any but iff the let then else thus with when where "
    "hence since while mod otherwise elsewhere".split()
)
