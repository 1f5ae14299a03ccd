"""The words that a verdict can be, in order of strength."""

from enum import StrEnum


class VerdictKind(StrEnum):
    """What is known about a claim. Each kind equals its word, and prints as it.

    `PROVED` and `REFUTED` were checked by a program. `ARGUED` rests on a written argument, and `CITED` on a
    theorem from the literature. `NUMERIC_AGREEMENT` is agreement to some digits, which proves nothing.
    `UNDECIDED` was tried, `NOT_CHECKED` was not, and a `DEFINITION` claims nothing. In a manuscript,
    `SUSPECT` is no identity and looks like a slip, though the text might justify it.

    >>> import exactsub as es
    >>> kind = es.verify("(1 + p)^2", "1 + p^2").verdict
    >>> kind is es.VerdictKind.REFUTED, kind == "refuted"
    (True, True)
    """

    # From weakest to strongest.
    REFUTED = "refuted"
    SUSPECT = "suspect"
    UNDECIDED = "undecided"
    NOT_CHECKED = "not-checked"
    NUMERIC_AGREEMENT = "numeric-agreement"
    ARGUED = "argued"
    CITED = "cited"
    PROVED = "proved"
    DEFINITION = "definition"

    def __repr__(self) -> str:
        return repr(self.value)


def strength(kind: VerdictKind) -> int:
    """A claim with several parts gets the verdict of the part for which this is least."""
    return list(VerdictKind).index(kind)
