"""Set aside the LaTeX in Markdown before that is parsed, as Jupyter does.

Otherwise a line of a display that starts with + or - would begin a list, and a bar would end a table's cell.
"""

import re

from exactsub.manuscripts.documents import environments
from exactsub.manuscripts.documents.expansion.visible_text import visible
from exactsub.manuscripts.documents.traced_text import TracedText, joined, placed

PLACEHOLDER = re.compile("\ue000(\\d+)\ue001")
_DISPLAYS = "|".join(sorted(environments.DISPLAYS))
_WHOLE = "|".join(sorted(environments.DISPLAYS | environments.WITHIN_MATHEMATICS | environments.PICTURES))
_SAME_PARAGRAPH = r"(?:(?!\n[ \t>]*\n).)"
_OUR_COMMENT = r"<!--\s*exactsub\s*:(?P<comment>.*?)-->"
_FRAGMENT = re.compile(
    rf"\$`(?P<quoted>[^`]+)`\$|(?P<ticks>`+)(?!`){_SAME_PARAGRAPH}*?(?<!`)(?P=ticks)(?!`)"
    rf"|(?i:{_OUR_COMMENT}|%+[ \t]*exactsub[ \t]*:(?P<line_comment>[^\n]*))"
    r"|(?P<hidden><!--.*?-->|<(?P<tag>pre|code|script|style)\b[^<>]*>.*?</(?P=tag)>)"
    rf"|\$\$(?P<dollars>\s*(?:(?!\$\$){_SAME_PARAGRAPH}|\n\s*\n(?=\s*(?:[-+=&]|\\)))*?\s*)\$\$"
    r"(?P<label>[ \t]*\{#eq-[^{}]*\})?"
    r"|(?P<unclosed>\$\$)"
    r"|\$(?P<inline>[^\s$](?:[^$\n]*[^\s$\\])?)\$(?!\d)"
    rf"|(?P<bar>\\\\?)\[(?P<brackets>(?=[^\]]*?[-+=<>^_\\][^\]]){_SAME_PARAGRAPH}*?)(?P=bar)\]"
    rf"|(?P<slash>\\\\?)\((?P<parentheses>{_SAME_PARAGRAPH}*?)(?P=slash)\)"
    rf"|(?P<environment>\\begin\{{(?P<name>(?:{_WHOLE})\*?)\}}.*?\\end\{{(?P=name)\}})"
    r"|(?P<definition>^\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\b[^\n]*\}[ \t]*$)"
    r"|\\.",
    re.DOTALL | re.MULTILINE,
)
_IN_MATHEMATICS = re.compile(rf"(?i:{_OUR_COMMENT})|(?P<percent>(?<=\d)%(?![ \t]*exactsub))|\(\\#eq:[^()]*\)")
_QUOTE_MARKS = re.compile(r"(?<=\n)[ \t]*>(?:[ \t]?>)*")


def set_aside(markdown: TracedText, code: list[list[int]]) -> tuple[TracedText, list[TracedText], list[str]]:
    """The text with placeholders, the LaTeX for each, and warnings. `code` has ranges of lines to leave."""
    lines = markdown.text.replace("\ue000", " ").split("\n")
    markdown = TracedText("\n".join(lines), markdown.offsets, markdown.origins)
    for first, end in code:
        lines[first:end] = [" " * len(line) for line in lines[first:end]]
    outside_code = "\n".join(lines)
    pieces: list[TracedText] = []
    fragments: list[TracedText] = []
    warnings = []
    kept = 0
    for found in _FRAGMENT.finditer(outside_code):
        origin = markdown.origin(found.start())
        if found["unclosed"]:
            warnings.append(f"{origin}: this $$ is never closed, so what it opens was not read")
        if (fragment := _fragment(found, markdown)) is not None:
            pieces += [markdown.cut(kept, found.start()), placed(f"\ue000{len(fragments)}\ue001", origin)]
            fragments.append(fragment)
            kept = found.end()
    return joined([*pieces, markdown.cut(kept)], markdown.origin(0)), fragments, warnings


def _fragment(found: re.Match[str], markdown: TracedText) -> TracedText | None:
    """None for what the parser can be left to read."""
    origin = markdown.origin(found.start())
    if found["hidden"] or found["unclosed"]:
        return placed(" ", origin)
    if (comment := found["comment"] or found["line_comment"]) is not None:
        return placed(_as_comment(comment), origin)
    kinds = ("dollars", "brackets", "parentheses", "quoted", "inline", "environment", "definition")
    kind = next((kind for kind in kinds if found[kind] is not None), None)
    if kind is None or (kind == "inline" and "|" not in found[0]):
        return None
    body = markdown.cut(*found.span(kind))
    line_start = markdown.text.rfind("\n", 0, found.start()) + 1
    if markdown.text[line_start : found.start()].lstrip().startswith(">"):
        unquoted = _QUOTE_MARKS.sub(lambda marks: " " * len(marks[0]), body.text)
        body = TracedText(unquoted, body.offsets, body.origins)
    if kind in ("environment", "definition"):
        return _cleaned(body)
    end = markdown.origin(found.end() - 1)
    if found["label"]:  # Quarto numbers the displays that have one
        return joined(
            [placed(r"\begin{equation}", origin), _cleaned(body), placed(r"\end{equation}", end)], end
        )
    return as_latex(body, is_display=kind in ("dollars", "brackets"))


def as_latex(body: TracedText, is_display: bool) -> TracedText:
    """MathJax lets an align stand between dollars, where it needs none."""
    start, end = body.origin(0), body.origin(len(body.text))
    if re.search(rf"\\begin\s*\{{(?:{_DISPLAYS})\*?\}}", body.text):
        opening = closing = ""
    else:
        opening, closing = (r"\[", r"\]") if is_display else (r"\(", r"\)")
    return joined([placed(opening, start), _cleaned(body), placed(closing, end)], start)


def _cleaned(body: TracedText) -> TracedText:
    """A percent sign after a digit is no comment."""
    pieces = []
    kept = 0
    for mark in _IN_MATHEMATICS.finditer(body.text):
        stand_in = r"\%" if mark["percent"] else _as_comment(mark["comment"]) if mark["comment"] else " "
        pieces += [body.cut(kept, mark.start()), placed(stand_in, body.origin(mark.start()))]
        kept = mark.end()
    cleaned = visible(joined([*pieces, body.cut(kept)], body.origin(0)), set())
    ends_in_a_comment = "exactsub" in cleaned.text[:-1].rpartition("\n")[2].lower()
    return cleaned if ends_in_a_comment else cleaned.cut(0, len(cleaned.text) - 1)


def _as_comment(text: str) -> str:
    return f"% exactsub: {' '.join(text.split())}\n"
