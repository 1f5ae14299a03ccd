"""Find a manuscript's displayed equations, with the number and the annotation of each row."""

import re
from collections.abc import Iterable

from pylatexenc import latexwalker

from exactsub.manuscripts.documents.latex_source import ANNOTATION, Source
from exactsub.manuscripts.documents.numbering import EquationNumber, Numbering
from exactsub.manuscripts.documents.parts import Annotation, Row
from exactsub.manuscripts.documents.tex_arguments import argument
from exactsub.support.errors import InvalidInput

_ONE_NUMBER = ("equation", "multline", "dmath")
_NUMBER_PER_ROW = ("align", "eqnarray", "gather", "flalign", "alignat", "IEEEeqnarray")
_NUMBERED = _ONE_NUMBER + _NUMBER_PER_ROW
_WITH_COLUMNS_ARGUMENT = ("alignat", "IEEEeqnarray")
_DELIMITER_LENGTH = 2  # of \[, \] and $$
_STRUCTURE = re.compile(
    r"(?P<lines_open>\\begin\s*\{(?:split|aligned|gathered|multlined)\})"
    r"|(?P<lines_close>\\end\s*\{(?:split|aligned|gathered|multlined)\})"
    r"|(?P<open>\\begin\b|\{)"
    r"|(?P<close>\\end\b|\})"
    r"|(?P<row_end>\\\\\*?(?:\[[^\]]{0,12}(?:pt|ex|em|mm|cm)\])?)"
    r"|\\.|%[^\n]*"
)


def displays_of(source: Source) -> list[list[Row]]:
    text = source.text.partition(r"\end{document}")[0]
    walk = _Walk(source)
    try:
        nodes, _, _ = latexwalker.LatexWalker(text, tolerant_parsing=True).get_latex_nodes()
        walk.visit(nodes)
    except (RecursionError, latexwalker.LatexWalkerError):
        raise InvalidInput(f"{source.origin(0).file} cannot be read as LaTeX; check its braces") from None
    return walk.displays


class _Walk:
    def __init__(self, source: Source) -> None:
        self.displays: list[list[Row]] = []
        self._source = source
        self._numbering = Numbering()
        self._pending: Annotation | None = None  # for the next display
        self._last_end = -1  # of the last display

    def visit(self, nodes: Iterable[latexwalker.LatexNode | None] | None) -> None:
        for node in nodes or ():
            match node:
                case latexwalker.LatexCommentNode():
                    self._comment(node.pos)
                case latexwalker.LatexEnvironmentNode():
                    self._environment(node)
                case latexwalker.LatexMathNode(displaytype="display"):
                    end = node.pos + node.len
                    self._display("displaymath", node.pos + _DELIMITER_LENGTH, end - _DELIMITER_LENGTH, end)
                case latexwalker.LatexMacroNode():
                    after_name = node.pos + len(f"\\{node.macroname}")
                    self._numbering.obey(node.macroname, self._source.text, after_name)
                    if node.nodeargd:
                        self.visit(node.nodeargd.argnlist)
                case latexwalker.LatexGroupNode():
                    self.visit(node.nodelist)

    def _comment(self, position: int) -> None:
        """An annotation is for the display that ends on its line, or else for the next."""
        match = ANNOTATION.match(self._source.text, position)
        if not match:
            return
        annotation = Annotation(match[1], position)
        if self.displays and "\n" not in self._source.text[self._last_end : position]:
            _annotate_the_rest(self.displays[-1], annotation)
        else:
            self._pending = annotation

    def _environment(self, node: latexwalker.LatexEnvironmentNode) -> None:
        name = self._source.wrappers.get(node.environmentname, node.environmentname)
        if name.rstrip("*") in (*_NUMBERED, "displaymath"):
            start, stop = self._body(node, name)
            self._display(name, start, stop, end=node.pos + node.len)
        elif name == "subequations":
            with self._numbering.subequations():
                self.visit(node.nodelist)
        else:
            self.visit(node.nodelist)

    def _body(self, node: latexwalker.LatexEnvironmentNode, name: str) -> tuple[int, int]:
        """Where an environment's rows start and stop."""
        text = self._source.text
        start = text.index("}", node.pos) + 1
        if name.startswith(_WITH_COLUMNS_ARGUMENT):
            _, start = argument(text, start)
        rest = text[start : node.pos + node.len]
        closing = re.search(r"\\end\s*\{" + re.escape(node.environmentname) + r"\}$", rest)
        if not closing:
            origin = self._source.origin(node.pos)
            raise InvalidInput(f"{origin}: this {name} is never closed, or a brace in it is open; correct it")
        return start, start + closing.start()

    def _display(self, name: str, start: int, stop: int, end: int) -> None:
        """Its rows lie from `start` to `stop`, and its closing delimiter ends at `end`."""
        blocks = _blocks(self._source.text, start, stop)
        rows = [row for block in blocks for row in block]
        if name.rstrip("*") not in _NUMBER_PER_ROW:
            blocks = [rows]
        for block in blocks:
            number = self._number(name, " ".join(row.text for row in block))
            for row in block:
                row.number = number
        _take_annotations(rows)
        _annotate_the_rest(rows, self._pending)
        self.displays.append(rows)
        self._pending = None
        self._last_end = end

    def _number(self, environment: str, text: str) -> EquationNumber:
        if tag := re.search(r"\\tag\*?\s*(?=\{)", text):
            given, _ = argument(text, tag.end())
            return (given or "").strip()
        if environment in _NUMBERED and not re.search(r"\\(nonumber|notag)\b", text):
            return self._numbering.next_number()
        return None


def _blocks(text: str, start: int, stop: int) -> list[list[Row]]:
    """The rows, with those of one split or aligned together. Matrices and cases are not cut."""
    blocks: list[list[Row]] = [[]]
    depth = 0
    lines_depth = 0
    for mark in _STRUCTURE.finditer(text, start, stop):
        match mark.lastgroup:
            case "lines_open":
                lines_depth += 1
            case "lines_close":
                lines_depth -= 1
            case "open":
                depth += 1
            case "close":
                depth -= 1
            case "row_end" if depth == 0:
                blocks[-1].append(Row(text[start : mark.start()], start))
                start = mark.end()
                if lines_depth == 0:
                    blocks.append([])
    blocks[-1].append(Row(text[start:stop], start))
    return blocks


def _take_annotations(rows: list[Row]) -> None:
    r"""Move them out of the rows' text. One that stands just after a row's \\ belongs to that row."""
    for n, row in enumerate(rows):
        if match := ANNOTATION.search(row.text):
            starts_the_row = not row.text[: match.start()].strip(" \t")
            owner = rows[n - 1] if n > 0 and starts_the_row else row
            owner.annotation = Annotation(match[1], row.offset + match.start())
        row.text = ANNOTATION.sub(lambda comment: " " * len(comment[0]), row.text)


def _annotate_the_rest(rows: list[Row], annotation: Annotation | None) -> None:
    for row in rows:
        row.annotation = row.annotation or annotation
