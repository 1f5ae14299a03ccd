"""From the steps of chains to one record for each equation."""

from collections.abc import Iterable, Iterator, Sequence

from exactsub.manuscripts.documents.numbering import EquationNumber
from exactsub.manuscripts.documents.parts import Document, Inline, Row
from exactsub.manuscripts.judging.chains import Step
from exactsub.manuscripts.judging.results import Reason, not_checked
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.reports.records import CheckedEquation, CheckedLink
from exactsub.prover.verdict_kinds import VerdictKind, strength

_FLAGS = (VerdictKind.REFUTED, VerdictKind.SUSPECT)


def records_of_display(
    chains: Sequence[Sequence[Step]], rows: Sequence[Row], document: Document
) -> list[CheckedEquation]:
    """One for each number, or one in all. A row without one goes with the next number in its chain."""
    groups: dict[EquationNumber, list[Step]] = {row.number: [] for row in rows if row.number is not None}
    groups = groups or {None: []}
    for steps in chains:
        for n, step in enumerate(steps):
            near = [x.right.row for x in steps[n:]] + [x.left.row for x in reversed(steps) if x.left]
            number = next((row.number for row in near if row.number is not None), None)
            groups[number if number in groups else _nearest_number(step.right.row, rows)].append(step)
    records = []
    for number, steps in groups.items():
        own = [row for row in rows if row.number == number] or list(rows)
        used = {
            id(row) for step in steps for row in (step.right.row, *([step.left.row] if step.left else []))
        }
        shown = [row for n, row in enumerate(rows) if _is_between(n, rows, used | set(map(id, own)))]
        records.append(
            _record(
                steps,
                number,
                r" \\ ".join(row.text.strip() for row in shown),
                own[0].offset + _indent(own[0].text),
                document,
            )
        )
    return records


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def _is_between(n: int, rows: Sequence[Row], chosen: set[int]) -> bool:
    places = [m for m, row in enumerate(rows) if id(row) in chosen]
    return places[0] <= n <= places[-1]


def _nearest_number(row: Row, rows: Sequence[Row]) -> EquationNumber:
    place = next((n for n, other in enumerate(rows) if other is row), 0)
    return next((x.number for x in (*rows[place:], *reversed(rows)) if x.number is not None), None)


def record_of_inline(steps: Sequence[Step], inline: Inline, document: Document) -> CheckedEquation | None:
    """None unless some link has a verdict."""
    if not any(step.result.holds or step.result.is_flagged or step.result.inherits for step in steps):
        return None
    return _record(steps, None, inline.text, inline.offset, document, inline=True)


def _record(
    steps: Sequence[Step],
    number: EquationNumber,
    latex: str,
    offset: int,
    document: Document,
    *,
    inline: bool = False,
) -> CheckedEquation:
    results = [step.result for step in steps] or [
        not_checked(Reason.NOT_AN_EQUATION, "it is a part of a longer formula")
    ]
    weakest = min(
        results, key=lambda result: (strength(result.verdict), result.reason is not Reason.OTHER_ROOTS)
    )
    details = [weakest.detail] if weakest.detail else []
    proved = sum(result.verdict is VerdictKind.PROVED for result in results)
    if proved and weakest.verdict is not VerdictKind.PROVED:
        details.append("1 other link proved" if proved == 1 else f"{proved} other links proved")
    pointed_at = next(
        (step for step in steps if step.result is weakest and weakest.is_flagged), steps[0] if steps else None
    )
    origin = document.origin(pointed_at.right.offset if pointed_at else offset)
    bearing = (
        [weakest]
        if weakest.is_flagged
        else [x for x in results if x.verdict is not VerdictKind.NOT_CHECKED or x is weakest]
    )
    return CheckedEquation(
        file=origin.file,
        line=origin.line,
        equation=number,
        verdict=weakest.verdict,
        reason=weakest.reason.value,
        detail="; ".join(details),
        outcome=weakest.outcome,
        links=tuple(_link(step, document) for step in steps),
        assuming=tuple(dict.fromkeys(text for result in bearing for text in result.assuming)),
        inline=inline,
        latex=latex,
        excerpt=document.source_line(origin),
        cell=origin.cell,
    )


def _link(step: Step, document: Document) -> CheckedLink:
    origin, result = document.origin(step.right.offset), step.result
    left, right = (" ".join(side.text.split()) if side else "" for side in (step.left, step.right))
    return CheckedLink(
        file=origin.file,
        line=origin.line,
        left=left,
        relation=step.right.sign if step.left else "",
        right=right,
        verdict=result.verdict,
        reason=result.reason.value,
        detail=result.detail,
        assuming=result.assuming,
        edit=result.edit,
        inherits=result.inherits,
        outcome=result.outcome,
    )


def model_warnings(claims: Sequence[CheckedEquation], processes: Iterable[Process]) -> Iterator[str]:
    for process in (x for x in processes if x.is_given):
        verdicts = [
            min(found, key=strength)
            for claim in claims
            if (found := [link.verdict for link in claim.links if process.description in link.assuming])
        ]
        failed = sum(verdict in (*_FLAGS, VerdictKind.NOT_CHECKED) for verdict in verdicts)
        if failed > 1 and 2 * failed > len(verdicts):
            yield (
                f"{failed} of the {len(verdicts)} equations about {process.letter} fail, so "
                f"the model may be the wrong one: it is assumed that {process.description}"
            )
