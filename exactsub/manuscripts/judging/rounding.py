"""Whether rounding explains why two sides differ."""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from flint import arb, ctx, fmpq

from exactsub.manuscripts.formulas.atoms import Atom, Kind, parse, walk
from exactsub.manuscripts.judging.probing import CARE, entries, ordinary_points, value_of
from exactsub.manuscripts.judging.senses import Sense
from exactsub.manuscripts.meanings.substitution import rational
from exactsub.notation import tree
from exactsub.notation.reading.vocabulary import DOTS
from exactsub.prover.evaluator.values import Point

_SURELY_ROUNDED = 3  # significant digits of a number within a formula; 0.25 is more likely exact
_SMALL_SHARE = fmpq(1, 200)  # of the value, which rounded inputs may explain
_MAX_NUMBERS = 12
_NEAR = fmpq(1, 20)  # how far an approximation may be off, as a share
# The texts of both sides, as they are understood; None if they cannot be.
Understand = Callable[[Sequence[str]], Sense | None]


class Agreement(Enum):
    TO_THE_DIGITS = auto()
    IF_INPUTS_ARE_ROUNDED = auto()
    NEARLY = auto()  # the last digit is rounded the wrong way, or short inputs were rounded
    NONE = auto()


class _Number(NamedTuple):
    side: int
    atom: Atom
    places: int  # after the point; -2 for the 1200 of an approximation
    is_result: bool  # it is all of its side, but for a sign, a power of ten or a per cent

    may_be_cut: bool = True  # and not only rounded

    @property
    def digits(self) -> int:
        return len(self.atom.name.replace(".", "").lstrip("0"))


def agreement(texts: Sequence[str], understand: Understand, *, is_about: bool) -> Agreement:
    """`is_about` says that the link is written as an approximation."""
    sense, numbers = understand(texts), list(_roundable(texts, is_about=is_about))
    if sense and not is_about and _is_whole(sense):
        numbers = [number for number in numbers if number.places > 0]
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
                    size = value_of(entries(*sense.closed.examples)[entry][0], point)
                    found = _judged(gap, abs(arb(size or 0)), list(zip(numbers, effects)))
                    worst = found if worst is None else max(worst, found, key=lambda x: x.value)
    return worst or Agreement.NONE


def _is_whole(sense: Sense) -> bool:
    """Then 23 * 30 = 700 is a slip, and no rounding."""
    value = rational(tree.minus(*sense.sides)) if not isinstance(sense.sides[0], tree.Matrix) else None
    return value is not None and value.q == 1


def _judged(gap: arb, size: arb, effects: Sequence[tuple[_Number, arb]]) -> Agreement:
    """Each effect is what one unit more in that number's last place adds to the gap."""
    margin = 1 + arb(2) ** -20
    results = [(number, effect) for number, effect in effects if number.is_result and abs(effect) > 0]
    for number, effect in results:
        missing = -gap / effect  # in units of that place
        if missing >= -margin / 2 and missing < (
            1 / margin if number.may_be_cut and number.digits > 1 else 1 / (2 * margin)
        ):
            return Agreement.TO_THE_DIGITS
    inputs = [(number, abs(effect)) for number, effect in effects if not number.is_result]
    slack = sum((effect for number, effect in inputs if number.digits >= _SURELY_ROUNDED), arb(0))
    unit = max((abs(effect) for number, effect in results if number.may_be_cut), key=float, default=arb(0))
    if abs(gap) < slack + unit / 2 and abs(gap) < size * _SMALL_SHARE + unit / 2:
        shown = max((number.digits for number, _ in results if number.places > 0), default=0)
        if not shown:  # as in 3 * 0.333 = 1
            return Agreement.TO_THE_DIGITS
        if shown <= max((number.digits for number, _ in inputs), default=0) + 1:
            return Agreement.IF_INPUTS_ARE_ROUNDED
    slack += sum((effect / 2 for number, effect in inputs if number.digits == 2), arb(0))
    return Agreement.NEARLY if abs(gap) < (slack + unit) / margin else Agreement.NONE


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
            if point:
                yield _Number(side, atom, len(decimals), is_result)
            elif is_result and int(whole[:9]) and (is_about or (side == 1 and len(whole) > 1)):
                zeros = len(whole) - len(whole.rstrip("0"))
                is_short = not is_about and len(whole) - zeros < 2  # 1/2 + 1/3 = 1 is no rounding
                yield _Number(side, atom, 0 if is_short else -zeros, is_result, may_be_cut=is_about)
            elif is_result and is_about:
                yield _Number(side, atom, 0, is_result)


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
