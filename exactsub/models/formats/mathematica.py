"""Results in the Wolfram language."""

import json
from collections.abc import Iterable

from exactsub.catalogue.shapes import Key, Table
from exactsub.models.formats.code import CodeWriter
from exactsub.notation.writing.printer import MathematicaPrinter
from exactsub.support.pieces import Pieces, Text, joined


class _Mathematica(CodeWriter):
    printer = MathematicaPrinter()

    def listed(self, items: Iterable[Text]) -> Pieces:
        return ["{", *joined(", ", items), "}"]

    def table(self, shape: Table[Key]) -> str:
        pairs = shape.written_rows(lambda key, entry: f"{self._key(key)} -> {self.printer.write(entry)}")
        return "<|" + ", ".join(pairs) + "|>"

    def comment(self, remark: str) -> str:
        return f"(* {remark} *)"

    def _key(self, key: Key) -> str:
        return json.dumps(key) if isinstance(key, str) else "".join(self.listed(map(str, key)))


write_result = _Mathematica().write_result
write_fits = _Mathematica().write_fits
