"""A manuscript as one text: inputs followed, simple macros expanded, comments removed, origins kept."""

import bisect
import re
from dataclasses import dataclass, field
from pathlib import Path

from exactsub.support.errors import InvalidInput
from exactsub.support.files import read_text

ANNOTATION = re.compile(r"%+[ \t]*exactsub[ \t]*:([^\n]*)", re.IGNORECASE)
_MAX_LENGTH = 5_000_000
_MAX_EXPANSIONS = 200_000
_MAX_DEPTH = 40
_HIDDEN = re.compile(
    r"\\begin\{(verbatim\*?|comment|lstlisting|minted|Verbatim)\}.*?\\end\{\1\}|\\verb\*?([^a-zA-Z\s])[^\n]*?\2"
    r"|\\iffalse\b.*?\\(?:fi|else)\b|\\.|%[^\n]*",
    re.DOTALL,
)
_COMMAND = re.compile(r"\\([A-Za-z]+\*?|.)|%[^\n]*", re.DOTALL)
_DEFINING = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_DEFINING_ENVIRONMENT = ("newenvironment", "renewenvironment", "NewEnviron", "RenewEnviron")


def group_end(text: str, start: int, opening: str = "{", closing: str = "}") -> int | None:
    """The position just past the bracket that closes the one at `start`."""
    depth = 0
    for match in re.compile(r"\\.|[" + re.escape(opening + closing) + "]", re.DOTALL).finditer(text, start):
        depth += (match[0] in opening) - (match[0] in closing)
        if not depth:
            return match.end()
    return None


def argument(text: str, position: int, optional: bool = False) -> tuple[str | None, int]:
    """One TeX argument without its brackets, and the position after it."""
    match = re.compile(r"\s*(\\[A-Za-z]+|\\?.)", re.DOTALL).match(text, position)
    if not match or optional and match[1] != "[":
        return None, position
    if match[1] != ("[" if optional else "{"):
        return match[1], match.end()
    end = group_end(text, match.start(1), *("[]" if optional else "{}"))
    return (None, position) if end is None else (text[match.end() : end - 1], end)


@dataclass
class Source:
    text: str = ""
    wrappers: dict[str, str] = field(default_factory=dict)  # the author's environments, and what they open
    warnings: list[str] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)
    origins: list[tuple[str, int]] = field(default_factory=list)

    def origin(self, offset: int) -> tuple[str, int]:
        return self.origins[max(bisect.bisect_right(self.offsets, offset) - 1, 0)]


