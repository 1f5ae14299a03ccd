"""LaTeX's environments. Cases and matrices are grids; the others only break a formula into lines."""

import re

from exactsub.notation.reading.tokens.scanner import Scanner
from exactsub.notation.reading.vocabulary import GRID_ENVIRONMENTS, LINE_ENVIRONMENTS
from exactsub.support.errors import quoted

_COLUMNS = re.compile(r"\s*\{[lcr|@{} ]*\}")


def read_environment(scanner: Scanner, match: re.Match[str]) -> None:
    kind = match["kind"]
    begins = match["edge"] == "begin"
    if kind in LINE_ENVIRONMENTS:
        if begins:
            _begin_lines(scanner)
        else:
            _end_lines(scanner)
    elif kind not in GRID_ENVIRONMENTS:
        scanner.fail(f"cannot read the environment {quoted(kind)}; use cases, pmatrix or aligned")
    elif begins:
        _begin_grid(scanner, kind)
    else:
        _end_grid(scanner, kind)


def read_line_break(scanner: Scanner, match: re.Match[str]) -> None:
    if scanner.in_grid():
        scanner.drop_comma()
        scanner.emit("ROW", "\\\\")
    else:
        scanner.after_break = True
        scanner.after_space = True
        scanner.after_line = True


def _begin_lines(scanner: Scanner) -> None:
    """In a cell they count as a bracket, so that their line breaks and & are not the grid's."""
    if scanner.in_grid():
        scanner.emit("OPEN", "(")
        scanner.openings[-1].stands_for_lines = True


def _end_lines(scanner: Scanner) -> None:
    if scanner.openings and scanner.openings[-1].stands_for_lines:
        scanner.emit("_CLOSE", "(")


def _begin_grid(scanner: Scanner, kind: str) -> None:
    if kind == "array" and (columns := _COLUMNS.match(scanner.text, scanner.position)):
        scanner.position = columns.end()
    scanner.emit("BEGIN", "cases" if scanner.brace_for_cases else GRID_ENVIRONMENTS[kind])
    scanner.brace_for_cases = False


def _end_grid(scanner: Scanner, kind: str) -> None:
    if not scanner.in_grid():
        scanner.fail("this \\end has no \\begin, or a bracket before it is open")
    scanner.drop_comma()
    scanner.emit("_END", kind)
