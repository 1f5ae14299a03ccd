"""The report as one HTML page. It is built as a tree, so that users' text can only ever be text."""

import base64
import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from importlib import resources
from xml.etree.ElementTree import Element, SubElement, tostring

from exactsub.manuscripts.reports.equations import CheckedEquation, Edit, label, place, stated_reason
from exactsub.manuscripts.reports.findings import FAILING, Finding, findings_of
from exactsub.manuscripts.reports.summary import is_partly_proved, reasons, totals
from exactsub.manuscripts.reports.typesetting import typeset
from exactsub.manuscripts.reports.wording import counted, joined, printable
from exactsub.prover.verdict_kinds import VerdictKind, strength
from exactsub.support.progress import track

_MEANINGS = {
    "refuted": "False, under what is assumed.",
    "suspect": "No identity, and it looks like a slip, though the text might justify it.",
    "note": "Not an error, but worth a look.",
    "inherited": "It only carries on an earlier slip.",
    "undecided": "Neither proved nor refuted.",
    "not-checked": "Nothing is claimed about it.",
    "partly-proved": "Some links are proved, and nothing is claimed about the rest.",
    "numeric-agreement": "The numbers agree to the digits shown.",
    "proved": "Every link is proved, under what is assumed.",
    "definition": "It defines a name, and claims nothing.",
}


def write_page(claims: Sequence[CheckedEquation], warnings: Sequence[str], unchecked_inline: int) -> str:
    findings: defaultdict[int, list[Finding]] = defaultdict(list)  # by the id of their claim
    for finding in findings_of(claims):
        findings[id(finding.claim)].append(finding)
    problems = [group for group in findings.values() if group[0].is_problem]
    notes = [group for group in findings.values() if not group[0].is_problem]
    others = [claim for claim in claims if id(claim) not in findings]

    page = Element("html", lang="en")
    verdicts = Counter(group[0].link.verdict for group in problems)
    counts = ", ".join(f"{verdicts[kind]} {kind}" for kind in sorted(verdicts, key=strength))
    title = f"{counted(len(problems), 'problem')}: {counts}" if problems else "No problem in what was checked"
    page.append(_head(f"exactsub check: {title}"))
    body = _add(_add(page, "body"), "main")
    body.append(_header(title, claims, unchecked_inline))
    for heading, groups in (("Problems", problems), ("Notes", notes)):
        if groups:
            _section(body, heading).extend([_finding_card(group) for group in groups])
    if warnings:
        listed = _add(_section(body, "Warnings"), "ul", style="warnings")
        for warning in warnings:
            _add(listed, "li", warning)
    if others:
        _add_others(_section(body, "Other equations" if findings else "Equations"), others)
    # In ASCII, the page survives whatever encoding standard output has.
    written: bytes = tostring(page, encoding="us-ascii", method="html")
    return "<!DOCTYPE html>\n" + written.decode()


def _add(parent: Element, tag: str, text: str = "", *, style: str = "") -> Element:
    element = SubElement(parent, tag, {"class": style} if style else {})
    element.text = printable(text)
    return element


