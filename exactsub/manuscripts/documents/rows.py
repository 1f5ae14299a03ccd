"""Cut the body of a display into rows."""

import re

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.documents.tex_arguments import after_arguments, blanked, group_end

_LINES = r"\s*\{(?:split|aligned|gathered|multlined)\}"
_STRUCTURE = re.compile(
    rf"(?P<lines_open>\\begin{_LINES})"
    rf"|(?P<lines_close>\\end{_LINES})"
    r"|(?P<open>\\begin\b|\{)"
    r"|(?P<close>\\end\b|\})"
    r"|(?P<row_end>\\\\\*?(?:\[[^\]]{0,12}(?:pt|ex|em|mm|cm|in|bp|\\jot|skip|amount)\s*\])?|\\cr(?![A-Za-z]))"
    r"|\\.|%[^\n]*"
)
_PLACEMENT = re.compile(r"\\begin\s*\{(?:aligned|gathered|multlined)\}\s*(\[[tbc]\])")
_ALIGNEDAT = re.compile(r"\\begin\s*\{alignedat\}(?:\s*\[[tbc]\])?\s*(?:\{[^{}]*\}|\d)|\\end\s*\{alignedat\}")
_SCALING = re.compile(r"\\(?:scalebox|resizebox\*?\s*\{[^{}]*\}|adjustbox)\s*\{[^{}]*\}\s*(?=\{\s*\$)")
_AROUND = r"(?:[\s.,;]|\\[,;!]|\\(?:label|tag\*?)\s*\{[^{}]*\}|\\(?:nonumber|notag|displaystyle)\b)*"
_GRID = re.compile(rf"{_AROUND}(\\begin\s*\{{(array|IEEEeqnarraybox\*?)\}}|\\(?:eqalign|displaylines)\s*\{{)")
_RELATION = r"[=<>]|\\(?:[lg]eq?(?:slant)?|neq?|approx|equiv|sim|simeq|coloneqq)(?![A-Za-z])"
_CONTINUATION = re.compile(r"(?:[\s&]|\{\}|\\q?quad|\\[,;! ]|\\displaystyle)*(?:[-+]|\\times|\\cdot\b|$)")


def blocks_of(text: str, offset: int) -> list[list[Row]]:
    """The rows, with those of one split or aligned together. Matrices and cases are not cut."""
    text = _without_scaling(text)
    for placement in _PLACEMENT.finditer(text):
        text = blanked(text, *placement.span(1))
    text = _ALIGNEDAT.sub(_as_aligned, text)
    if unwrapped := _without_its_grid(text):
        rows = [row for block in _cut(unwrapped, offset) for row in block]
        if _is_a_chain(rows):
            return [rows]
    return _cut(text, offset)


def _without_scaling(text: str) -> str:
    r"""Authors make a long formula fit with \scalebox{0.9}{$...$}."""
    for box in _SCALING.finditer(text):
        end = group_end(text, box.end())
        if end and (inside := re.fullmatch(r"\{\s*\$(.*)\$\s*\}", text[box.end() : end], re.DOTALL)):
            text = blanked(text, box.start(), box.end() + inside.start(1))
            text = blanked(text, box.end() + inside.end(1), end)
    return text


def _as_aligned(delimiter: re.Match[str]) -> str:
    command = "end" if delimiter[0].startswith(r"\end") else "begin"
    return rf"\{command}{{aligned}}".ljust(len(delimiter[0]))


def _without_its_grid(text: str) -> str | None:
    """If an array or its like is the whole of the display."""
    opening = _GRID.match(text)
    if not opening:
        return None
    if opening[2]:
        start = after_arguments(text, opening.end(), 1)
        closing = rf"\end{{{opening[2]}}}"
        stop = text.rfind(closing)
        end = stop + len(closing)
    else:
        start = opening.end()
        end = group_end(text, start - 1) or 0
        stop = end - 1
    if stop < start or not re.fullmatch(_AROUND, text[end:]) or "|" in text[opening.end() : start]:
        return None
    inside = text[start:stop]
    if opening[2] and r"\end" in inside.partition(r"\begin")[0]:  # two grids side by side
        return None
    return blanked(blanked(text, stop, end), opening.start(1), start)


def _is_a_chain(rows: list[Row]) -> bool:
    """Rather than a table. The first row may be a left-hand side alone."""
    if any(r"\hline" in row.text for row in rows) or not any(re.search(_RELATION, row.text) for row in rows):
        return False
    return all(
        re.search(_RELATION, row.text) or _CONTINUATION.match(row.text) or re.fullmatch(_AROUND, row.text)
        for row in rows[1:]
    )


def _cut(text: str, offset: int) -> list[list[Row]]:
    blocks: list[list[Row]] = [[]]
    start = depth = lines_depth = 0
    for mark in _STRUCTURE.finditer(text):
        match mark.lastgroup:
            case "lines_open":
                lines_depth += 1
            case "lines_close":
                lines_depth -= 1
            case "open":
                depth += 1
            case "close":
                depth -= 1
            case "row_end" if depth == 0:
                blocks[-1].append(Row(text[start : mark.start()], offset + start))
                start = mark.end()
                if lines_depth == 0:
                    blocks.append([])
    blocks[-1].append(Row(text[start:], offset + start))
    return blocks
