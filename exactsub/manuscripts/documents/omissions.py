"""Count the mathematics that is not read, so that none is skipped in silence."""

import re
from collections import defaultdict
from dataclasses import dataclass

from exactsub.manuscripts.documents import environments
from exactsub.manuscripts.documents.parts import Origin

_IN_A_PICTURE = re.compile(r"(?<!\\)\$(?!\s*\()|\\[(\[]|\\begin\s*\{(?:tikzcd|CD|equation|align)|\\xymatrix")
_BARE_MATHEMATICS = re.compile(
    r"[=^_]|\\begin\b|\\(?:[dt]?frac|sum|prod|int|sqrt|binom|[lg]eq?|neq|approx|cdot|times|infty|lim)(?![A-Za-z])"
)


@dataclass
class _Unknown:
    """An environment that holds mathematics if it has more signs of that in its prose than formulas."""

    name: str
    origin: Origin
    balance: int = 0


class Omissions:
    def __init__(self, own_environments: set[str]) -> None:
        self._known = environments.PROSE | own_environments
        self._open: list[_Unknown | None] = []  # None for one that is known
        self._unclosed: list[str] = []
        self._pictures: list[Origin] = []
        self._environments: dict[str, list[Origin]] = defaultdict(list)

    def begin(self, name: str, origin: Origin) -> None:
        self._open.append(None if {name, name.rstrip("*")} & self._known else _Unknown(name, origin))

    def end(self) -> None:
        if (unknown := self._open.pop()) and unknown.balance > 0:
            self._environments[unknown.name].append(unknown.origin)

    def is_in_an_unknown_environment(self) -> bool:
        return any(self._open[-1:])

    def note_prose(self, text: str) -> None:
        for unknown in filter(None, self._open[-1:]):
            unknown.balance += len(_BARE_MATHEMATICS.findall(text))

    def note_delimited(self) -> None:
        for unknown in filter(None, self._open[-1:]):
            unknown.balance -= 1

    def note_unclosed(self, opening: str, origin: Origin) -> None:
        self._unclosed.append(f"{origin}: this {opening} is never closed, so what it opens was read as text")

    def note_picture(self, text: str, origin: Origin) -> None:
        if _IN_A_PICTURE.search(text):
            self._pictures.append(origin)

    def warnings(self) -> list[str]:
        while self._open:
            self.end()
        warnings = self._unclosed + [
            f"{origins[0]}: the environment {name} is not known, so the mathematics in it was not read "
            f"({_count(origins, 'place')}), and later numbers may be off"
            for name, origins in self._environments.items()
        ]
        if self._pictures:
            count = _count(self._pictures, "picture")
            warnings.append(f"{self._pictures[0]}: mathematics in pictures is not read ({count})")
        return warnings


def _count(origins: list[Origin], noun: str) -> str:
    return f"1 {noun}" if len(origins) == 1 else f"{len(origins)} {noun}s"
