"""A document of any kind, as the parts that the checker walks through in order."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from exactsub.manuscripts.documents.numbering import EquationNumber


class Origin(NamedTuple):
    """In a notebook, `line` is still the file's, and `cell` counts all cells from 1."""

    file: str
    line: int
    cell: int | None = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Annotation(NamedTuple):
    """What follows `% exactsub:` in a comment about one display or row."""

    text: str
    offset: int


@dataclass
class Row:
    """Macros are expanded in `text`, and `offset + n` is the offset of its nth character."""

    text: str
    offset: int
    number: EquationNumber = None
    annotation: Annotation | None = None


class Display(NamedTuple):
    rows: list[Row]


class Inline(NamedTuple):
    """Mathematics within a sentence, without its delimiters."""

    text: str
    offset: int


class Prose(NamedTuple):
    r"""The words and punctuation between two other parts. Any reference is `\ref`; other markup is gone."""

    text: str


class Directive(NamedTuple):
    """A comment that holds from its line on. `command` is one of `DIRECTIVES`, and `text` what follows it."""

    command: str
    text: str
    offset: int


class Edge(Enum):
    PARAGRAPH = auto()
    ITEM = auto()
    HEADING = auto()
    BEGIN = auto()  # of an environment that holds prose, such as a theorem, an example or a list
    END = auto()


class Boundary(NamedTuple):
    edge: Edge
    name: str = ""  # of the environment


Part: TypeAlias = Display | Inline | Prose | Directive | Boundary
DIRECTIVES = ("process", "assume", "define", "reset")


@dataclass(frozen=True)
class Document:
    parts: list[Part]
    warnings: list[str]
    origin: Callable[[int], Origin]  # of an offset
    source_line: Callable[[Origin], str]  # as the author wrote it, or "" past the end of the file