class _Flattener:
    def __init__(self, root: Path) -> None:
        self.root, self.source = root, Source()
        self.parts: list[str] = []
        self.length = self.expansions = 0
        self.macros: dict[str, tuple[int, str | None, str]] = {}
        self.open_files: list[Path] = []

    def write(self, text: str, file: str, line: int, counting: bool) -> None:
        for n, part in enumerate(text.split("\n")):
            self.source.offsets.append(self.length + bool(n))
            self.source.origins.append((file, line + n * counting))
            self.parts.append("\n" * bool(n) + part)
            self.length += len(self.parts[-1])
        if self.length > _MAX_LENGTH:
            raise InvalidInput(f"{file} expands to over {_MAX_LENGTH:,} characters; check it in parts")

    def include(self, path: Path) -> None:
        if path.resolve() in self.open_files:
            raise InvalidInput(f"{path} inputs itself; remove the cycle")
        self.open_files.append(path.resolve())
        self.scan(_HIDDEN.sub(_blanked, read_text(path)) + "\n", str(path), 1, 0)
        self.open_files.pop()

    def scan(self, text: str, file: str, line: int, depth: int) -> None:
        """Text that came from a macro keeps the line of its use."""
        written = position = 0
        while match := _COMMAND.search(text, position):
            name, position = (match[1] or "").rstrip("*"), match.end()
            if name == "endinput":
                text = text[: match.start()]
                break
            if not (name in self.macros or name in _DEFINING + _DEFINING_ENVIRONMENT or name in _HANDLED):
                continue
            self.write(text[written : match.start()], file, line, not depth)
            line += text.count("\n", written, match.start()) * (not depth)
            if name in self.macros:
                position = self.expand(name, text, match.start() + 1 + len(name), (file, line), depth)
            elif name in ("input", "include", "subfile"):
                position = self.follow(text, position, f"{file}:{line}")
            else:
                position = self.define(name, text, position)
            line += text.count("\n", match.start(), position) * (not depth)
            written = position
        self.write(text[written:], file, line, not depth)

    def expand(self, name: str, text: str, position: int, origin: tuple[str, int], depth: int) -> int:
        count, default, body = self.macros[name]
        self.expansions += 1
        if depth > _MAX_DEPTH or self.expansions > _MAX_EXPANSIONS:
            raise InvalidInput(
                f"{origin[0]}:{origin[1]}: the macro \\{name} expands without end; simplify it"
            )
        values = []
        for n in range(count):
            value, position = argument(text, position, optional=n == 0 and default is not None)
            values.append((default or "") if value is None else value)
        filled = re.sub(
            r"#([1-9])", lambda m: f" {values[int(m[1]) - 1]} " if int(m[1]) <= count else m[0], body
        )
        if len(filled) > _MAX_LENGTH:
            raise InvalidInput(
                f"{origin[0]}:{origin[1]}: the macro \\{name} expands without end; simplify it"
            )
        self.scan(f" {filled} ", *origin, depth + 1)
        return position

    def follow(self, text: str, position: int, place: str) -> int:
        if bare := re.compile(r"[ \t]+([^\s{}\\]+)").match(text, position):
            name, position = bare[1], bare.end()
        else:
            given, position = argument(text, position)
            name = (given or "").strip()
        paths = [
            folder / (name + ending)
            for folder in (self.root, self.open_files[-1].parent)
            for ending in (".tex", "")
        ]
        if found := next((path for path in paths if path.is_file()), None):
            self.include(found)
        else:
            self.source.warnings.append(
                f"{place}: the input {name} was not found, so later numbers may be off"
            )
        return position

    def define(self, command: str, text: str, position: int) -> int:
        name, position = argument(text, position)
        name = (name or "").strip().lstrip("\\")
        if command == "def":
            pattern = re.compile(r"((?:#[1-9])*)\s*(?=\{)").match(text, position)
            if not pattern:
                self.macros.pop(name, None)
                return position
            count, default, position = len(pattern[1]) // 2, None, pattern.end()
        else:
            number, position = argument(text, position, optional=True)
            default, position = argument(text, position, optional=True)
            count = int(number) if number and number.strip() in list("123456789") else 0
        body, position = argument(text, position)
        if command in _DEFINING_ENVIRONMENT:
            position = argument(text, position, optional="Environ" in command)[1]
            if opened := re.search(
                r"\\begin\{((?:equation|align|eqnarray|gather|multline)\*?)\}", body or ""
            ):
                self.source.wrappers[name] = opened[1]
        elif command == "DeclareMathOperator":
            self.macros[name] = (0, None, rf"\operatorname{{{body}}}")
        elif body is not None and not (command == "providecommand" and name in self.macros):
            if name == "theequation":
                self.source.warnings.append(
                    "\\theequation is redefined, so printed numbers may differ from these"
                )
            elif f"\\{name}" not in re.findall(r"\\[A-Za-z]+", body) and name not in (
                "section",
                "chapter",
                "input",
            ):
                self.macros[name] = (count, default, body)
        return position


_HANDLED = ("input", "include", "subfile", "def", "DeclareMathOperator")


def _blanked(match: re.Match[str]) -> str:
    escape = len(match[0]) == 2 and match[0].startswith("\\")
    return match[0] if escape or ANNOTATION.match(match[0]) else "\n" * match[0].count("\n")


def flatten(path: Path) -> Source:
    flattener = _Flattener(path.parent)
    flattener.include(path)
    flattener.source.text = "".join(flattener.parts)
    return flattener.source
