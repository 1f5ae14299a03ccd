"""Write a document as LaTeX."""

from collections.abc import Sequence

from exactsub.notation.writing.latex import equation_rows, escape, table
from exactsub.paper.document.blocks import (
    RESULT_WIDTH,
    Block,
    Cell,
    Display,
    Heading,
    Noted,
    Picture,
    Result,
    Table,
    escaped,
)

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
_HEADINGS = {1: r"\keep{18}\section", 2: r"\keep{12}\subsection"}  # by level


def as_latex(title: str, blocks: Sequence[Block]) -> str:
    body = ""
    for block in blocks:
        continues_paragraph = isinstance(block, Result | Display)
        body += "\n" if continues_paragraph else "\n\n"
        body += _block(block)
    return f"{_PREAMBLE}{{\\Large\\bfseries {_text(title)}\\par}}{body}\n\\end{{document}}\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{_HEADINGS[level]}{{{_text(text)}}}"
        case Result(label, value):
            return _environment("align*", equation_rows(label, value, RESULT_WIDTH))
        case Display():
            return rf"\[{_fitted(block)}\]"
        case Table():
            return _table(block)
        case Picture():
            return _picture(block)
        case str():
            return _text(block)


def _table(block: Table) -> str:
    header = [_text(name) for name in block.header]
    rows = [list(map(_cell, row)) for row in block.rows]
    if not block.widths:
        return _environment("center", table(header, rows))
    columns = "".join(f"L{{{width}}}" for width in block.widths)
    return table(header, rows, columns, long=True)


def _cell(cell: Cell) -> str:
    match cell:
        case Noted(content, note):
            below = rf"\par\smallskip {{\footnotesize {_text(note)}\par}}" if note else ""
            return _cell(content) + below
        case Display():
            return _fitted(cell)
        case str():
            return _text(cell)


def _picture(picture: Picture) -> str:
    image = rf"\includegraphics[width={picture.width}\linewidth]{{figures/{picture.name}.pdf}}"
    captioned = rf"\centering{image}\par\small {_text(picture.caption)}"
    return r"\begin{center}\begin{minipage}{\linewidth}" + captioned + r"\end{minipage}\end{center}"


def _fitted(display: Display) -> str:
    return rf"\fitted{{{display.aligned()}}}"


def _environment(name: str, body: str) -> str:
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}"


def _text(text: str) -> str:
    return escaped(text, _escape_keeping_end_spaces)


def _escape_keeping_end_spaces(words: str) -> str:
    before = " " if words.startswith(" ") else ""
    after = " " if words.endswith(" ") else ""
    return before + escape(words) + after
