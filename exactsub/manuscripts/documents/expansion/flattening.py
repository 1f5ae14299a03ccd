"""Follow a manuscript through all its files."""

import re
from pathlib import Path

from exactsub.manuscripts.documents.expansion.expanding import Expander
from exactsub.manuscripts.documents.expansion.inputs import PACKAGES, Folders, locate, read_input
from exactsub.manuscripts.documents.expansion.options import Options
from exactsub.manuscripts.documents.expansion.stream import Stream
from exactsub.manuscripts.documents.expansion.visible_text import visible
from exactsub.manuscripts.documents.parts import Origin
from exactsub.manuscripts.documents.source import Source
from exactsub.manuscripts.documents.traced_text import TracedText, placed, traced_file
from exactsub.support.errors import InvalidInput
from exactsub.support.files import read_text

_BEGIN = re.compile(r"\\begin\s*\{document\}")
_END = re.compile(r"\\end\s*\{document\}")
_MAX_NESTING = 50
# Files that come with TeX, and hold nothing of the author's.
_OF_TEX_ITSELF = re.compile(r"glyphtounicode|xy|xypic|epsf|amssym|.*\.(?:clo|def|cfg|fd|ldf|thm)\}?")


def flatten_file(path: Path) -> Source:
    flattener = _Flattener(path, has_groups=True)
    flattener.include(path, flattener.read(path), Folders(path.parent))
    return flattener.expander.source(Origin(str(path), 1))


def flatten_text(path: Path, text: TracedText) -> Source:
    """For the LaTeX that a Markdown file or a notebook stands for."""
    flattener = _Flattener(path, has_groups=False)
    flattener.include(path, text, Folders(path.parent))
    return flattener.expander.source(Origin(str(path), 1))


class _Flattener:
    def __init__(self, path: Path, has_groups: bool) -> None:
        self.expander = Expander(self._follow, has_groups)
        self._folders = Folders(path.parent)
        self._open_files: list[Path] = []
        self._packages: set[Path] = set()
        self._verbatim: set[str] = set()
        self._has_class = False
        self._class_options = ""  # every package sees them

    def read(self, path: Path) -> TracedText:
        return visible(traced_file(read_text(path), str(path)), self._verbatim)

    def include(self, path: Path, text: TracedText, folders: Folders) -> None:
        if path.resolve() in map(Path.resolve, self._open_files) or len(self._open_files) > _MAX_NESTING:
            raise InvalidInput(f"{path} inputs itself; remove the cycle")
        outer, self._folders = self._folders, folders
        self._open_files.append(path)
        try:
            self.expander.expand(text)
        finally:
            self._open_files.pop()
            self._folders = outer

    def _follow(self, command: str, stream: Stream, origin: Origin) -> None:
        if command in PACKAGES:
            self._load(command, stream, origin)
            return
        folder, name = (self._spelled_out(word) for word in read_input(command, stream))
        path, folders = locate(command, folder, name, self._folders, self._open_files[-1])
        if path is None and _OF_TEX_ITSELF.fullmatch(name):
            return
        if path is None:
            missing = Path(folder, name) if folder else name
            self.expander.warn(origin, f"the input {missing} was not found, so later numbers may be off")
            return
        try:
            text = self.read(path)
        except InvalidInput as error:
            self.expander.warn(origin, f"an input was not read, so later numbers may be off: {error}")
            return
        begin, end = _BEGIN.search(text.text), _END.search(text.text)
        if begin and end and r"\documentclass" in text.text[: begin.start()]:
            if not self._has_class:  # else LaTeX passes over this second preamble
                self._include_silently(path, text.cut(0, begin.start()), folders)
                self.expander.in_preamble = False
            text = text.cut(begin.end(), end.start())
        self.include(path, text, folders)

    def _include_silently(self, path: Path, text: TracedText, folders: Folders) -> None:
        """For its definitions alone."""
        outer, self.expander.in_package = self.expander.in_package, True
        try:
            self.include(path, text, folders)
        finally:
            self.expander.in_package = outer

    def _spelled_out(self, name: str) -> str:
        r"""A file's name may use macros, as in \input{\folder/proofs}."""

        def value(use: re.Match[str]) -> str:
            macro = self.expander.table.get(use[1])
            return macro.body if macro and not macro.parameters else use[0]

        for _ in range(3):
            name = re.sub(r"\\([A-Za-z@]+)\s*(?:\{\})?", value, name)
        return name

    def _load(self, command: str, stream: Stream, origin: Origin) -> None:
        given, names = stream.bracketed(), self._spelled_out(stream.word())
        options = given.text.strip() if given else ""
        if command == "documentclass":
            self.expander.in_preamble = self._has_class = True
            self._class_options = options
            if names == "subfiles" and options and len(self._open_files) == 1:
                self._load_main_preamble(options, origin)
        if PACKAGES[command] == ".cls":
            self.expander.write(placed(rf"\documentclass{{{names}}}", origin), always=True)
        for name in filter(None, map(str.strip, names.split(","))):
            if path := self._folders.find(name, PACKAGES[command], self._open_files[-1]):
                self._load_package(path, options, origin)
            elif "/" in name:
                self.expander.warn(origin, f"the package {name} was not found, so its macros are not known")

    def _load_package(self, path: Path, options: str, origin: Origin) -> None:
        if path.resolve() in self._packages:
            return
        self._packages.add(path.resolve())
        outer, self.expander.options = self.expander.options, Options(f"{self._class_options},{options}")
        try:
            self._include_silently(path, self.read(path), self._folders)
        except InvalidInput as error:
            self.expander.warn(origin, f"the package {path.name} was not read: {error}")
        self.expander.options = outer

    def _load_main_preamble(self, name: str, origin: Origin) -> None:
        """A subfile that is checked alone takes the preamble of its main file."""
        path = self._folders.find(name, ".tex", self._open_files[-1])
        if path is None:
            self.expander.warn(origin, f"the main file {name} was not found, so its macros are not known")
            return
        text = self.read(path)
        begin = _BEGIN.search(text.text)
        self.include(path, text.cut(0, begin.start() if begin else None), Folders(path.parent))
