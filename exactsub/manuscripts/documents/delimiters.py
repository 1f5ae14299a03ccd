"""Find where mathematics or an environment closes, without running on through the rest of the document."""

import re

from exactsub.manuscripts.documents import environments

CLOSING = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_MARK = re.compile(r"\\begin\s*\{([A-Za-z]+)\*?\}|\\par(?![A-Za-z])|\\.|%[^\n]*|[${}]", re.DOTALL)
_ONLY_BLANK_LINES = re.compile(r"(?:\s|\\par(?![A-Za-z]))*")


def mathematics_end(text: str, start: int, opening: str) -> int | None:
    r"""Where the closing delimiter starts. A $ in braces, as in \text{for $x$}, closes nothing."""
    closing = CLOSING[opening]
    depth = 0
    for mark in _MARK.finditer(text, start):
        if text.startswith(closing, mark.start()) and (depth <= 0 or closing != "$"):
            return mark.start()
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if depth <= 0 and (mark[1] in environments.DISPLAYS or mark[0] in (r"\[", opening)):
            return None
        if mark[0] == r"\par" and opening != r"\[" and not _is_at_an_end(text, start, mark.start(), closing):
            return None
    return None


def _is_at_an_end(text: str, start: int, position: int, closing: str) -> bool:
    """Whether a blank line is the first or the last thing in a display."""
    after = _ONLY_BLANK_LINES.match(text, position)
    is_last = after is not None and text.startswith(closing, after.end())
    return closing == "$$" and (is_last or _ONLY_BLANK_LINES.fullmatch(text, start, position) is not None)


def environment_end(text: str, start: int, name: str) -> re.Match[str] | None:
    r"""The \end of the environment whose body starts at `start`."""
    depth = 1
    for mark in re.compile(rf"\\(begin|end)\s*\{{{re.escape(name)}\}}").finditer(text, start):
        depth += 1 if mark[1] == "begin" else -1
        if depth == 0:
            return mark
    return None
