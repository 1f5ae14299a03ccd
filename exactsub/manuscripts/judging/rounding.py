"""Whether rounding explains why two sides differ."""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from flint import arb, ctx, fmpq

from exactsub.manuscripts.formulas.atoms import Atom, Kind, parse, walk
from exactsub.manuscripts.judging.probing import CARE, entries, ordinary_points, value_of
from exactsub.manuscripts.judging.senses import Sense
from exactsub.notation.reading.vocabulary import DOTS
from exactsub.prover.evaluator.values import Point

_SURELY_ROUNDED = 3  # significant digits of a number within a formula; 0.25 is more likely exact
_MAX_NUMBERS = 12
_SMALLEST_ROUNDED_WHOLE = 100  # after =, since 7/2 = 3 is more likely a slip
_NEAR = fmpq(1, 20)  # how far an approximation may be off, as a share
# The texts of both sides, as they are understood; None if they cannot be.
Understand = Callable[[Sequence[str]], Sense | None]


class Agreement(Enum):
    TO_THE_DIGITS = auto()
    NEARLY = auto()  # the last digit is rounded the wrong way, or short inputs were rounded
    NONE = auto()


class _Number(NamedTuple):
    side: int
    atom: Atom
    places: int  # after the point; -2 for the 1200 of an approximation
    is_result: bool  # it is all of its side, but for a sign, a power of ten or a per cent

    @property
    def digits(self) -> int:
        return len(self.atom.name.replace(".", "").lstrip("0"))


def agreement(texts: Sequence[str], understand: Understand, *, is_about: bool) -> Agreement:
    """`is_about` says that the link is written as an approximation."""
    sense, numbers = understand(texts), list(_roundable(texts, is_about=is_about))
    if sense is None or not 0 < len(numbers) <= _MAX_NUMBERS:
        return Agreement.NONE
    changed = [understand(_with_unit_added(texts, number)) for number in numbers]
    worst = None
    with ctx.workprec(CARE.bits):
        for point in ordinary_points(sense.domain()):
            for entry in range(len(entries(*sense.closed.examples))):
                gap = _gap(sense, entry, point)
                moved = [_gap(other, entry, point) if other else None for other in changed]
                if gap is not None:
                    effects = [arb(0) if other is None else other - gap for other in moved]
                    found = _judged(gap, list(zip(numbers, effects)))
                    worst = found if worst is None else max(worst, found, key=lambda x: x.value)
    return worst or Agreement.NONE


def _judged(gap: arb, effects: Sequence[tuple[_Number, arb]]) -> Agreement:
    """Each effect is what one unit more in that number's last place adds to the gap."""
    margin = 1 + arb(2) ** -20
    long_inputs = [
        abs(x) for number, x in effects if not number.is_result and number.digits >= _SURELY_ROUNDED
    ]
    slack = sum(long_inputs, arb(0)) / 2
    results = [x for number, x in effects if number.is_result and x != 0]
    if abs(gap) <= slack * margin:
        return Agreement.TO_THE_DIGITS
    for effect in results:
        units = -gap / effect  # what is missing, in that place; below 1 it may have been cut off
        spread = slack / abs(effect)
        if units + spread >= -margin / 2 and units - spread < 1 / margin:
            return Agreement.TO_THE_DIGITS
    is_cut_off = abs(gap) < 2 * slack / margin
    short_inputs = [abs(x) / 2 for number, x in effects if not number.is_result and number.digits == 2]
    reach = 2 * slack + sum(short_inputs, arb(0)) + max((abs(x) for x in results), key=float, default=arb(0))
    return (
        Agreement.TO_THE_DIGITS
        if is_cut_off
        else Agreement.NEARLY
        if abs(gap) < reach / margin
        else Agreement.NONE
    )


def is_near(sense: Sense) -> bool:
    """Whether two numbers are within a few per cent."""
    with ctx.workprec(CARE.bits):
        values = [value_of(side, {}) for side in sense.closed.examples]
        left, right = values
        return left is not None and right is not None and abs(arb(left - right)) < abs(arb(left)) * _NEAR


def has_result(texts: Sequence[str]) -> bool:
    """Whether a side is just a number, as it is given at the end of a calculation."""
    return any(number.is_result for number in _roundable(texts, is_about=True))


def _gap(sense: Sense, entry: int, point: Point) -> arb | None:
    pairs = entries(*sense.closed.examples)
    if entry >= len(pairs) or any(not side.free_names <= point.keys() for side in pairs[entry]):
        return None
    left, right = (value_of(side, point) for side in pairs[entry])
    return None if left is None or right is None else arb(left - right)


def _roundable(texts: Sequence[str], *, is_about: bool) -> Iterator[_Number]:
    for side, text in enumerate(texts):
        atoms = [atom for atom in parse(text).atoms if atom.kind not in (Kind.SPACE, Kind.DOTS)]
        results = _results(atoms)
        for atom in walk(atoms):
            if atom.kind is not Kind.NUMBER:
                continue
            whole, point, decimals = atom.name.replace(
                "{,}", "" if _is_grouped(atom.name) else "."
            ).partition(".")
            whole = whole.replace(r"\,", "")
            is_result = atom in results
            is_scaled = len(atoms) > 1 + (atoms[0].mark == "-")
            if point:
                yield _Number(side, atom, len(decimals), is_result)
            elif is_result and (is_about or is_scaled or int(whole[:9]) >= _SMALLEST_ROUNDED_WHOLE):
                zeros = len(whole) - len(whole.rstrip("0")) if is_about and int(whole[:9]) else 0
                yield _Number(side, atom, -zeros, is_result)


def _is_grouped(number: str) -> bool:
    return not number.startswith("0") and len(number.rpartition("}")[2].partition(".")[0]) == 3


def _results(atoms: Sequence[Atom]) -> list[Atom]:
    """The number of -0.5, 12\\% or 1.2 x 10^5, and the entries of a list or matrix."""
    if len(atoms) == 1 and atoms[0].kind in (Kind.BRACKET, Kind.GRID) and not atoms[0].has_scripts:
        is_plain = all(x.kind is not Kind.MARK or x.mark in ",-" for x in atoms[0].inside)
        return [x for x in atoms[0].inside if is_plain and "." in x.name and not x.has_scripts]
    unsigned = atoms[1:] if atoms and atoms[0].mark == "-" else atoms
    if not unsigned or unsigned[0].kind is not Kind.NUMBER or unsigned[0].has_scripts:
        return []
    rest = [atom.name for atom in unsigned[1:]]
    is_scaled = (
        len(rest) == 2 and rest[0] in (r"\times", r"\cdot", "*") and rest[1] == "10" and unsigned[2].above
    )
    return [unsigned[0]] if rest in ([], [r"\%"]) or is_scaled else []


def _with_unit_added(texts: Sequence[str], number: _Number) -> list[str]:
    text, atom = texts[number.side], number.atom
    larger = rf"\left({atom.name} + 10^{{{-number.places}}}\right)"
    if text[atom.stop :].lstrip("\\, ").startswith("%"):
        larger = rf"\left({atom.name}\% + 10^{{{-number.places - 2}}}\right)"
        changed = text[: atom.start] + larger + text[text.index("%", atom.stop) + 1 :]
    else:
        changed = text[: atom.start] + larger + re.sub(rf"^\s*(?:{DOTS})\s*$", "", text[atom.stop :])
    return [changed if side == number.side else other for side, other in enumerate(texts)]
