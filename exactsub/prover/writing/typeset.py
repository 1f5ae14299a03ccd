"""A proof in LaTeX. It uses no lists, since LaTeX nests those only four deep, and TeX breaks its lines."""

import re
import textwrap
from collections.abc import Sequence

import sympy as sp

from exactsub.notation.tree import Node
from exactsub.notation.writing.latex import escape
from exactsub.notation.writing.line_breaking import GAP, width_of
from exactsub.prover.proof_steps import ProofStep
from exactsub.prover.writing.breakable import breakable
from exactsub.prover.writing.sentences import Number, ProsePrinter, label, numbered, parts, written

# Widths in digits, of which a line of the standard classes holds 69. An em is two.
_LINE_WIDTH = 52  # what the deepest indent leaves for a display
_WIDEST_INLINE = 20
_DEEPEST_INDENT = 4  # levels, of an em each; further down only the numbers show the nesting
_LONGEST_WORD = 24  # characters; a longer one, such as a large number, may break

_OPENING = r"\par\begingroup\raggedright\parskip=0.7ex\lineskip=0.7ex\lineskiplimit=0.4ex"
_BREAK_BETWEEN_TERMS = r"\relpenalty=0 \binoppenalty=50 \hyphenpenalty=5000"  # rather than factors
_DISPLAY = r"\par\nobreak\hspace*{1.5em}\hangindent=3em"
_TEX_BREAKS_AT = re.compile(r" (?:[-+=<>]|\\(?:cdot|le|ge|ne)) ")
_TIMES_IF_BROKEN = r"\*"


def as_latex(steps: Sequence[ProofStep]) -> str:
    paragraphs = (_paragraph(number, step) for number, step in numbered(steps))
    return "\n".join([_OPENING, _BREAK_BETWEEN_TERMS, *paragraphs, r"\endgroup"])


def _paragraph(number: Number, step: ProofStep) -> str:
    indent = min(len(number) - 1, _DEEPEST_INDENT)
    source = rf"\leftskip={indent}em \textbf{{{label(number)}}} "
    for part, punctuation in parts(step):
        source += _prose(part + punctuation) if isinstance(part, str) else _formula(part, punctuation)
    return source.rstrip().removesuffix(r"\par").rstrip() + r"\par"


def _prose(text: str) -> str:
    def word(match: re.Match[str]) -> str:
        return r"\allowbreak{}".join(map(escape, textwrap.wrap(match[0], _LONGEST_WORD)))

    return re.sub(r"\S+", word, re.sub(r"\s+", " ", text))


def _formula(formula: Node | sp.Basic, punctuation: str) -> str:
    pieces = breakable(formula, _LINE_WIDTH).split(GAP)
    width = sum(map(_width, pieces))
    if width <= _WIDEST_INLINE:
        return rf"$\displaystyle {{{''.join(pieces)}}}${punctuation}"
    if max(map(_width, pieces)) > _LINE_WIDTH:  # such as a long exponent, which only text can break
        body = rf"\texttt{{{_prose(written(formula, ProsePrinter()))}}}"
    else:
        body = rf"$\displaystyle {_joined(pieces) if width > _LINE_WIDTH else ''.join(pieces)}$"
    return f"\n{_DISPLAY}\n{body}{punctuation}\\par\n"


def _width(piece: str) -> float:
    """That of its widest row, if it has cases or a matrix."""
    return max(map(width_of, re.sub(r"\\(begin|end)\{\w+\}", "", piece).split(r"\\")))


def _joined(pieces: Sequence[str]) -> str:
    later = (piece if _TEX_BREAKS_AT.match(piece) else _TIMES_IF_BROKEN + piece for piece in pieces[1:])
    return pieces[0] + "".join(later)
