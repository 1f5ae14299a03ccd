"""A small document model, written out as Markdown and as LaTeX. In text, $...$ is mathematics."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from exactsub.notation.writing.latex import equation_rows, escape, formula, table


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Result:
    label: str
    value: Any


@dataclass(frozen=True)
class Display:
    """LaTeX that is shrunk to the line if it is too wide. Rows are separated by \\\\ &."""

    latex: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]  # text, a Display, or a tuple of them for several lines
    columns: str = ""  # for a long table


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    width: float = 1


Block = str | Heading | Result | Display | Table | Picture

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=24mm]{geometry}
\usepackage{amsmath,booktabs,longtable,array,graphicx}
\allowdisplaybreaks
\setlength{\parindent}{0pt}\setlength{\parskip}{5pt}\setlength{\emergencystretch}{3em}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
% A heading starts a new page unless this many lines are left.
\newcommand{\keep}[1]{\par\penalty0\ifdim\dimexpr\pagegoal-\pagetotal\relax<#1\baselineskip\newpage\fi}
\newsavebox{\formula}
\newcommand{\fitted}[1]{\sbox{\formula}{$\displaystyle #1$}%
\ifdim\wd\formula>\linewidth\resizebox{\linewidth}{!}{\usebox{\formula}}\else\usebox{\formula}\fi}
\begin{document}
"""


def _text(text: str, plain: Callable[[str], str]) -> str:
    text = re.sub(r"(-?\d\.\d+)e-0*(\d+)", r"$\1 \\times 10^{-\2}$", text)
    return "".join(part if n % 2 else plain(part) for n, part in enumerate(re.split(r"(\$[^$]*\$)", text)))


def _tex(text: str) -> str:
    return _text(text, lambda part: " " * part.startswith(" ") + escape(part) + " " * part.endswith(" "))


def _markdown(text: str) -> str:
    return _text(text, lambda part: re.sub(r"([\\`*_\[\]<>|])", r"\\\1", part))


def _rows(display: Display) -> str:
    latex = " ".join(display.latex.split()).replace(r"{\bf ", r"\mathbf{")
    return rf"\begin{{aligned}} &{latex} \end{{aligned}}" if r"\\ &" in latex else latex


def _lines(cell: Any) -> tuple[Any, ...]:
    return tuple(filter(None, cell)) if isinstance(cell, tuple) else (cell,)


def as_latex(title: str, blocks: Sequence[Block]) -> str:
    # A display continues its paragraph.
    body = "".join("\n" * (1 if isinstance(x, Result | Display) else 2) + _latex_block(x) for x in blocks)
    return f"{_PREAMBLE}{{\\Large\\bfseries {_tex(title)}\\par}}{body}\n\\end{{document}}\n"


def _latex_cell(cell: Any) -> Iterator[str]:
    for n, line in enumerate(_lines(cell)):
        text = rf"\fitted{{{_rows(line)}}}" if isinstance(line, Display) else _tex(line)
        yield rf"{{\footnotesize {text}\par}}" if n else text


def _latex_block(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\keep{{{24 - 6 * block.level}}}\{'sub' * (block.level - 1)}section{{{_tex(block.text)}}}"
    if isinstance(block, Result):
        return f"\\begin{{align*}}\n{equation_rows(block.label, block.value, 74)}\n\\end{{align*}}"
    if isinstance(block, Display):
        return rf"\[\fitted{{{_rows(block)}}}\]"
    if isinstance(block, Table):
        rows = [[r"\par\smallskip ".join(_latex_cell(cell)) for cell in row] for row in block.rows]
        written = table([_tex(name) for name in block.header], rows, block.columns, long=bool(block.columns))
        return written if block.columns else f"\\begin{{center}}\n{written}\n\\end{{center}}"
    if isinstance(block, Picture):
        image = rf"\includegraphics[width={block.width}\linewidth]{{figures/{block.name}.pdf}}"
        return (
            rf"\begin{{center}}\begin{{minipage}}{{\linewidth}}\centering{image}\par\small "
            rf"{_tex(block.caption)}\end{{minipage}}\end{{center}}"
        )
    return _tex(block)


def as_markdown(title: str, blocks: Sequence[Block]) -> str:
    return "\n\n".join([f"# {_markdown(title)}", *map(_markdown_block, blocks)]) + "\n"


def _markdown_block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * (block.level + 1)} {_markdown(block.text)}"
    if isinstance(block, Result):
        return f"$$\n{block.label} = {formula(block.value, 74)}\n$$"
    if isinstance(block, Display):
        return f"$$\n{_rows(block)}\n$$"
    if isinstance(block, Table):
        cells = [
            [
                "<br>".join(f"${_rows(x)}$" if isinstance(x, Display) else _markdown(x) for x in _lines(cell))
                for cell in row
            ]
            for row in [block.header, *block.rows]
        ]
        return "\n".join(
            "| " + " | ".join(row) + " |" for row in [cells[0], ["---"] * len(block.header), *cells[1:]]
        )
    if isinstance(block, Picture):
        return f"![{block.name}](figures/{block.name}.png)\n\n{_markdown(block.caption)}"
    return _markdown(block)
