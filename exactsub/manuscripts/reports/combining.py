"""One report for several manuscripts, each of which is checked alone."""

from collections.abc import Callable, Iterable
from pathlib import Path

from exactsub.manuscripts.reports.equations import CheckedEquation
from exactsub.manuscripts.reports.records import ManuscriptReport
from exactsub.support.progress import track


def combined_report(paths: Iterable[Path], check: Callable[[Path], ManuscriptReport]) -> ManuscriptReport:
    """A file that is reached twice is reported once: as part of the whole that includes it, if there is one.

    There it has its macros, its definitions and its true equation numbers.
    """
    given: dict[Path, Path] = {}
    for path in paths:
        given.setdefault(path.resolve(), path)
    roots = track(given, "checking files", len(given)) if len(given) > 1 else given
    reports = {root: check(given[root]) for root in roots}
    reached = {root: set(map(_file, report.claims)) for root, report in reports.items()}
    included = {file for root, files in reached.items() for file in files - {root}}

    reporter: dict[Path, Path] = {}
    for root in sorted(reports, key=lambda root: (root in included, -len(reached[root]))):
        reporter = dict.fromkeys(reached[root], root) | reporter

    claims: list[CheckedEquation] = []
    warnings: list[str] = []
    unchecked_inline = 0
    for root, report in reports.items():
        own = [claim for claim in report.claims if reporter[_file(claim)] == root]
        if own or not (report.claims or root in included):
            claims += own
            warnings += report.warnings
            unchecked_inline += report.unchecked_inline
    return ManuscriptReport(tuple(claims), tuple(dict.fromkeys(warnings)), unchecked_inline)


def _file(claim: CheckedEquation) -> Path:
    return Path(claim.file).resolve()
