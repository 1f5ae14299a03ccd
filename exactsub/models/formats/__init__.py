"""The output formats.

Each is named here, and has a module of that name with `write_result` and `write_fits`.
"""

from enum import StrEnum


class Format(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    JSON = "json"
    CSV = "csv"
    PYTHON = "python"
    MATHEMATICA = "mathematica"
