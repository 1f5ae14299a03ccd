"""Find the file that a command brings in."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from exactsub.manuscripts.documents.expansion.stream import Stream

_FROM_A_FOLDER = ("import", "inputfrom", "includefrom")
_FROM_A_SUBFOLDER = ("subimport", "subinputfrom", "subincludefrom")
_SUBFILES = ("subfile", "subfileinclude")
INPUTS = ("input", "include", "includestandalone", *_SUBFILES, *_FROM_A_FOLDER, *_FROM_A_SUBFOLDER)
PACKAGES = {
    **dict.fromkeys(("usepackage", "RequirePackage", "RequirePackageWithOptions"), ".sty"),
    **dict.fromkeys(("documentclass", "LoadClass", "LoadClassWithOptions"), ".cls"),
}
_UNBRACED_FILE = re.compile(r'[ \t]+("[^"\n]+"|[^\s{}\\]+)')


class Folders(NamedTuple):
    """Where files are looked for."""

    root: Path
    imported: tuple[Path, ...] = ()  # by \import and its like, the latest first

    def find(self, name: str, suffix: str, beside: Path) -> Path | None:
        folders = (*self.imported, self.root, beside.parent)
        names = (name + suffix, name) if suffix == ".tex" else (name + suffix,)
        paths = (folder / file for folder in folders for file in names)
        # Unlike Path.is_file, this takes a name that is too long for a missing file.
        return next((path for path in paths if os.path.isfile(path)), None)

    def entering(self, folder: Path) -> "Folders":
        return Folders(self.root, (folder, *self.imported))


def read_input(command: str, stream: Stream) -> tuple[str, str]:
    """The folder and the file that it names. The folder is "" if it names none."""
    stream.take("*")
    if command in _FROM_A_FOLDER + _FROM_A_SUBFOLDER:
        return stream.word() or ".", stream.word()
    stream.bracketed()
    unbraced = stream.match(_UNBRACED_FILE)
    return "", (unbraced[1] if unbraced else stream.word()).replace('"', "")


def locate(
    command: str, folder: str, name: str, folders: Folders, beside: Path
) -> tuple[Path | None, Folders]:
    """The file, and where the files that it brings in are looked for."""
    if folder:
        is_nested = command in _FROM_A_SUBFOLDER and folders.imported
        folders = folders.entering((folders.imported[0] if is_nested else folders.root) / folder)
    path = folders.find(name, ".tex", beside)
    return path, folders.entering(path.parent) if path and command in _SUBFILES else folders
