"""Lay out an equation for the page, or show its source if it cannot be typeset."""

from xml.etree.ElementTree import Element, SubElement

from exactsub.manuscripts.reports.mathml import NotTypeset, mathml
from exactsub.manuscripts.reports.rows import rows_of
from exactsub.manuscripts.reports.wording import printable

_RELATIONS = set("=<>≤≥≠≈≡∼⇒⇔⟹⟺")
_BREAKS = _RELATIONS | set("+−")
_OPENING, _CLOSING = set("([{"), set(")]}")


def typeset(latex: str, marked: tuple[str, ...] = ()) -> Element:
    """A span. Of several rows, one is marked if it alone holds one of the `marked` pieces of LaTeX."""
    rows = rows_of(latex)
    formula = Element("span", {"class": "formula"})
    try:
        if len(rows) > 1:
            SubElement(formula, "math", displaystyle="true").append(_table(rows, marked))
        elif rows:
            formula.extend(_breakable(mathml(" ".join(rows[0]))))
    except NotTypeset:
        formula = Element("code", {"class": "untypeset"})
        formula.text = "\n".join(map(printable, latex.strip().split("\n")))
    return formula


def _breakable(row: Element) -> list[Element]:
    """Browsers do not break a formula, so a line is cut into several, before signs outside brackets."""
    pieces = [Element("math", displaystyle="true")]
    depth = 0
    for previous, element in zip([None, *row], row):
        follows_term = previous is not None and previous.text not in {*_BREAKS, ":", ","}
        if depth == 0 and element.text in _BREAKS and follows_term:
            pieces.append(Element("math", displaystyle="true"))
            element.set("form", "infix")
        depth = max(0, depth + (element.text in _OPENING) - (element.text in _CLOSING))
        pieces[-1].append(element)
    return pieces


def _table(rows: list[list[str]], marked: tuple[str, ...]) -> Element:
    table = Element("mtable", {"class": "rows", "displaystyle": "true"})
    width = max(map(len, rows))
    for cells in rows:
        line = SubElement(table, "mtr")
        for column, cell in enumerate(cells):
            content = mathml(cell)
            if column and len(content) and content[0].text in _BREAKS:
                content[0].set("form", "infix")
            SubElement(line, "mtd", columnalign=_alignment(column, width)).append(content)
        line.extend([Element("mtd") for _ in range(width - len(cells))])
    sources = [_squeezed([cells]) for cells in rows]
    for piece in filter(None, (_squeezed(rows_of(latex)) for latex in marked)):
        holders = [line for line, source in zip(table, sources) if piece in source]
        if len(holders) == 1:
            holders[0].set("class", "marked")
    return table


def _alignment(column: int, width: int) -> str:
    if width == 1:
        return "left"
    if width == 3:  # as in eqnarray
        return "right" if column == 0 else "left"
    return "left" if column % 2 else "right"


def _squeezed(rows: list[list[str]]) -> str:
    return "".join("".join(cell for cells in rows for cell in cells).split())
