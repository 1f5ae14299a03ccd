"""A manuscript as one text: inputs followed, simple macros expanded, comments removed, origins kept."""

import bisect
import re
from dataclasses import dataclass, field
from pathlib import Path

from exactsub.manuscripts.documents.macros import Macro, has_plain_parameters, read_def, read_newcommand
from exactsub.manuscripts.documents.parts import Origin
from exactsub.manuscripts.documents.tex_arguments import argument, optional_argument
from exactsub.support.errors import InvalidInput
from exactsub.support.files import read_text

ANNOTATION = re.compile(r"%+[ \t]*exactsub[ \t]*:([^\n]*)", re.IGNORECASE)
_MAX_LENGTH = 5_000_000
_MAX_EXPANSIONS = 200_000
_MAX_DEPTH = 40

_HIDDEN = re.compile(
    r"\\begin\{(verbatim\*?|comment|lstlisting|minted|Verbatim)\}.*?\\end\{\1\}"
    r"|\\verb\*?([^a-zA-Z\s])[^\n]*?\2"
    r"|\\iffalse\b.*?\\(?:fi|else)\b"
    r"|\\."  # so that \% starts no comment
    r"|%[^\n]*",
    re.DOTALL,
)
_COMMAND = re.compile(r"\\([A-Za-z]+\*?|.)|%[^\n]*", re.DOTALL)
_UNBRACED_FILE = re.compile(r"[ \t]+([^\s{}\\]+)")
_OPENS_A_DISPLAY = re.compile(r"\\begin\{((?:equation|align|eqnarray|gather|multline)\*?)\}")

_INPUTS = ("input", "include", "subfile")
_NEW_COMMANDS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_NEW_ENVIRONMENTS = ("newenvironment", "renewenvironment", "NewEnviron", "RenewEnviron")
_DEFINITIONS = (*_NEW_COMMANDS, *_NEW_ENVIRONMENTS, "def", "DeclareMathOperator")
_NEVER_REDEFINED = ("section", "chapter", "input")  # the numbering depends on seeing these


@dataclass
class Source:
    text: str = ""
    wrappers: dict[str, str] = field(default_factory=dict)  # the author's environments, and what they open
    environments: set[str] = field(default_factory=set)  # the author's that hold prose
    warnings: list[str] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)  # where the text from each of the origins starts
    origins: list[Origin] = field(default_factory=list)

    def origin(self, offset: int) -> Origin:
        return self.origins[max(bisect.bisect_right(self.offsets, offset) - 1, 0)]


def flatten(path: Path) -> Source:
    flattener = _Flattener(path.parent)
    flattener.include(path)
    flattener.source.text = "".join(flattener.parts)
    return flattener.source


class _Flattener:
    """`depth` counts the macros that are being expanded. Text from a macro keeps the line of its use."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.source = Source()
        self.parts: list[str] = []
        self.length = 0
        self.expansions = 0
        self.macros: dict[str, Macro] = {}
        self.open_files: list[Path] = []

    def include(self, path: Path) -> None:
        if path.resolve() in self.open_files:
            raise InvalidInput(f"{path} inputs itself; remove the cycle")
        self.open_files.append(path.resolve())
        visible = _HIDDEN.sub(_blanked, read_text(path))
        self._scan(visible + "\n", Origin(str(path), line=1), depth=0)
        self.open_files.pop()

    def _scan(self, text: str, origin: Origin, depth: int) -> None:
        written = position = 0
        while match := _COMMAND.search(text, position):
            name = (match[1] or "").rstrip("*")
            position = match.end()
            if name == "endinput":
                text = text[: match.start()]
                break
            if name in ("begin", "end") and (found := argument(text, position))[0] in self.source.wrappers:
                origin = self._write(text[written : match.start()], origin, depth)
                self._write(f"\\{name}{{{self.source.wrappers[found[0] or '']}}}", origin, depth)
                written = position = found[1]
            if name not in self.macros and name not in _INPUTS + _DEFINITIONS:
                continue
            origin = self._write(text[written : match.start()], origin, depth)
            if name in self.macros:
                after_name = match.start() + len(f"\\{name}")  # a star after it is not the macro's
                position = self._expand(name, text, after_name, origin, depth)
            elif name in _INPUTS:
                position = self._follow(text, position, origin)
            else:
                position = self._define(name, text, position)
            origin = _later(origin, text.count("\n", match.start(), position), depth)
            written = position
        self._write(text[written:], origin, depth)

    def _write(self, text: str, origin: Origin, depth: int) -> Origin:
        """It returns the origin of what follows."""
        offset = self.length
        for n, line in enumerate(text.split("\n")):
            self.source.offsets.append(offset)
            self.source.origins.append(_later(origin, n, depth))
            offset += len(line) + 1
        self.parts.append(text)
        self.length += len(text)
        if self.length > _MAX_LENGTH:
            raise InvalidInput(f"{origin.file} expands to over {_MAX_LENGTH:,} characters; check it in parts")
        return self.source.origins[-1]

    def _expand(self, name: str, text: str, position: int, origin: Origin, depth: int) -> int:
        self.expansions += 1
        filled, position = self.macros[name].filled(text, position)
        if depth > _MAX_DEPTH or self.expansions > _MAX_EXPANSIONS or len(filled) > _MAX_LENGTH:
            raise InvalidInput(f"{origin}: the macro \\{name} expands without end; simplify it")
        self._scan(f" {filled} ", origin, depth + 1)
        return position

    def _follow(self, text: str, position: int, origin: Origin) -> int:
        if unbraced := _UNBRACED_FILE.match(text, position):
            name, position = unbraced[1], unbraced.end()
        else:
            given, position = argument(text, position)
            name = (given or "").strip()
        if path := self._find(name):
            self.include(path)
        else:
            warning = f"{origin}: the input {name} was not found, so later numbers may be off"
            self.source.warnings.append(warning)
        return position

    def _find(self, name: str) -> Path | None:
        for folder in (self.root, self.open_files[-1].parent):
            for path in (folder / f"{name}.tex", folder / name):
                if path.is_file():
                    return path
        return None

    def _define(self, command: str, text: str, position: int) -> int:
        given, position = argument(text, position)
        name = (given or "").strip().lstrip("\\")
        if command == "def" and not has_plain_parameters(text, position):
            self.macros.pop(name, None)
            return position
        macro, position = read_def(text, position) if command == "def" else read_newcommand(text, position)
        if command in _NEW_ENVIRONMENTS:
            if macro and (opened := _OPENS_A_DISPLAY.search(macro.body)):
                self.source.wrappers[name] = opened[1]
            read_ending = optional_argument if command.endswith("Environ") else argument
            _, position = read_ending(text, position)
        elif macro:
            self._keep(command, name, macro)
        return position

    def _keep(self, command: str, name: str, macro: Macro) -> None:
        if command == "providecommand" and name in self.macros:
            return
        if command == "DeclareMathOperator":
            self.macros[name] = Macro(rf"\operatorname{{{macro.body}}}")
        elif name == "theequation":
            self.source.warnings.append(
                "\\theequation is redefined, so printed numbers may differ from these"
            )
        elif not macro.uses(name) and name not in _NEVER_REDEFINED:
            self.macros[name] = macro


def _later(origin: Origin, lines: int, depth: int) -> Origin:
    return Origin(origin.file, origin.line + lines) if depth == 0 else origin


def _blanked(match: re.Match[str]) -> str:
    """Hidden text leaves its line breaks, so that line numbers stay."""
    text = match[0]
    is_escape = len(text) == 2 and text.startswith("\\")
    return text if is_escape or ANNOTATION.match(text) else "\n" * text.count("\n")
