"""Count the verdicts, for displays and for inline chains apart."""

from collections import Counter
from collections.abc import Sequence

from exactsub.manuscripts.reports.equations import CheckedEquation
from exactsub.manuscripts.reports.wording import counted, printable
from exactsub.prover.verdict_kinds import VerdictKind, strength

_UNSETTLED = (VerdictKind.NOT_CHECKED, VerdictKind.UNDECIDED)


def is_partly_proved(claim: CheckedEquation) -> bool:
    return claim.verdict in _UNSETTLED and any(link.verdict == VerdictKind.PROVED for link in claim.links)


def totals(claims: Sequence[CheckedEquation], unchecked_inline: int) -> list[str]:
    """A line for the displays, and one for the inline chains if there are any."""
    displays = [claim for claim in claims if not claim.inline]
    inline = [claim for claim in claims if claim.inline]
    lines = [_total("equation", displays)]
    if inline or unchecked_inline:
        lines.append(_total("inline chain", inline, unchecked_inline))
    return lines


def _total(noun: str, claims: list[CheckedEquation], unrecorded: int = 0) -> str:
    counts = Counter(claim.verdict for claim in claims) + Counter({VerdictKind.NOT_CHECKED: unrecorded})
    partly = Counter(claim.verdict for claim in claims if is_partly_proved(claim))
    kinds = sorted({*counts, VerdictKind.PROVED, VerdictKind.REFUTED}, key=strength, reverse=True)
    parts = [
        f"{counts[kind]} {kind}" + (f" ({partly[kind]} partly proved)" if partly[kind] else "")
        for kind in kinds
    ]
    return f"{counted(counts.total(), noun)}: {', '.join(parts)}"


def reasons(claims: Sequence[CheckedEquation]) -> list[str]:
    """Why displays were not checked, the commonest reason first."""
    unchecked = [claim for claim in claims if claim.verdict == VerdictKind.NOT_CHECKED and not claim.inline]
    counts = Counter(claim.reason for claim in unchecked)
    return [f"{count} not checked: {printable(reason)}" for reason, count in counts.most_common()]


def summary(claims: Sequence[CheckedEquation], unchecked_inline: int) -> str:
    displays, *inline = totals(claims, unchecked_inline)
    return "\n".join([displays, *(f"  {reason}" for reason in reasons(claims)), *inline])
