"""A package's options, whose code runs only if they are chosen."""

from exactsub.manuscripts.documents.expansion.stream import Frame, Stream
from exactsub.manuscripts.documents.traced_text import TracedText

OPTION_COMMANDS = ("DeclareOption", "ExecuteOptions", "ProcessOptions")
_MAX_DEPTH = 4


class Options:
    def __init__(self, chosen: str = "") -> None:
        self._chosen = chosen
        self._code: dict[str, TracedText] = {}

    def obey(self, command: str, stream: Stream, depth: int) -> None:
        is_starred = stream.take("*")
        if command == "DeclareOption":
            name = "*" if is_starred else stream.word()
            if code := stream.argument():
                self._code[name] = code
            return
        if depth > _MAX_DEPTH:  # options that choose one another
            return
        listed = stream.word() if command == "ExecuteOptions" else self._chosen
        names = {name.strip() for name in listed.split(",")}
        for name in reversed([name for name in self._code if name in names]):
            stream.frames.append(Frame(self._code[name], depth + 1))
