"""Read one displayed equation: its rows, with the number and the annotation of each."""

import re
from contextlib import nullcontext

from exactsub.manuscripts.documents import environments
from exactsub.manuscripts.documents.comments import annotate_row, take_comments
from exactsub.manuscripts.documents.numbering import EquationNumber, Numbering
from exactsub.manuscripts.documents.overlays import SPECIFICATION, readings
from exactsub.manuscripts.documents.parts import Annotation, Directive, Display, Row
from exactsub.manuscripts.documents.rows import blocks_of
from exactsub.manuscripts.documents.tex_arguments import argument, blanked, optional_argument

_TAG = re.compile(r"\\tag\*?\s*(?=[{\d])")
_NO_NUMBER = re.compile(r"\\(?:nonumber|notag)(?![A-Za-z])")
_PLAIN_NUMBER = re.compile(r"\\l?eqno(?![A-Za-z])(.*)", re.DOTALL)
_IEEE_SWITCH = re.compile(r"\\(?:IEEE(yes|no)(sub)?number(\*?)|nonumber)(?![A-Za-z])")
_COUNTING = re.compile(r"\\((?:ref)?stepcounter|setcounter|addtocounter)\s*\{[^{}]*\}(?:\{-?\d+\})?")
_PARAGRAPH = re.compile(r"\\par(?![A-Za-z])")


def read_display(name: str, body: str, offset: int, numbering: Numbering) -> list[Directive | Display]:
    """`body` is all between the delimiters. There are several displays only if slides show different ones."""
    body, comments = take_comments(_PARAGRAPH.sub("    ", body), offset)
    name, heading, start = _opening(name, body)
    body, offset = body[start:], offset + start
    if plain := _PLAIN_NUMBER.search(body):
        body, heading = body[: plain.start()], plain[1]
    variants = [blocks_of(reading, offset) for reading in readings(body)]
    numbers = _numbers(name, variants[0], numbering)
    if plain or (heading and name.startswith(("dmath", "dseries"))):
        numbers = [re.sub(r"^[\s{(]+|[\s})]+$", "", heading)] * len(numbers)
    displays = []
    for blocks in variants:
        for block, number in zip(blocks, numbers):
            for row in block:
                row.number = number
                row.text = _COUNTING.sub(_spaces, _IEEE_SWITCH.sub(_spaces, row.text))
        rows = [row for block in blocks for row in block]
        if name.endswith("numcases"):
            rows = [_as_cases(heading, body, rows[0])]
        for comment in comments:
            if isinstance(comment, Annotation):
                annotate_row(rows, comment)
        while rows and not rows[-1].text.strip():
            rows.pop()
        if rows:
            displays.append(Display(rows))
    return [*(comment for comment in comments if isinstance(comment, Directive)), *displays]


def _opening(name: str, body: str) -> tuple[str, str, int]:
    """The environment that lays it out; a left-hand side or number among its arguments; where rows start."""
    overlay = re.match(SPECIFICATION, body)
    position = overlay.end() if overlay else 0
    options = None
    if name.rstrip("*") in environments.WITH_OPTIONS:
        options, position = optional_argument(body, position)
    if name.startswith("empheq"):
        inner, position = argument(body, position)
        return (inner or "").partition("=")[0].strip(), "", position
    if name.endswith("numcases"):
        left, position = argument(body, position)
        return name, left or "", position
    if name.rstrip("*") in environments.WITH_COLUMNS:
        _, position = argument(body, position)
    if number := re.search(r"\bnumber\s*=\s*([^,]+)", options or ""):
        return f"{name.rstrip('*')}*", number[1], position
    return name, "", position


def _as_cases(left: str, body: str, first: Row) -> Row:
    opening = rf"{left}\begin{{cases}}"
    return Row(rf"{opening}{body}\end{{cases}}", first.offset - len(opening), first.number)


def _numbers(name: str, blocks: list[list[Row]], numbering: Numbering) -> list[EquationNumber]:
    """One for each block."""
    texts = [" ".join(row.text for row in block) for block in blocks]
    if name.startswith("IEEEeqnarray"):
        return _ieee_numbers(texts, not name.endswith("*"), numbering)
    if name.rstrip("*") not in environments.NUMBER_PER_ROW:
        return [_number(" ".join(texts), name in environments.ONE_NUMBER, numbering)] * len(texts)
    with numbering.subequations() if name.startswith("sub") else nullcontext():
        return [_number(text, not name.endswith("*"), numbering) for text in texts]


def _number(text: str, is_numbered: bool, numbering: Numbering) -> EquationNumber:
    for command in _COUNTING.finditer(text):
        numbering.obey(command[1], text, command.end(1))
    if tag := _TAG.search(text):
        given, _ = argument(text, tag.end())
        if (given or "").strip() == r"\theequation":
            return numbering.current_number()
        return (given or "").strip().replace(r"\theequation", str(numbering.current_number()))
    return numbering.next_number() if is_numbered and not _NO_NUMBER.search(text) else None


def _ieee_numbers(texts: list[str], is_numbered: bool, numbering: Numbering) -> list[EquationNumber]:
    """A starred switch holds for the rows that follow, too."""
    numbers: list[EquationNumber] = []
    lasting = {"number": is_numbered, "sub": False}
    for text in texts:
        wanted = dict(lasting)
        starts_anew = False
        for switch in _IEEE_SWITCH.finditer(text):
            is_on, kind = switch[1] == "yes", switch[2] or "number"
            changes = {kind: is_on} if switch[2] else {"number": is_on, "sub": False}
            starts_anew |= is_on and not switch[2]
            wanted |= {"number": wanted["number"] or wanted["sub"]} | changes
            if switch[3]:
                lasting |= changes
        if wanted["sub"]:
            numbers.append(numbering.next_subnumber(starts_anew))
        else:
            numbers.append(numbering.next_number() if wanted["number"] else None)
    return numbers


def _spaces(match: re.Match[str]) -> str:
    return blanked(match[0], 0, len(match[0]))
