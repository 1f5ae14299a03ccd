"""Rows of text, as CSV or as aligned columns."""

import csv
import io
from collections.abc import Iterable, Sequence

from exactsub.support.pieces import Pieces, joined


def text_cell(cell: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    looks_like_formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return "'" + cell if looks_like_formula else cell


def truth_cell(value: bool) -> str:
    return "true" if value else "false"


def csv_lines(rows: Iterable[Iterable[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def csv_pieces(rows: Iterable[Sequence[str]]) -> Pieces:
    """As `csv_lines`. The csv module looks at each character, which is slow for a formula of a megabyte."""
    pieces: Pieces = []
    for row in rows:
        is_plain = len(row) > 1 and not any(mark in cell for cell in row for mark in ',"\r\n')
        pieces += [*joined(",", row), "\n"] if is_plain else [csv_lines([row])]
    return pieces


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    padded = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows)
    return "\n".join(line.rstrip() for line in padded)
