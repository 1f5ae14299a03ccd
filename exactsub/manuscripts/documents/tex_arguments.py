"""Find where a bracket closes, and read a command's arguments as TeX does."""

import re

_TOKEN = re.compile(r"\s*(\\[A-Za-z]+|\\?.)", re.DOTALL)
_IN_AN_OPTION = re.compile(r"\\[A-Za-z]+|\\.|[{}\]]", re.DOTALL)


def group_end(text: str, start: int, opening: str = "{", closing: str = "}") -> int | None:
    """The position just past the bracket that closes the one at `start`."""
    escapes_and_brackets = re.compile(rf"\\.|[{re.escape(opening + closing)}]", re.DOTALL)
    depth = 0
    for match in escapes_and_brackets.finditer(text, start):
        if match[0] in opening:
            depth += 1
        elif match[0] in closing:
            depth -= 1
        if depth == 0:
            return match.end()
    return None


def argument(text: str, position: int) -> tuple[str | None, int]:
    """One token, or a group without its braces; and the position after it."""
    token = _TOKEN.match(text, position)
    if token and token[1] != "{":
        return token[1], token.end()
    end = group_end(text, token.start(1)) if token else None
    return (text[token.end() : end - 1], end) if token and end else (None, position)


def optional_argument(text: str, position: int) -> tuple[str | None, int]:
    """What stands in square brackets, if they come next; and the position after it."""
    token = _TOKEN.match(text, position)
    if not token or token[1] != "[":
        return None, position
    depth = 0
    for mark in _IN_AN_OPTION.finditer(text, token.end()):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if depth < 0 or mark[0] == r"\par":
            break
        if depth == 0 and mark[0] == "]":
            return text[token.end() : mark.start()], mark.end()
    return None, position


def after_arguments(text: str, position: int, count: int) -> int:
    """The position after `count` arguments, and any optional ones before each."""
    for _ in range(count):
        while (optional := optional_argument(text, position))[0] is not None:
            position = optional[1]
        _, position = argument(text, position)
    return position


def blanked(text: str, start: int, end: int) -> str:
    """With spaces from `start` to `end`, so that positions stay."""
    return text[:start] + " " * (end - start) + text[end:]
