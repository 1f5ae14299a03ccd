"""Results as Python, to be read after `from sympy import *`."""

from collections.abc import Iterable

from exactsub.catalogue.shapes import Key, Table
from exactsub.models.formats.code import CodeWriter
from exactsub.notation.writing.printer import PythonPrinter


class _Python(CodeWriter):
    printer = PythonPrinter()

    def listed(self, items: Iterable[str]) -> str:
        return "[" + ", ".join(items) + "]"

    def table(self, shape: Table[Key]) -> str:
        pairs = (f"{key!r}: {self.printer.write(entry)}" for key, entry in shape.rows())
        return "{" + ", ".join(pairs) + "}"

    def comment(self, remark: str) -> str:
        return f"# {remark}"


write_result = _Python().write_result
write_fits = _Python().write_fits
