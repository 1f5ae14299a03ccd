"""Count the mathematics that is not read, so that none is skipped in silence."""

import re
from collections import defaultdict

from exactsub.manuscripts.documents.parts import Origin

_IN_A_PICTURE = re.compile(r"(?<!\\)\$(?!\s*\()|\\[(\[]|\\begin\s*\{(?:tikzcd|CD|equation|align)|\\xymatrix")
BARE_MATHEMATICS = re.compile(
    r"[=^_]|\\(?:[dt]?frac|sum|prod|int|sqrt|binom|[lg]eq?|neq|approx|cdot|times|infty|lim)(?![A-Za-z])"
)


class Omissions:
    def __init__(self) -> None:
        self._pictures: list[Origin] = []
        self._environments: dict[str, list[Origin]] = defaultdict(list)

    def note_picture(self, text: str, origin: Origin) -> None:
        if _IN_A_PICTURE.search(text):
            self._pictures.append(origin)

    def note_environment(self, name: str, origin: Origin) -> None:
        self._environments[name].append(origin)

    def warnings(self) -> list[str]:
        warnings = [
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
