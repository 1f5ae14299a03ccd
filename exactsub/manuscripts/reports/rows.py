"""Cut an equation's source into rows and cells, in the LaTeX that the typesetter understands."""

import re
from collections.abc import Callable

from exactsub.manuscripts.documents.tex_arguments import argument

_COMMENT = re.compile(r"(\\.)|%[^\n]*", re.DOTALL)
_STRUCTURE = re.compile(
    r"(?P<open>\\begin\b|\{)|(?P<close>\\end\b|\})|(?P<cell_end>&)|(?P<row_end>\\\\)|\\.", re.DOTALL
)
_WHOLLY_ALIGNED = re.compile(
    r"\s*\\begin\{split\}((?:(?!\\end\{split\}).)*)\\end\{split\}([\s.,;]*)", re.DOTALL
)
_DOLLARS = re.compile(r"(?<!\\)\$|\\[()]")
_END_OF_NAME = r"(?![A-Za-z])"
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_RESPELLINGS = [
    (r"\\\\\*?(?:\[[^\]]{0,12}(?:pt|ex|em|mm|cm|in)\])?", r"\\\\"),
    (
        r"\\(?:nonumber|notag|qedhere|allowbreak|displaybreak|IEEE(?:no|yes)number|hfill|xspace)(?![A-Za-z])",
        " ",
    ),
    (r"\\(?:ensuremath|protect|lefteqn|shove(?:left|right)|math(?:[clr]lap)|nolimits)(?![A-Za-z])", " "),
    (r"\\(begin|end)\s*\{(?:aligned|gathered|multlined|split)\}(?:\[[tbc]\])?", r"\\\1{split}"),
    (r"\\begin\s*\{alignedat\}\s*\{\d+\}", r"\\begin{split}"),
    (r"\\end\s*\{alignedat\}", r"\\end{split}"),
    (r"\\(begin|end)\s*\{d?cases\*?\}", r"\\\1{cases}"),
    (r"\\(?:mathds|mathbbm)(?![A-Za-z])", r"\\mathbb"),
    # The typesetter would give a power of these too many parts.
    (rf"\\[dt]?binom{_END_OF_NAME}\s*(?:{_GROUP}\s*|\w\s*){{2}}(?=[\^_])", r"{\g<0>}"),
    (r"\\begin\s*\{[pbBvV]matrix\}", r"{\g<0>"),
    (r"\\end\s*\{[pbBvV]matrix\}", r"\g<0>}"),
    (r"\\coloneqq(?![A-Za-z])", ":="),
    (r"\\hdots(?![A-Za-z])", r"\\dots"),
    (r"\\vline(?![A-Za-z])", "|"),
    (r"\\prescript\s*(\{[^{}]*\})\s*(\{[^{}]*\})", r"{}^\1_\2"),
]


def rows_of(latex: str) -> list[list[str]]:
    """The cells of each row that is not empty."""
    latex = _COMMENT.sub(lambda match: match[1] or "", latex)
    for pattern, spelling in _RESPELLINGS:
        latex = re.sub(pattern, spelling, latex)
    latex = _rewrite(latex, r"label|tag\*?|vspace\*?", lambda _: " ")
    latex = _rewrite(latex, r"(?:short)?intertext", lambda words: rf"\\ & \text{{{words}}} \\")
    latex = _rewrite(latex, r"text(?:rm|normal|up|it|bf|sf|tt)?|[mh]box|emph", _words)
    if whole := _WHOLLY_ALIGNED.fullmatch(latex):
        latex = whole[1] + whole[2]
    return [row for row in _split(latex) if any(row)]


def _rewrite(latex: str, names: str, replacement: Callable[[str], str]) -> str:
    """Replace each command with one of these `names`, together with its argument."""
    command = re.compile(rf"\\(?:{names}){_END_OF_NAME}")
    pieces, position = [], 0
    while match := command.search(latex, position):
        content, end = argument(latex, match.end())
        pieces += [latex[position : match.start()], match[0] if content is None else replacement(content)]
        position = end
    return "".join(pieces) + latex[position:]


def _words(content: str) -> str:
    """The typesetter knows neither mathematics nor braces within words."""
    pieces = []
    for number, piece in enumerate(_DOLLARS.split(content)):
        if number % 2:
            pieces.append(piece)
        elif words := re.sub(r"\\(?:text[a-z]{2}|emph|bf|it|rm|em)\b|\\(?=[ %&_#$])|\\?[{}]", "", piece):
            pieces.append(r"\text{" + re.sub(r"[~\s]+", " ", words) + "}")
    return "{" + " ".join(pieces) + "}"


def _split(latex: str) -> list[list[str]]:
    rows: list[list[str]] = [[]]
    depth = start = 0
    for match in _STRUCTURE.finditer(latex):
        if match["open"] or match["close"]:
            depth += 1 if match["open"] else -1
        elif depth == 0 and (match["cell_end"] or match["row_end"]):
            rows[-1].append(_trimmed(latex[start : match.start()]))
            start = match.end()
            if match["row_end"]:
                rows.append([])
    rows[-1].append(_trimmed(latex[start:]))
    return rows


def _trimmed(cell: str) -> str:
    """A backslash at the end was a space."""
    return cell.strip().removesuffix("\\")
