"""What LaTeX's commands leave of themselves in running text."""

import re

from exactsub.manuscripts.documents.overlays import SPECIFICATION
from exactsub.manuscripts.documents.tex_arguments import after_arguments, optional_argument

HEADINGS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph")
_REFERENCES = dict.fromkeys("ref eqref cref Cref autoref pageref vref nameref labelcref".split(), 1) | {
    "crefrange": 2,
    "Crefrange": 2,
}
# How many of their arguments are not prose.
_SETTINGS = {
    **dict.fromkeys(
        """label index cite citep citet citealp citeauthor parencite textcite autocite nocite bibitem
        includegraphics vspace hspace color textcolor colorbox url href hypertarget hyperlink bibliography
        bibliographystyle pagestyle thispagestyle pagenumbering usepackage usetikzlibrary tikzset pgfplotsset
        theoremstyle parbox raisebox scalebox rotatebox cline cmidrule rowcolor cellcolor captionsetup
        lstinputlisting phantom hphantom vphantom markright hypersetup lstset newcounter""".split(),
        1,
    ),
    **dict.fromkeys(
        "setlength addtolength multicolumn multirow resizebox rule fontsize fcolorbox markboth".split(), 2
    ),
    **dict.fromkeys(("addcontentsline", "definecolor"), 3),
}
_WORDS = {
    **{character: character for character in "%&#_${}"},
    **dict.fromkeys(("ldots", "dots", "textellipsis"), "..."),
    **dict.fromkeys((*" \n\t,;:", "quad", "qquad", "newline", "footnote", "caption", "hfill", "space"), " "),
    **{name: name for name in ("LaTeX", "TeX", "ss", "ae", "oe", "o", "l", "i")},
}
_STAR_AND_OVERLAY = re.compile(rf"\*?(?:{SPECIFICATION})?")


def after_modifiers(text: str, position: int) -> int:
    """The position after a star and an overlay specification, where they stand at `position`."""
    modifiers = _STAR_AND_OVERLAY.match(text, position)
    return modifiers.end() if modifiers else position


def words_of(command: str, text: str, position: int) -> tuple[str, int]:
    """What a command whose name ends at `position` stands for, and where the prose goes on."""
    if command.isalpha():
        position = after_modifiers(text, position)
    if command in _REFERENCES:
        end = after_arguments(text, position, _REFERENCES[command])
        return r"\ref " if text[end : end + 1].isalpha() else r"\ref", end
    if command == "hyperref":
        return "", optional_argument(text, position)[1]
    return _WORDS.get(command, ""), after_arguments(text, position, _SETTINGS.get(command, 0))
