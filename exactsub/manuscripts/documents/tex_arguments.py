"""Find where a bracket closes, and read a command's arguments as TeX does."""

import re

_TOKEN = re.compile(r"\s*(\\[A-Za-z]+|\\?.)", re.DOTALL)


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
    return _group(text, position, "{", "}")


def optional_argument(text: str, position: int) -> tuple[str | None, int]:
    """What stands in square brackets, if they come next; and the position after it."""
    return _group(text, position, "[", "]")


def _group(text: str, position: int, opening: str, closing: str) -> tuple[str | None, int]:
    token = _TOKEN.match(text, position)
    if not token or token[1] != opening:
        return None, position
    end = group_end(text, token.start(1), opening, closing)
    if end is None:
        return None, position
    return text[token.end() : end - 1], end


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
