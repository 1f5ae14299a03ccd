"""Find a manuscript's displayed equations, and number their rows as LaTeX does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pylatexenc import latexwalker

from exactsub.manuscripts.latex_source import ANNOTATION, Source, argument
from exactsub.support.errors import InvalidInput

Number = int | str | None
_ONE_NUMBER = ("equation", "multline", "dmath")
_NUMBER_PER_ROW = ("align", "eqnarray", "gather", "flalign", "alignat", "IEEEeqnarray")
_LINES = r"\\(?:begin|end)\s*\{(?:split|aligned|gathered|multlined)\}"
_STRUCTURE = re.compile(
    _LINES + r"|\\(?:begin|end)\b|\\\\\*?(?:\[[^\]]{0,12}(?:pt|ex|em|mm|cm)\])?|\\.|[{}]|%[^\n]*"
)


@dataclass
class Row:
    text: str
    offset: int
    number: Number = None
    annotation: tuple[str, int] | None = None  # its text and offset


@dataclass
class _Walk:
    source: Source
    displays: list[list[Row]] = field(default_factory=list)
    counters: dict[str, int] = field(
        default_factory=lambda: dict.fromkeys(("equation", "section", "chapter"), 0)
    )
    within: str = ""
    appendix: bool = False
    letter: int | None = None  # inside subequations
    pending: tuple[str, int] | None = None
    last_end: int = -1

    def visit(self, nodes: Any) -> None:
        for node in nodes or ():
            if isinstance(node, latexwalker.LatexCommentNode):
                self.comment(node.pos)
            elif isinstance(node, latexwalker.LatexEnvironmentNode):
                self.environment(node)
            elif isinstance(node, latexwalker.LatexMathNode):
                if node.displaytype == "display":
                    self.display("displaymath", node.pos + 2, node.pos + node.len - 2, node.pos + node.len)
            elif isinstance(node, latexwalker.LatexMacroNode):
                self.macro(node.macroname, node.pos + 1 + len(node.macroname))
                self.visit(node.nodeargd.argnlist if node.nodeargd else ())
            elif isinstance(node, latexwalker.LatexGroupNode):
                self.visit(node.nodelist)

    def comment(self, position: int) -> None:
        if not (match := ANNOTATION.match(self.source.text, position)):
            return
        if self.displays and "\n" not in self.source.text[self.last_end : position]:
            for row in self.displays[-1]:
                row.annotation = row.annotation or (match[1], position)
        else:
            self.pending = (match[1], position)

    def macro(self, name: str, position: int) -> None:
        text = self.source.text
        if name in ("section", "chapter") and not text.startswith("*", position):
            self.counters[name] += 1
            self.counters |= {"section": 0} if name == "chapter" else {}
            self.counters |= {"equation": 0} if self.within in (name, "section") else {}
        elif name == "appendix":
            self.appendix = True
            self.counters |= {"section": 0, "chapter": 0}
        elif name == "documentclass":
            style, _ = argument(text, argument(text, position, optional=True)[1])
            self.within = "chapter" if style in ("book", "report", "memoir", "scrbook", "scrreprt") else ""
        elif name in (
            "numberwithin",
            "counterwithin",
            "setcounter",
            "addtocounter",
            "stepcounter",
            "refstepcounter",
        ):
            counter, position = argument(text, position)
            value = "1" if "step" in name else (argument(text, position)[0] or "").strip()
            if name.endswith("within") and counter == "equation" and value in self.counters:
                self.within = value
            elif counter in self.counters and re.fullmatch(r"-?\d{1,6}", value):
                self.counters[counter] = int(value) + self.counters[counter] * (name != "setcounter")

    def environment(self, node: Any) -> None:
        name = self.source.wrappers.get(node.environmentname, node.environmentname)
        if name.rstrip("*") in (*_ONE_NUMBER, *_NUMBER_PER_ROW, "displaymath"):
            text, end = self.source.text, node.pos + node.len
            start = text.index("}", node.pos) + 1
            start = argument(text, start)[1] if name.startswith(("alignat", "IEEE")) else start
            closing = re.search(r"\\end\s*\{" + re.escape(node.environmentname) + r"\}$", text[start:end])
            if not closing:
                file, line = self.source.origin(node.pos)
                raise InvalidInput(
                    f"{file}:{line}: this {name} is never closed, or a brace in it is open; correct it"
                )
            self.display(name, start, start + closing.start(), end)
        elif name == "subequations":
            self.counters["equation"] += 1
            self.letter = 0
            self.visit(node.nodelist)
            self.letter = None
        else:
            self.visit(node.nodelist)

    def next_number(self) -> Number:
        if self.letter is None:
            self.counters["equation"] += 1
        prefix = [self.counters[name] for name in ("chapter", "section") if self.within in (name, "section")]
        prefix = prefix[1:] if len(prefix) == 2 and not prefix[0] else prefix
        parts = [
            chr(64 + n) if self.appendix and not at and 0 < n < 27 else str(n) for at, n in enumerate(prefix)
        ]
        if self.letter is None and not parts:
            return self.counters["equation"]
        suffix = ""
        if self.letter is not None:
            suffix, self.letter = chr(97 + self.letter % 26), self.letter + 1
        return ".".join([*parts, str(self.counters["equation"])]) + suffix

    def display(self, name: str, start: int, stop: int, end: int) -> None:
        rows: list[Row] = []
        block: list[Row] = []  # the rows that share one number
        for row, ends_block in _rows(self.source.text, start, stop):
            rows.append(row)
            block.append(row)
            if ends_block and (name.rstrip("*") in _NUMBER_PER_ROW or row.offset + len(row.text) >= stop):
                text = " ".join(part.text for part in block)
                if tag := re.search(r"\\tag\*?\s*(?=\{)", text):
                    row.number = (argument(text, tag.end())[0] or "").strip()
                elif name in _ONE_NUMBER + _NUMBER_PER_ROW and not re.search(r"\\(nonumber|notag)\b", text):
                    row.number = self.next_number()
                for part in block:
                    part.number = row.number
                block = []
        for n, row in enumerate(rows):
            if match := ANNOTATION.search(row.text):
                # A comment just after a row's \\ belongs to that row.
                trailing = n and not row.text[: match.start()].strip(" \t")
                rows[n - 1 if trailing else n].annotation = (match[1], row.offset + match.start())
            row.text = ANNOTATION.sub(lambda m: " " * len(m[0]), row.text)
        for row in rows:
            row.annotation = row.annotation or self.pending
        self.displays.append(rows)
        self.pending, self.last_end = None, end


def _rows(text: str, start: int, stop: int) -> Iterator[tuple[Row, bool]]:
    """Each row, and whether it ends outside split and aligned. Matrices and cases keep their rows."""
    depth = inner = 0
    for match in _STRUCTURE.finditer(text, start, stop):
        mark = match[0]
        if re.match(_LINES, mark):
            inner += 1 if "begin" in mark else -1
        elif mark.startswith("\\\\") and not depth:
            yield Row(text[start : match.start()], start), not inner
            start = match.end()
        else:
            depth += (mark in ("{", r"\begin")) - (mark in ("}", r"\end"))
    yield Row(text[start:stop], start), True


def displays_of(source: Source) -> list[list[Row]]:
    text = source.text.partition(r"\end{document}")[0]
    walk = _Walk(source)
    try:
        walk.visit(latexwalker.LatexWalker(text, tolerant_parsing=True).get_latex_nodes()[0])
    except (RecursionError, latexwalker.LatexWalkerError):
        raise InvalidInput(f"{source.origin(0)[0]} cannot be read as LaTeX; check its braces") from None
    return walk.displays
