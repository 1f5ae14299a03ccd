"""The sweep's CSV file: written a row at a time, and read back to resume."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from exactsub.support.errors import InvalidInput
from exactsub.support.files import read_text, unwritable, write_whole
from exactsub.support.tables import csv_lines

FORMAT = "1"
POINT = ("k", "i", "p", "x", "m")
JOB = ("quantity", "rule", "digits")
COLUMNS = (*POINT, "value", "decimal", "exact", "error", "certified", "status", "message", *JOB, "format")
Row = dict[str, str]
_LONGEST_CELL = 1 << 30


def write_rows(path: Path, rows: Iterable[Row]) -> None:
    write_whole(path, csv_lines([COLUMNS, *([row[column] for column in COLUMNS] for row in rows)]))


def append_row(path: Path, row: Row) -> None:
    try:
        with path.open("a", encoding="utf-8", newline="") as file:
            file.write(csv_lines([[row[column] for column in COLUMNS]]))
    except OSError as error:
        raise unwritable(path, error) from None


def finished_rows(path: Path, job: Row) -> list[Row]:
    """The rows of an earlier run of the same job. Any other file is refused, and left as it is."""
    text = read_text(path) if path.is_file() else ""
    if not text.strip():
        return []
    header, records = _split(text)
    if tuple(header) != COLUMNS:
        advice = "choose another file, or restore the header"
        raise InvalidInput(f"{path} exists and its header is not a sweep's; {advice}")
    if records and not text.endswith("\n") and _is_unfinished(records[-1]):
        records.pop()  # the row that was being written when the run stopped
    rows = [dict(zip(COLUMNS, cells)) for cells in records]
    for number, (cells, row) in enumerate(zip(records, rows), 1):
        if len(cells) != len(COLUMNS) or row["format"] != FORMAT:
            raise InvalidInput(
                f"row {number} of {path} is damaged or of a newer format; mend it, or choose another file"
            )
        if different := [column for column in JOB if row[column] != job[column]]:
            raise InvalidInput(f"{path} holds a sweep with another {different[0]}; choose another file")
    return rows


def _split(text: str) -> tuple[list[str], list[list[str]]]:
    """The header and the rows that are not blank; or nothing, if the text is no CSV."""
    limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        header, *records = (cells for cells in csv.reader(io.StringIO(text)) if any(map(str.strip, cells)))
    except (csv.Error, ValueError):
        return [], []
    finally:
        csv.field_size_limit(limit)
    return header, records


def _is_unfinished(cells: list[str]) -> bool:
    return len(cells) < len(COLUMNS) or not cells[-1]
