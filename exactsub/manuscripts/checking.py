"""Check every displayed equation of a manuscript."""

import os
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.settings import Settings, bind, parse_settings
from exactsub.manuscripts.chains import Chain, Side, chains_of
from exactsub.manuscripts.documents.numbering import EquationNumber
from exactsub.manuscripts.documents.parts import Display, Document
from exactsub.manuscripts.documents.reading import read_document
from exactsub.manuscripts.links import ChainChecker, Link, Reason, mentions_k, not_checked
from exactsub.manuscripts.reports.records import CheckedEquation, ManuscriptReport
from exactsub.prover.assumptions import Assumed, Assumptions, read_assumptions
from exactsub.prover.scoping import Setting, scope_of
from exactsub.prover.verdict_kinds import VerdictKind, strength
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, InvalidInput
from exactsub.support.progress import track


class _NumberedLink(NamedTuple):
    number: EquationNumber
    link: Link


class _Equation(NamedTuple):
    """What tells the equations of one display apart."""

    number: EquationNumber
    offset: int | None = None  # only for one without a number


def check_manuscript(
    path: str | os.PathLike[str],
    rule: Rule,
    settings: Settings,
    assume: Assumed = None,
    *,
    process: str | None = None,
    rule_is_given: bool = False,
) -> ManuscriptReport:
    """A k in `settings` applies only to the equations that have none in them."""
    bind(rule, settings)  # it refuses settings that do not fit the rule
    assumed = _assumptions(assume, rule)
    source = read_document(Path(path))
    displays = [part.rows for part in source.parts if isinstance(part, Display)]
    claims: list[CheckedEquation] = []
    for rows in track(displays, "checking equations", len(displays)):
        numbered = []
        for chain in chains_of(rows):
            links = _links(chain, rule, _settings_for(chain, rule, settings), assumed, source)
            numbered += [_NumberedLink(_number(chain, link.side), link) for link in links]
        for equation, links in _by_equation(numbered).items():
            claims.append(_checked_equation(equation.number, links, source))
    if not claims:
        source.warnings.append(f"no displayed equation was found in {path}")
    return ManuscriptReport(tuple(claims), tuple(source.warnings))


def _assumptions(assume: Assumed, rule: Rule) -> Assumptions:
    parameters = [symbol.name for symbol in rule.parameters]
    assumed = read_assumptions(assume, parameters)
    if "q" not in (*parameters, *assumed.declared):
        assumed = assumed.with_q_written_out()
    scope_of([], assumed, Setting(parameters))  # it refuses assumptions that leave nothing
    return assumed


def _settings_for(chain: Chain, rule: Rule, defaults: Settings) -> Settings:
    settings = {name: value for name, value in defaults.items() if value is not None}
    if mentions_k(chain.text):
        settings.pop("k", None)
    usable = {"i", *map(str, rule.symbols)}
    return settings | {name: value for name, value in chain.conditions.settings.items() if name in usable}


def _links(
    chain: Chain, rule: Rule, settings: Settings, assumed: Assumptions, source: Document
) -> list[Link]:
    """At least one. Under an annotation an error is the author's to correct, so it stops the check."""
    annotation = next((side.row.annotation for side in chain.sides if side.row.annotation), None)
    try:
        name, annotated = parse_settings(annotation.text if annotation else "")
        if name == "skip":
            return [not_checked(chain.sides[0], Reason.SKIPPED)]
        quantity = lookup(name) if name else None
        links = list(ChainChecker(chain, rule, {**settings, **annotated}, quantity, assumed).links())
    except ExactsubError as error:
        if annotation:
            origin = source.origin(annotation.offset)
            raise InvalidInput(f"{origin}: in the exactsub comment, {error}") from None
        return [not_checked(chain.sides[0], Reason.UNKNOWN_NOTATION, str(error))]
    return links or [not_checked(chain.sides[-1], Reason.UNKNOWN_NOTATION, "nothing to compare it with")]


def _number(chain: Chain, side: Side) -> EquationNumber:
    """Its own row's, or else the next in its chain, or else the last."""
    candidates = [*chain.sides[chain.sides.index(side) :], *reversed(chain.sides)]
    return next((other.row.number for other in candidates if other.row.number is not None), None)


def _by_equation(numbered: list[_NumberedLink]) -> dict[_Equation, list[Link]]:
    """A link without a number stands alone, unless it is unsettled and its display has just one number."""
    numbers = list({number for number, _ in numbered if number is not None})
    groups = defaultdict(list)
    for number, link in numbered:
        is_settled = link.verdict in (VerdictKind.PROVED, VerdictKind.REFUTED)
        if number is not None:
            equation = _Equation(number)
        elif len(numbers) == 1 and not is_settled:
            equation = _Equation(numbers[0])
        else:
            equation = _Equation(None, link.side.offset)
        groups[equation].append(link)
    return groups


def _checked_equation(number: EquationNumber, links: list[Link], source: Document) -> CheckedEquation:
    weakest = min(links, key=lambda link: strength(link.verdict))
    details = [weakest.detail] if weakest.detail else []
    proved = sum(link.verdict is VerdictKind.PROVED for link in links)
    if 0 < proved < len(links):
        details.append("1 other link proved" if proved == 1 else f"{proved} other links proved")
    pointed_at = weakest if weakest.verdict is VerdictKind.REFUTED else links[0]
    origin = source.origin(pointed_at.side.offset)
    return CheckedEquation(
        file=origin.file,
        line=origin.line,
        equation=number,
        verdict=weakest.verdict,
        reason=weakest.reason.value,
        detail="; ".join(details),
        outcome=weakest.outcome,
    )
