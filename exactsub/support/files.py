"""The one place that decodes users' files, and the one that replaces them."""

import codecs
import errno
import os
import re
import shutil
from pathlib import Path

from exactsub.support.errors import InvalidInput
from exactsub.support.pieces import Text, blocks

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _likely_encodings(data: bytes) -> list[str]:
    """Those to try, in order."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if data.count(0) > len(data) / 5:  # UTF-16 with no mark, where the high byte is mostly zero
        high_byte_first = data[::2].count(0) > data[1::2].count(0)
        return ["utf-16-be" if high_byte_first else "utf-16-le"]
    return ["utf-8", "cp1252", "latin-1"]


def decode(data: bytes, name: str) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32, Windows-1252 or Latin-1."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a")
    raise InvalidInput(f"{name} is not a text file; save it as UTF-8")


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes(), str(path))
    except OSError as error:
        raise InvalidInput(f"cannot read {path}: {error.strerror}; check the path") from None


def write_whole(path: Path, content: Text | bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one whole. It keeps its mode."""
    try:
        if _is_special(path):
            _write(path, content)
            return
        target = path.resolve()
        draft = _draft_of(target)
        try:
            _write(draft, content)
            replace_keeping_mode(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def _write(path: Path, content: Text | bytes) -> None:
    with path.open("wb") as file:
        file.writelines([content] if isinstance(content, bytes) else map(str.encode, blocks(content)))


def require_writable(path: Path) -> None:
    """So that no work is done for a result that has nowhere to go."""
    try:
        if path.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not _is_special(path):
            draft = _draft_of(path.resolve())
            draft.touch()
            draft.unlink()
    except OSError as error:
        raise unwritable(path, error) from None


def replace_keeping_mode(draft: Path, target: Path) -> None:
    if target.exists():
        shutil.copymode(target, draft)
    draft.replace(target)


def _is_special(path: Path) -> bool:
    """A device or a pipe must not be replaced."""
    return path.exists() and not path.is_file()


def _draft_of(target: Path) -> Path:
    return target.with_name(f".{target.name}.{os.getpid()}.part")


def unwritable(path: Path, error: OSError) -> InvalidInput:
    return InvalidInput(f"cannot write {path}: {error.strerror}; choose a place that you can write to")
