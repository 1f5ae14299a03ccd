"""The report for a terminal: problems first, and their places again at the very end."""

from collections import defaultdict
from collections.abc import Sequence

from exactsub.manuscripts.reports.equations import CheckedEquation, label, place, stated_reason
from exactsub.manuscripts.reports.findings import FAILING, Finding, findings_of
from exactsub.manuscripts.reports.wording import printable
from exactsub.prover.verdict_kinds import VerdictKind


def write_text(
    claims: Sequence[CheckedEquation], warnings: Sequence[str], summary: str, *, list_all: bool
) -> str:
    findings = findings_of(claims)
    left_out = FAILING if list_all else (*FAILING, VerdictKind.NOT_CHECKED)
    paragraphs = [
        *map(_paragraph, findings),
        [str(claim) for claim in claims if claim.verdict not in left_out],
        [f"warning: {warning}" for warning in warnings],
        [*summary.splitlines(), *_reminders(findings)],
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)


def _paragraph(finding: Finding) -> list[str]:
    claim, link = finding.claim, finding.link
    head = f"{place(link)}: {finding.kind} {label(claim)}".rstrip()
    reason = stated_reason(link)
    facts = [f"  {name}: {text}" for name, text in finding.facts().items()]
    return [f"{head}: {reason}" if reason else head, *facts]


def _reminders(findings: list[Finding]) -> list[str]:
    """A line for each kind of finding in each file, since the findings themselves may have scrolled away."""
    lines: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for finding in findings:
        link, kind, number = finding.link, finding.kind, finding.claim.equation
        where = f"line {link.line}" if number is None else f"line {link.line} ({number})"
        if where not in lines[kind, link.file]:
            lines[kind, link.file].append(where)
    return [f"{kind} in {file}: {', '.join(places)}" for (kind, file), places in lines.items()]
