import pytest

from exactsub.manuscripts.documents.parts import Boundary, Directive, Display, Inline, Prose
from exactsub.manuscripts.documents.reading import read_document


class Read:
    """A document in forms that are easy to compare. Mathematics is without its spaces."""

    def __init__(self, document):
        self.document = document
        self.warnings = document.warnings
        self.rows = [row for part in document.parts if isinstance(part, Display) for row in part.rows]
        self.texts = ["".join(row.text.split()) for row in self.rows]
        self.numbers = [row.number for row in self.rows]
        self.annotations = [row.annotation and row.annotation.text.strip() for row in self.rows]
        self.outline = [self._outlined(part) for part in document.parts]
        pieces = [x for part in document.parts for x in getattr(part, "rows", [part]) if hasattr(x, "offset")]
        self.origins = [document.origin(x.offset + len(x.text) - len(x.text.lstrip())) for x in pieces]
        self.lines = [origin.line for origin in self.origins]

    @staticmethod
    def _outlined(part):
        match part:
            case Display(rows):
                return ["".join(row.text.split()) for row in rows]
            case Inline(text):
                return f"${''.join(text.split())}$"
            case Prose(text):
                return text
            case Directive(command, text):
                return (command, text)
            case Boundary(edge, name):
                return f"{edge.name} {name}".strip()


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, name="paper.tex", others=None):
        for file, content in {name: text, **(others or {})}.items():
            (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
        return Read(read_document(tmp_path / name))

    return write_and_read
