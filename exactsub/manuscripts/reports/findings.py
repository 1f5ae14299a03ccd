"""Pick out the links that an author must look at, and put each line that carries a slip on under it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from exactsub.manuscripts.reports.equations import CheckedEquation, CheckedLink, place, remedies
from exactsub.manuscripts.reports.wording import around, joined, without_middle
from exactsub.prover.verdict_kinds import VerdictKind, strength

FAILING = (VerdictKind.REFUTED, VerdictKind.SUSPECT)
OTHER_ROOTS = "has other roots"


@dataclass
class Finding:
    """A problem or a note. `heirs` are the later links that only carry its slip on."""

    claim: CheckedEquation
    link: CheckedLink
    heirs: list["Finding"] = field(default_factory=list)

    @property
    def is_problem(self) -> bool:
        return self.link.verdict in FAILING

    @property
    def kind(self) -> str:
        return self.link.verdict if self.is_problem else "note"

    def excerpt(self) -> str:
        """The claim holds the source line of its weakest link alone."""
        weakest = min(_links(self.claim), key=lambda link: strength(link.verdict))
        return around(str(self.link), self.claim.excerpt) if place(weakest) == place(self.link) else ""

    def facts(self) -> dict[str, str]:
        """What there is to say about it, by name and in reading order."""
        link = self.link
        facts = {
            "source": self.excerpt(),
            "link": f"{without_middle(link.left)} {link.relation} {without_middle(link.right)}".strip(),
            "found": link.detail,
            "edit": without_middle(str(link.edit or "")),
            **dict(remedies(link)),
            "assuming": joined(*link.assuming),
            "inherits from": link.inherits or "",
            "carried on at": ", ".join(dict.fromkeys(place(heir.link) for heir in self.heirs)),
        }
        return {name: text for name, text in facts.items() if text}


def findings_of(claims: Sequence[CheckedEquation]) -> list[Finding]:
    """The refuted links, then the suspect ones, then the notes; each kind in the manuscript's order."""
    findings: list[Finding] = []
    slips: dict[str | None, Finding] = {}  # by their own place, and by those of their heirs
    for claim in claims:
        for link in _links(claim):
            finding = Finding(claim, link)
            slip = slips.get(link.inherits)
            # A refutation sets the exit status, so it must not hide under a mere suspicion.
            if slip and strength(slip.link.verdict) <= strength(link.verdict):
                slip.heirs.append(finding)
                slips.setdefault(place(link), slip)
            elif finding.is_problem:
                findings.append(finding)
                slips[place(link)] = finding
            if link.reason == OTHER_ROOTS and not finding.is_problem:
                findings.append(finding)
    return sorted(findings, key=lambda finding: strength(finding.link.verdict))


def _links(claim: CheckedEquation) -> tuple[CheckedLink, ...]:
    """A verdict that no link has, such as that on an unbalanced bracket, is on the equation as a whole."""
    if any(link.verdict == claim.verdict for link in claim.links):
        return claim.links
    whole = CheckedLink(
        claim.file,
        claim.line,
        left="",
        relation="",
        right="",
        verdict=claim.verdict,
        reason=claim.reason,
        detail=claim.detail,
        assuming=claim.assuming,
        outcome=claim.outcome,
    )
    return (whole, *claim.links)
