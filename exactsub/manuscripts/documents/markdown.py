"""Write Markdown as the LaTeX that it stands for, so that one reader serves both."""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from exactsub.manuscripts.documents.markdown_mathematics import PLACEHOLDER, as_latex, set_aside
from exactsub.manuscripts.documents.parts import Origin
from exactsub.manuscripts.documents.traced_text import TracedText, joined, placed

_STRUCTURE = {
    "heading_open": r"\section*{",
    "heading_close": "}",
    "bullet_list_open": r"\begin{itemize}",
    "bullet_list_close": r"\end{itemize}",
    "ordered_list_open": r"\begin{enumerate}",
    "ordered_list_close": r"\end{enumerate}",
    "blockquote_open": r"\begin{quote}",
    "blockquote_close": r"\end{quote}",
    "list_item_open": r"\item{}",
    **dict.fromkeys(("paragraph_close", "th_close", "td_close", "hr", "fence", "code_block"), "\n\\par "),
    **dict.fromkeys(("softbreak", "hardbreak"), "\n"),
    "code_inline": " ",
}
_CODE = ("fence", "code_block", "front_matter")
# An amount, and then words up to a dollar that closes nothing.
_PRICE = re.compile(r"\$ ?\d[\d.,]*[kKmM]?(?=[\s/)*-])[^$\\]*[A-Za-z]{2}[^$\\]*(?:[\s(]\$|\$ \d)")
_IN_PROSE = re.compile(
    r"(?P<kept>\\(?:begin|end)\{(?!document)[A-Za-z]+\*?\})"
    r"|(?P<reference>\\(?:eq|c|C|auto)?ref\{[^{}]*\}|\\?@ref\([^()]*\)|@eq-[\w-]+)"
    r"|(?P<escaped>[$%&{}])|</?[A-Za-z][A-Za-z0-9]*(?:\s+[\w-]+=[^<>]*)?\s*/?>|\\"
)


def latex_of(markdown: TracedText) -> tuple[TracedText, list[str]]:
    """With warnings about what was left out."""
    parser = _parser()
    code = [token.map for token in parser.parse(markdown.text) if token.type in _CODE and token.map]
    masked, fragments, warnings = set_aside(markdown, code)
    writer = _Writer(masked, fragments)
    for token in parser.parse(masked.text):
        writer.write(token)
    return joined(writer.pieces, markdown.origin(0)), warnings + writer.warnings


def _parser() -> MarkdownIt:
    """HTML is taken as text, since mathematics between its tags is typeset too."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(front_matter_plugin).use(dollarmath_plugin, allow_digits=False).disable("math_block")
    parser.inline.ruler.before("math_inline", "price", _price)
    return parser


def _price(state: StateInline, silent: bool) -> bool:
    if not _PRICE.match(state.src, state.pos):
        return False
    if not silent:
        state.pending += "$"
    state.pos += 1
    return True


class _Writer:
    def __init__(self, masked: TracedText, fragments: list[TracedText]) -> None:
        self.pieces: list[TracedText] = []
        self.warnings: list[str] = []
        self._masked = masked
        self._fragments = fragments
        self._line_starts = [0, *(end.end() for end in re.finditer("\n", masked.text)), len(masked.text)]
        self._position = 0  # in the masked text: no later token starts before it

    def write(self, token: Token) -> None:
        if token.map:
            self._position = max(self._position, self._line_starts[token.map[0]])
        origin = self._masked.origin(self._position)
        if token.type == "fence" and token.map and token.info.strip() in ("math", "{math}"):
            self._position = self._line_starts[token.map[0] + 1]
            self.pieces.append(as_latex(self._located(token.content), is_display=True))
            return
        if token.type == "code_block" and re.match(r"\s*(?:\$\$|\\\[|\\begin\{)", token.content):
            self.warnings.append(f"{origin}: this display is indented as code, so it was not read")
        if token.type == "math_inline":
            self._position = self._masked.text.find("$" + token.content.split("\n")[0], self._position) + 1
            self.pieces.append(as_latex(self._restored(self._located(token.content)), is_display=False))
        elif token.type == "text":
            self._text(token.content, origin)
        elif token.type in _STRUCTURE:
            self.pieces.append(placed(_STRUCTURE[token.type], origin))
        for child in token.children or ():
            self.write(child)

    def _located(self, content: str) -> TracedText:
        """The parser gives no positions within a block, and strips the marks of quotes and lists."""
        lines: list[TracedText] = []
        for line in content.split("\n"):
            start = max(self._masked.text.find(line.strip(), self._position), self._position)
            lines.append(placed(("\n" if lines else "") + line, self._masked.origin(start)))
            self._position = start + len(line.strip())
        return joined(lines, self._masked.origin(self._position))

    def _restored(self, mathematics: TracedText) -> TracedText:
        """With what was set aside from inside it, such as a matrix on a line of its own."""
        pieces = []
        start = 0
        for placeholder in PLACEHOLDER.finditer(mathematics.text):
            pieces += [mathematics.cut(start, placeholder.start()), self._fragments[int(placeholder[1])]]
            start = placeholder.end()
        return joined([*pieces, mathematics.cut(start)], mathematics.origin(0))

    def _text(self, text: str, origin: Origin) -> None:
        for n, piece in enumerate(PLACEHOLDER.split(text)):
            prose = placed(_IN_PROSE.sub(_as_prose, piece), origin)
            self.pieces.append(self._fragments[int(piece)] if n % 2 else prose)


def _as_prose(mark: re.Match[str]) -> str:
    if mark["kept"]:
        return mark[0]
    return r"\ref{}" if mark["reference"] else f"\\{mark[0]}" if mark["escaped"] else " "
