"""Read a file of any kind as a document."""

from functools import cache
from pathlib import Path

from exactsub.manuscripts.documents.latex_source import flatten
from exactsub.manuscripts.documents.parts import Display, Document, Inline, Origin
from exactsub.manuscripts.documents.walking import parts_of
from exactsub.support.files import read_text


def read_document(path: Path) -> Document:
    source = flatten(path)
    parts, warnings = parts_of(source)
    if not any(isinstance(part, Display | Inline) for part in parts):
        warnings.append(f"no mathematics was found in {path}")
    lines_of = cache(lambda file: read_text(Path(file)).split("\n"))

    def source_line(origin: Origin) -> str:
        return "".join(lines_of(origin.file)[origin.line - 1 : origin.line])

    return Document(parts, source.warnings + warnings, source.origin, source_line)
