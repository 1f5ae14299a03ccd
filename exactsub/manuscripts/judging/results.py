"""A verdict on a link, with its reason and what it assumed."""

from dataclasses import dataclass
from enum import StrEnum

from exactsub.manuscripts.meanings.scope import Equation
from exactsub.manuscripts.reports.records import Edit
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import Verdict


class Reason(StrEnum):
    """The phrases are few, so that they can be counted."""

    NONE = ""
    UNDECIDED = "undecided"
    # Why it is not checked.
    NOT_AN_EQUATION = "not an equation"
    UNKNOWN_NOTATION = "unknown notation"
    OPAQUE = "rests on terms that are not understood"
    GIVEN = "states a value, or repeats one"
    SKIPPED = "skipped by a comment"
    OUTSIDE_ASSUMPTIONS = "outside what is assumed"
    NO_CLOSED_FORM = "no closed form"
    NEEDS_K = "needs -k"
    NOT_UNDERSTOOD = "has a condition or name that is not understood"
    SPECIAL_CASE = "may be an equation to solve, or a special case"
    APPROXIMATION = "an approximation or a limit"
    OTHER_ROOTS = "has other roots"
    SAME_ROOTS = "seems to follow from the equation before"
    INHERITED = "inherits a slip"
    TOO_HARD = "too large, or took too long"
    FAULT = "an internal error; please report it"
    # Why it is suspect.
    NUMBERS_DIFFER = "the numbers differ"
    NOT_THE_CLOSED_FORM = "a sum, product, derivative or limit is not its closed form"
    NOT_FOR_ALL = "it is said to hold in general"
    NO_REWRITING = "this step changes the value"
    CONTRADICTION = "it contradicts what came before"
    SMALL_EDIT = "one small edit would make it true"
    DOES_NOT_FOLLOW = "it does not follow from the equation before"
    HOLE = "a symbol is missing"
    UNBALANCED = "a bracket has no partner"


@dataclass(frozen=True)
class Result:
    verdict: VerdictKind
    reason: Reason = Reason.NONE
    detail: str = ""
    assuming: tuple[str, ...] = ()
    edit: Edit | None = None
    inherits: str | None = None
    outcome: Verdict | None = None
    premise: Equation | None = None  # the earlier equation that it follows from
    rests_on_text: bool = False  # its proof takes for granted a value or an equation of the text
    is_closed_form: bool = False  # it is proved to solve a recurrence

    @property
    def holds(self) -> bool:
        return self.verdict in (VerdictKind.PROVED, VerdictKind.NUMERIC_AGREEMENT)

    @property
    def is_flagged(self) -> bool:
        return self.verdict in (VerdictKind.REFUTED, VerdictKind.SUSPECT)


def not_checked(reason: Reason, detail: str = "") -> Result:
    return Result(VerdictKind.NOT_CHECKED, reason, detail)
