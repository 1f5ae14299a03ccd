"""The report as workflow commands, which GitHub Actions shows beside the lines of a change."""

import os
from pathlib import Path

from exactsub.manuscripts.reports.equations import label, stated_reason
from exactsub.manuscripts.reports.findings import Finding, findings_of
from exactsub.manuscripts.reports.records import ManuscriptReport
from exactsub.manuscripts.reports.summary import totals
from exactsub.manuscripts.reports.wording import printable
from exactsub.prover.verdict_kinds import VerdictKind

_LEVELS = {VerdictKind.REFUTED: "error", VerdictKind.SUSPECT: "warning"}
_IN_MESSAGE = str.maketrans({"%": "%25"})
_IN_PROPERTY = str.maketrans({"%": "%25", ":": "%3A", ",": "%2C"})


def write_annotations(report: ManuscriptReport) -> str:
    """Users' text stands only inside a command, where it cannot start another."""
    lines = [_annotation(finding) for finding in findings_of(report.claims)]
    lines += [_command("warning", [warning], title="exactsub") for warning in report.warnings]
    return "\n".join([*lines, *totals(report.claims, report.unchecked_inline)])


def _annotation(finding: Finding) -> str:
    link, kind = finding.link, finding.kind
    facts = [f"{name}: {text}" for name, text in finding.facts().items()]
    return _command(
        _LEVELS.get(link.verdict, "notice"),
        [line for line in (stated_reason(link), *facts) if line] or [kind],
        file=_relative(link.file),
        line=str(link.line),
        title=f"exactsub: {kind} {label(finding.claim)}".rstrip(),
    )


def _command(level: str, message: list[str], **properties: str) -> str:
    named = ",".join(f"{name}={printable(text).translate(_IN_PROPERTY)}" for name, text in properties.items())
    return f"::{level} {named}::" + "%0A".join(printable(line).translate(_IN_MESSAGE) for line in message)


def _relative(file: str) -> str:
    try:
        return Path(os.path.relpath(file)).as_posix()
    except ValueError:  # on another Windows drive
        return file
