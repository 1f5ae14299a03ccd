"""The Markdown cells of a Jupyter notebook, with the line of the file on which each of their lines stands."""

import json
import re
import warnings
from collections import defaultdict
from pathlib import Path

import nbformat

from exactsub.manuscripts.documents.parts import Origin
from exactsub.manuscripts.documents.traced_text import TracedText, traced_lines
from exactsub.support.errors import InvalidInput
from exactsub.support.files import read_text

_JSON_TOKEN = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*:)?|[\[\]{}]')


def markdown_cells(path: Path) -> list[TracedText]:
    text = read_text(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            notebook = nbformat.convert(nbformat.reader.reads(text), 4)  # type: ignore[no-untyped-call]
        sources = {n: cell.source for n, cell in enumerate(notebook.cells, 1) if cell.cell_type == "markdown"}
        sources = {n: re.sub(r"\r\n?", "\n", source) for n, source in sources.items()}
    except (
        ValueError,
        TypeError,
        AttributeError,
        KeyError,
        RecursionError,
        nbformat.ValidationError,
    ) as error:
        cause = f" ({error.__cause__})" if isinstance(error.__cause__, json.JSONDecodeError) else ""
        raise InvalidInput(f"{path} is not a Jupyter notebook{cause}; save it again from Jupyter") from None
    file_lines = _file_lines(text)
    cells = []
    for n, source in sources.items():
        lines = file_lines[n] or [1]
        lines += lines[-1:] * (source.count("\n") + 1 - len(lines))
        cells.append(traced_lines(source, [Origin(str(path), line, n) for line in lines]))
    return cells


def _file_lines(text: str) -> dict[int, list[int]]:
    """For each cell, where each line of its source starts. No JSON reader keeps positions."""
    lines: dict[int, list[int]] = defaultdict(list)
    path: list[str] = []  # the key of each open list or object
    key = ""
    cell = counted = 0
    line = 1
    starts_a_line = True
    for token in _JSON_TOKEN.finditer(text):
        if token[2]:
            key = json.loads(token[1])
            continue
        if token[0] in ("[", "{"):
            if not key and _names(path) in (["cells"], ["worksheets", "cells"]):
                cell, starts_a_line = cell + 1, True
            path.append(key)
        elif token[0] in ("]", "}"):
            path.pop()
        elif _names([*path, key]) in (["cells", "source"], ["worksheets", "cells", "source"]):
            line, counted = line + text.count("\n", counted, token.start()), token.start()
            piece = re.sub(r"\r\n?", "\n", json.loads(token[1]))
            if piece:
                lines[cell] += [line] * (starts_a_line + piece[:-1].count("\n"))
                starts_a_line = piece.endswith("\n")
        key = ""
    return lines


def _names(path: list[str]) -> list[str]:
    return [key for key in path if key]
