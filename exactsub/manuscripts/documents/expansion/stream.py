"""The text that is still to be read: a file, with the expansions of macros stacked on top of it."""

import re
from dataclasses import dataclass, replace

from exactsub.manuscripts.documents.tex_arguments import group_end
from exactsub.manuscripts.documents.traced_text import TracedText

_TOKEN = re.compile(r"\s*(\\[A-Za-z@]+|\\?\S|\\\s)")
_NESTING = re.compile(r"\\[A-Za-z@]+|.", re.DOTALL)


@dataclass(slots=True)
class Frame:
    traced: TracedText
    depth: int  # how many macros were expanded to reach it
    position: int = 0


class Stream:
    """An argument may come from a frame below, as when one macro ends with the name of another."""

    def __init__(self, file: TracedText) -> None:
        self.frames = [Frame(file, depth=0)]

    def saved(self) -> list[Frame]:
        return [replace(frame) for frame in self.frames]

    def peek(self) -> str:
        """The next token, or "" at the end."""
        for frame in reversed(self.frames):
            if token := _TOKEN.match(frame.traced.text, frame.position):
                return token[1]
        return ""

    def take(self, token: str) -> bool:
        """Pass over it, if it comes next."""
        return self.peek() == token and self.token() is not None

    def token(self) -> TracedText | None:
        while not (token := _TOKEN.match(self.frames[-1].traced.text, self.frames[-1].position)):
            if len(self.frames) == 1:
                return None
            self.frames.pop()
        self.frames[-1].position = token.end()
        return self.frames[-1].traced.cut(*token.span(1))

    def argument(self) -> TracedText | None:
        """One token, or a group without its braces."""
        if self.peek() in ("}", "%"):
            return None
        return self.bracketed("{", "}") if self.peek() == "{" else self.token()

    def word(self) -> str:
        """An argument whose origin does not matter."""
        given = self.argument()
        return given.text.strip() if given else ""

    def bracketed(self, opening: str = "[", closing: str = "]") -> TracedText | None:
        """What stands in these brackets, if they come next."""
        if not self.take(opening):
            return None
        frame = self.frames[-1]
        if opening != "{":
            inside = self.until(closing)
        elif end := group_end(frame.traced.text, frame.position - 1):
            inside, frame.position = frame.traced.cut(frame.position, end - 1), end
        else:
            inside = None
        if inside is None:
            frame.position -= 1
        return inside

    def until(self, delimiter: str) -> TracedText | None:
        """What stands before it, which is passed over too. One in braces does not count."""
        frame = self.frames[-1]
        depth = 0
        is_escaped = False
        for token in _NESTING.finditer(frame.traced.text, frame.position):
            if depth == 0 and not is_escaped and frame.traced.text.startswith(delimiter, token.start()):
                start, frame.position = frame.position, token.start() + len(delimiter)
                return frame.traced.cut(start, token.start())
            depth += 0 if is_escaped else {"{": 1, "}": -1}.get(token[0], 0)
            is_escaped = token[0] == "\\" and not is_escaped
            if depth < 0 or (token[0] == r"\par" and not delimiter[1:].isalpha()):
                break
        return None

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Pass over it, if it comes next."""
        frame = self.frames[-1]
        if found := pattern.match(frame.traced.text, frame.position):
            frame.position = found.end()
        return found