def _head(title: str) -> Element:
    css = (resources.files(__package__) / "page.css").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(css.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'sha256-{digest}'; base-uri 'none'; form-action 'none'"
    head = Element("head")
    SubElement(head, "meta", charset="utf-8")
    SubElement(head, "meta", {"http-equiv": "Content-Security-Policy", "content": policy})
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", title)
    SubElement(head, "style").text = css
    return head


def _header(title: str, claims: Sequence[CheckedEquation], unchecked_inline: int) -> Element:
    header = Element("header")
    _add(header, "p", "exactsub check", style="quiet")
    _add(header, "h1", title)
    for line in totals(claims, unchecked_inline):
        _add(header, "p", line)
    if why := reasons(claims):
        fold = _add(header, "details")
        _add(fold, "summary", "Why some equations were not checked")
        listed = _add(fold, "ul")
        for reason in why:
            _add(listed, "li", reason)
    return header


def _section(body: Element, heading: str) -> Element:
    section = _add(body, "section")
    _add(section, "h2", heading)
    return section


def _card(claim: CheckedEquation, kind: str, where: str, marked: tuple[str, ...] = ()) -> Element:
    card = Element("article", {"class": kind})
    card.tail = "\n"
    top = _add(card, "h3")
    _add(top, "span", kind.replace("partly-", "partly "), style="badge").set("title", _MEANINGS.get(kind, ""))
    _add(top, "span", where, style="place")
    _add(top, "span", label(claim), style="label")
    if claim.latex:
        _add(card, "div", style="equation").append(typeset(claim.latex, marked))
    return card


def _finding_card(findings: list[Finding]) -> Element:
    """They are all of one equation, the gravest first."""
    first = findings[0]
    marked = tuple(f"{finding.link.relation} {finding.link.right}" for finding in findings)
    card = _card(first.claim, first.kind, place(first.link), marked)
    for finding in findings:
        _add_facts(_add(card, "dl"), finding)
    return card


def _add_facts(facts: Element, finding: Finding) -> None:
    link = finding.link
    words = finding.facts()
    if words.pop("link", ""):
        _add(facts, "dt", f"line {link.line}")
        step = _add(facts, "dd", style="step")
        step.append(typeset(link.left))
        _add(step, "mark").append(typeset(f"{{}} {link.relation} {link.right}"))
    if reason := stated_reason(link):
        _add(facts, "dt", finding.kind)
        _add(facts, "dd", reason)
    for name in sorted(words, key=lambda name: name == "source"):
        _add(facts, "dt", name)
        if name == "edit" and link.edit:
            _add_edit(_add(facts, "dd"), link.edit, words[name])
        elif name in ("source", "correct"):
            _add(_add(facts, "dd"), "code", words[name])
        else:
            _add(facts, "dd", words[name])


def _add_edit(parent: Element, edit: Edit, words: str) -> None:
    if not edit.side:
        parent.text = printable(words)
        return
    parent.text = printable(f"{Edit(edit.old, edit.new, side='')}, which gives ")
    _add(parent, "ins").append(typeset(edit.side))


def _kind(claim: CheckedEquation) -> str:
    if claim.verdict in FAILING:
        return "inherited"
    return "partly-proved" if is_partly_proved(claim) else claim.verdict


def _add_others(section: Element, claims: list[CheckedEquation]) -> None:
    """The style sheet hides the cards of a kind whose box is not ticked."""
    counts = Counter(map(_kind, claims))
    boxes = _add(section, "fieldset")
    _add(boxes, "legend", "Show")
    for kind in reversed(_MEANINGS):
        if counts[kind]:
            box = _add(boxes, "label", style=kind)
            box.set("title", _MEANINGS[kind])
            SubElement(box, "input", type="checkbox", id=f"show-{kind}", checked="")
            _add(box, "span", f"{counts[kind]} {kind.replace('partly-', 'partly ')}")
    section.extend([_other_card(claim) for claim in track(claims, "typesetting", len(claims))])


def _other_card(claim: CheckedEquation) -> Element:
    card = _card(claim, _kind(claim), place(claim))
    slips = ", ".join(dict.fromkeys(link.inherits for link in claim.links if link.inherits))
    remarks = [
        joined(stated_reason(claim), claim.detail),
        slips and f"carries on the slip at {slips}",
        f"assuming {joined(*claim.assuming)}" if claim.assuming else "",
    ]
    for remark in filter(None, remarks):
        _add(card, "p", remark, style="quiet")
    if {link.verdict for link in claim.links} - {claim.verdict, VerdictKind.DEFINITION}:
        fold = _add(card, "details")
        _add(fold, "summary", "Each link")
        links = _add(fold, "dl")
        for link in claim.links:
            _add(links, "dt", link.verdict, style=link.verdict)
            _add(links, "dd").append(typeset(f"{link.left} {link.relation} {link.right}"))
    return card
