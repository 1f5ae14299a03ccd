import pytest

from exactsub.manuscripts.reports.records import CheckedEquation, CheckedLink
from exactsub.prover.verdict_kinds import VerdictKind, strength


@pytest.fixture
def link():
    def build(verdict, line=1, left="a", right="b", file="m.tex", **fields):
        return CheckedLink(file, line, left, "=", right, VerdictKind(verdict), **fields)

    return build


@pytest.fixture
def claim():
    """The record of some links, as the checker makes it."""

    def build(*links, number=None, **fields):
        weakest = min(links, key=lambda link: strength(link.verdict))
        where = (weakest.file, weakest.line, number)
        found = (weakest.verdict, weakest.reason, weakest.detail, weakest.outcome)
        return CheckedEquation(*where, *found, links, weakest.assuming, **fields)

    return build
