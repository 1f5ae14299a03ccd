"""The manuscript checker's decision on an equation, as a check of the audit."""

from collections.abc import Sequence
from dataclasses import replace

from exactsub.manuscripts.checking import check_document
from exactsub.manuscripts.documents.parts import Annotation, Display, Document, Origin, Part, Row
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.scope import Scope
from exactsub.manuscripts.reports.records import CheckedEquation, CheckedLink
from exactsub.paper.checks import NORMAL_FORM, Check, from_verdict, weakest
from exactsub.paper.document.blocks import ROW_BREAK
from exactsub.prover.assumptions import NONE
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.rules.rule_text import load_rule

_BY_THE_CHECKER = "by the manuscript checker"
# One for all the equations, since it remembers the quantities that it has derived.
_PAPERS_RULE = Process("X", load_rule("percolation"), {"k": 2}, "X is the paper's rule")


def checked(latex: str, *, definitions: Sequence[str] = (), quantity: str = "", reading: str = "") -> Check:
    """By the manuscript checker, with k = 2 where there is no k.

    `definitions` are displayed before it. `quantity` names what it should equal, as an exactsub comment does.
    `reading` tells the reader how the printed formula was taken. Only with one is a suspect link refuted.
    """
    displays: list[Part] = [*map(_display, definitions), _display(latex, quantity)]
    links = _last_equation(displays).links
    check = weakest(_from_link(link, is_alone=not definitions, is_read=bool(reading)) for link in links)
    return with_reading(check, reading)


def with_reading(check: Check, reading: str) -> Check:
    return replace(check, evidence="; ".join(filter(None, [reading, check.evidence])))


def _display(latex: str, comment: str = "") -> Display:
    annotation = Annotation(comment, 0) if comment else None
    return Display([Row(row, 0, annotation=annotation) for row in latex.split(ROW_BREAK)])


def _last_equation(parts: list[Part]) -> CheckedEquation:
    document = Document(parts, [], origin=lambda offset: Origin("audit", 1), source_line=lambda origin: "")
    return check_document(document, Scope(_PAPERS_RULE, NONE)).claims[-1]


def _from_link(link: CheckedLink, *, is_alone: bool, is_read: bool) -> Check:
    is_settled = link.verdict in (VerdictKind.PROVED, VerdictKind.REFUTED)
    is_doubt_settled = link.verdict is VerdictKind.SUSPECT and is_read
    if link.outcome is not None and (is_settled or is_doubt_settled):
        return from_verdict(link.outcome)
    # A proof with symbols for terms such as P(X_i = 0) has no outcome. Nor has one that only follows from
    # an earlier equation, which proves nothing; so without an outcome, a proof must stand alone.
    if link.verdict is VerdictKind.PROVED and is_alone:
        return Check(link.verdict, NORMAL_FORM)
    if link.verdict is VerdictKind.NUMERIC_AGREEMENT:
        return Check(link.verdict, _BY_THE_CHECKER, link.detail)
    return Check(VerdictKind.UNDECIDED, _BY_THE_CHECKER, link.reason or link.detail)
