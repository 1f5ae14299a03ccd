"""Results as Python, to be read after `from sympy import *`."""

from collections.abc import Iterable

from exactsub.catalogue.shapes import Key, Table
from exactsub.models.formats.code import CodeWriter
from exactsub.notation.writing.printer import PythonPrinter
from exactsub.support.pieces import Pieces, Text, joined


class _Python(CodeWriter):
    printer = PythonPrinter()

    def listed(self, items: Iterable[Text]) -> Pieces:
        return ["[", *joined(", ", items), "]"]

    def table(self, shape: Table[Key]) -> str:
        pairs = shape.written_rows(lambda key, entry: f"{key!r}: {self.printer.write(entry)}")
        return "{" + ", ".join(pairs) + "}"

    def comment(self, remark: str) -> str:
        return f"# {remark}"


write_result = _Python().write_result
write_fits = _Python().write_fits
