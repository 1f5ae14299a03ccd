r"""A file as TeX takes it in: no comments but ours, no verbatim text, and \par for a blank line."""

import re

from exactsub.manuscripts.documents import environments
from exactsub.manuscripts.documents.comments import COMMENT
from exactsub.manuscripts.documents.traced_text import TracedText, joined, placed

_OWN_VERBATIM = re.compile(r"\\(?:lstnewenvironment|DefineVerbatimEnvironment|excludecomment)\s*\{(\w+)\}")
_MARK = re.compile(
    r"\\begin\s*\{(?P<environment>[A-Za-z]+\*?)\}"
    r"|(?P<code>\\(?:verb\*?|lstinline(?:\[[^\]\n]*\])?|mintinline\{\w+\})(?P<bar>[^a-zA-Z\s{@])[^\n]*?(?P=bar)"
    r"|\\(?:url|href|lstinline(?:\[[^\]\n]*\])?|mintinline\{\w+\})\{[^{}#\n]*(?:#[^\d{}\n][^{}\n]*)?\})"
    r"|\\[^\n]"  # so that \% starts no comment
    r"|(?P<comment>%[^\n]*(?:\n(?![^\S\n]*\n)[^\S\n]*)?)"
    r"|(?P<blank>\n\s*\n)"
    r"|(?P<odd_space>[\u00a0\u2009\u202f\u3000])|(?P<invisible>[\u200b\u2060\u00ad])"
)


def visible(file: TracedText, verbatim: set[str]) -> TracedText:
    """`verbatim` has the author's own environments of that kind, and gains those that this file declares."""
    text = file.text
    verbatim.update(_OWN_VERBATIM.findall(text))
    pieces = []
    kept = position = 0
    while mark := _MARK.search(text, position):
        position = mark.end()
        if mark["comment"] and (ours := COMMENT.match(text, mark.start())):
            position = ours.end()
            continue
        if name := mark["environment"]:
            is_hidden = name.rstrip("*") in environments.VERBATIM or name in verbatim
            if not is_hidden or (end := text.find(rf"\end{{{name}}}", position)) < 0:
                continue
            position = end + len(rf"\end{{{name}}}")
        elif mark.lastgroup is None:
            continue
        stand_in = "\n\\par " if mark["blank"] else " " if mark["odd_space"] else ""
        pieces += [file.cut(kept, mark.start()), placed(stand_in, file.origin(mark.start()))]
        kept = position
    ending = placed("\n", file.origin(len(text)))
    return joined([*pieces, file.cut(kept), ending], file.origin(0))
