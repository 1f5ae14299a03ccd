"""Plant a one-character typo in a link of a display, and say what the checker made of it."""

import random
import re
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from exactsub.manuscripts.documents.parts import Document, Row
from exactsub.manuscripts.formulas.chains import chains_of
from exactsub.manuscripts.formulas.statements import Side
from exactsub.manuscripts.reports.records import CheckedEquation, CheckedLink
from exactsub.prover.verdict_kinds import VerdictKind

FLAGS = (VerdictKind.REFUTED, VerdictKind.SUSPECT)
ROW_BREAK = r" \\ "  # as it stands in a side that takes several rows
BRACED = r"\s*\{(?:[^{}]|\{[^{}]*\})*\}"
TOKEN = re.compile(
    rf"\\begin\s*\{{array\}}{BRACED}"
    rf"|\\(?:begin|end|text[a-z]*|[mh]box|operatorname\*?|hspace\*?){BRACED}"
    r"|\\math[a-z]+\s*\{\s*[A-Za-z]{2,}\s*\}|\\rm\s+[A-Za-z]{2,}"
    r"|Var|VAR|var|Cov|COV|cov|Prob|Pr|log|ln|exp|min|max|lim|sin|cos|tan"
    r"|(?P<font>\\math(?:bb|bf|cal|frak|it|rm|scr|sf)(?:\s*\{\s*(?P<braced>\w)\s*\}|\s+(?P<bare>\w)))"
    r"|\\\\\[[^\]]*\]|\\[A-Za-z]+|\\."
    r"|(?P<plain>[A-Za-z0-9+-])",
    re.DOTALL,
)


class Kind(StrEnum):
    DIGIT = "digit replaced"
    SIGN = "+ and - swapped"
    LETTER = "letter replaced"
    DELETION = "character deleted"


class Fate(StrEnum):
    FLAGGED = "flagged"
    MISSED = "missed"
    STILL_TRUE = "still true"


@dataclass(frozen=True)
class Spot:
    """A digit, a sign or a letter that the author typed."""

    side: Side
    is_left: bool
    index: int  # in the side's text
    row: int
    column: int

    @property
    def character(self) -> str:
        return self.side.text[self.index]


@dataclass(frozen=True)
class Typo:
    link: CheckedLink  # its `line` is an offset in the document
    spot: Spot
    kind: Kind
    new: str

    def planted_in(self, rows: Sequence[Row]) -> list[Row]:
        planted = list(rows)
        row = rows[self.spot.row]
        planted[self.spot.row] = replace(row, text=_edited(row.text, self.spot.column, self.new))
        return planted

    @property
    def mistyped(self) -> CheckedLink:
        text = _edited(self.spot.side.text, self.spot.index, self.new)
        return replace(self.link, left=text) if self.spot.is_left else replace(self.link, right=text)


def _edited(text: str, index: int, new: str) -> str:
    before, after = text[:index], text[index + 1 :]
    lengthens_command = re.search(r"\\[A-Za-z]+$", before) and (new + after)[:1].isalpha()
    return before + (" " if lengthens_command else "") + new + after


def _squeezed(text: object) -> str:
    return "".join(str(text).split())


def spots_in(link: CheckedLink, rows: Sequence[Row], document: Document) -> list[Spot]:
    """A left side that stands in an earlier display has none."""
    sides = [side for chain in chains_of(rows).chains for side in chain.sides]
    right = [x for x in sides if x.offset == link.line and _squeezed(x.text) == _squeezed(link.right)]
    left = [x for x in sides if x.offset < link.line and _squeezed(x.text) == _squeezed(link.left)]
    chosen = [(side, True) for side in left[-1:]] + [(side, False) for side in right[:1]]
    return [spot for side, is_left in chosen for spot in _spots(side, is_left, rows, document)]


def _spots(side: Side, is_left: bool, rows: Sequence[Row], document: Document) -> Iterator[Spot]:
    places = [(n, column) for n, row in enumerate(rows) for column in range(len(row.text + ROW_BREAK))]
    first_row = max(n for n, row in enumerate(rows) if row.offset <= side.offset)
    start = places.index((first_row, side.offset - rows[first_row].offset))
    for token in TOKEN.finditer(side.text):
        index = max(map(token.start, ("plain", "braced", "bare")))
        if index < 0:
            continue
        row, column = places[start + index]
        if rows[row].text[column] != side.text[index]:
            raise ValueError(f"{side.text} is not where its offset says")
        line = document.source_line(document.origin(rows[row].offset + column))
        # The P of \mathbb{P} is a command's name if the author typed a macro for it.
        if not token["font"] or token["font"] in line:
            yield Spot(side, is_left, index, row, column)


def random_typo(link: CheckedLink, spots: Sequence[Spot], generator: random.Random) -> Typo:
    """All spots are equally likely. A character that can be replaced is deleted half the time."""
    spot = generator.choice(spots)
    if spot.character.isdigit():
        kind, alphabet = Kind.DIGIT, set(string.digits)
    elif spot.character.isalpha():
        kind, alphabet = Kind.LETTER, {x.character for x in spots if x.character.isalpha()}
    else:
        kind, alphabet = Kind.SIGN, set("+-")
    others = sorted(alphabet - {spot.character})
    if others and generator.random() < 0.5:
        return Typo(link, spot, kind, generator.choice(others))
    return Typo(link, spot, Kind.DELETION, "")


def fate_of(
    typo: Typo, before: Sequence[CheckedEquation], after: Sequence[CheckedEquation]
) -> tuple[Fate, CheckedLink | None]:
    """From the display's records without the typo and with it. The link is the one now in its place."""
    links = [link for record in after for link in record.links]
    link = min(links, key=lambda x: abs(x.line - typo.link.line), default=None)
    # A proof that steps over the mistyped side says nothing of it.
    if link and link.verdict is VerdictKind.PROVED and _squeezed(link) == _squeezed(typo.mistyped):
        return Fate.STILL_TRUE, link
    side = _squeezed(typo.spot.side.text)
    for old, new in zip(before, after, strict=True):
        holds_typo = any(side in (_squeezed(x.left), _squeezed(x.right)) for x in old.links)
        if holds_typo and _flagged_links(new) > _flagged_links(old):
            return Fate.FLAGGED, link
    return Fate.MISSED, link


def _flagged_links(record: CheckedEquation) -> int:
    return sum(link.verdict in FLAGS for link in record.links)
