"""Read a file of any kind as a document."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path

from exactsub.manuscripts.documents.expansion.flattening import flatten_file, flatten_text
from exactsub.manuscripts.documents.parts import Display, Document, Inline, Origin
from exactsub.manuscripts.documents.source import Source
from exactsub.manuscripts.documents.traced_text import TracedText, joined, traced_file
from exactsub.manuscripts.documents.walking import parts_of
from exactsub.support.errors import InvalidInput
from exactsub.support.files import read_text

_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")


def read_document(path: Path) -> Document:
    """Its suffix says whether it is Markdown or a notebook. Any other file is LaTeX."""
    cells = []
    if path.suffix.lower() == ".ipynb":
        from exactsub.manuscripts.documents.notebooks import markdown_cells  # nbformat is slow to load

        cells = markdown_cells(path)
        source = _from_markdown(path, cells)
    elif path.suffix.lower() in _MARKDOWN:
        source = _from_markdown(path, [traced_file(read_text(path), str(path))])
    else:
        source = flatten_file(path)
    try:
        parts, omissions = parts_of(source)
    except RecursionError:
        raise InvalidInput(f"{path} cannot be read as LaTeX; check its braces") from None
    warnings = source.warnings + omissions
    if not any(isinstance(part, Display | Inline) for part in parts):
        warnings.append(f"no mathematics was found in {path}")
    return Document(parts, warnings, source.traced.origin, _source_lines(cells))


def _from_markdown(path: Path, texts: list[TracedText]) -> Source:
    from exactsub.manuscripts.documents.markdown import latex_of

    written = [latex_of(text) for text in texts]
    source = flatten_text(path, joined((latex for latex, _ in written), Origin(str(path), 1)))
    source.warnings.extend(warning for _, warnings in written for warning in warnings)
    return source


def _source_lines(cells: list[TracedText]) -> Callable[[Origin], str]:
    """Lines of a cell that share a line of the file are given together."""
    in_cells = defaultdict(list)
    for cell in cells:
        for origin, line in zip(cell.origins, cell.text.split("\n")):
            in_cells[origin].append(line)
    lines_of = cache(lambda file: read_text(Path(file)).split("\n"))

    def source_line(origin: Origin) -> str:
        if origin.cell is not None:
            return " ".join(filter(None, in_cells.get(origin, [])))
        return "".join(lines_of(origin.file)[origin.line - 1 : origin.line])

    return source_line
