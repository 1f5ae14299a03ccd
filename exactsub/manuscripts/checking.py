"""Check every displayed equation of a manuscript."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.settings import bind, parse_settings
from exactsub.manuscripts.chains import Chain, chains_of
from exactsub.manuscripts.displays import Number, displays_of
from exactsub.manuscripts.latex_source import Source, flatten
from exactsub.manuscripts.links import ChainChecker, Link, mentions_k
from exactsub.prover.assumptions import Assumed, Assumptions, read_assumptions
from exactsub.prover.scoping import Setting, scope_of
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, InvalidInput
from exactsub.support.progress import track

_WORST_FIRST = ("refuted", "undecided", "not-checked", "numeric-agreement", "proved", "definition")


@dataclass(frozen=True)
class CheckedEquation:
    """One equation's verdict: that of its weakest link."""

    file: str
    line: int
    equation: Number
    verdict: str
    reason: str
    detail: str
    outcome: Verdict | None

    @property
    def _comparison(self) -> Verdict | None:
        """The outcome, if the verdict is the prover's."""
        return self.outcome if self.verdict in ("proved", "refuted", "undecided") else None

    @property
    def _scope(self) -> str:
        return "" if self._comparison is None else self._comparison.scope()

    def __str__(self) -> str:
        number = "" if self.equation is None else f" ({self.equation})"
        parts = [self.reason * (self.reason != self.verdict), self.detail]
        if self.verdict == "refuted" and self.outcome is not None:
            correct = self.outcome.sides()[1]
            parts += [self.outcome.hint or "", f"correct: {correct}" if len(correct) < 200 else ""]
        parts.append(self._scope)
        said = "; ".join(filter(None, parts))
        return f"{self.file}:{self.line}: {self.verdict}{number}{': ' * bool(said)}{said}"

    def as_row(self) -> list[str]:
        """File, line, equation, verdict, reason, and the detail with the domain."""
        detail = "; ".join(filter(None, (self.detail, self._scope)))
        return [self.file, str(self.line), str(self.equation or ""), self.verdict, self.reason, detail]

    def as_json(self) -> dict[str, Any]:
        record = {} if self._comparison is None else self._comparison.as_json()
        place = {"equation": self.equation, "verdict": self.verdict, "file": self.file, "line": self.line}
        return record | place | {"reason": self.reason, "detail": self.detail}


@dataclass(frozen=True)
class ManuscriptReport:
    claims: tuple[CheckedEquation, ...]
    warnings: tuple[str, ...]

    @property
    def refuted(self) -> tuple[CheckedEquation, ...]:
        return tuple(claim for claim in self.claims if claim.verdict == "refuted")

    def summary(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims)
        totals = ", ".join(
            f"{counts[v]} {v}" for v in reversed(_WORST_FIRST) if counts[v] or v in ("proved", "refuted")
        )
        reasons = Counter(claim.reason for claim in self.claims if claim.verdict == "not-checked")
        lines = [f"{len(self.claims)} equations: {totals}"]
        return "\n".join(lines + [f"  {n} not checked: {reason}" for reason, n in reasons.most_common()])

    def __str__(self) -> str:
        return "\n".join([*map(str, self.claims), *(f"warning: {w}" for w in self.warnings), self.summary()])

    __repr__ = __str__

    def as_json(self) -> dict[str, Any]:
        return {"claims": [claim.as_json() for claim in self.claims], "warnings": list(self.warnings)}


def check_manuscript(
    path: str | os.PathLike[str], rule: Rule, settings: Mapping[str, Any], assume: Assumed = None
) -> ManuscriptReport:
    """A k in `settings` applies only to the equations that have none in them."""
    bind(rule, settings)
    parameters = [symbol.name for symbol in rule.parameters]
    assumed = read_assumptions(assume, parameters)
    if "q" not in (*parameters, *assumed.declared):
        assumed = assumed.with_q_written_out()
    scope_of([], assumed, Setting(parameters))  # it refuses assumptions that leave nothing
    source = flatten(Path(path))
    displays = displays_of(source)
    claims = [
        claim
        for rows in track(displays, "checking equations", len(displays))
        for claim in _claims(
            [x for chain in chains_of(rows) for x in _links(chain, rule, settings, assumed, source)], source
        )
    ]
    source.warnings += [f"no displayed equation was found in {path}"] * (not claims)
    return ManuscriptReport(tuple(claims), tuple(source.warnings))


def _links(
    chain: Chain, rule: Rule, defaults: Mapping[str, Any], assumed: Assumptions, source: Source
) -> list[tuple[Number, Link]]:
    settings = {name: value for name, value in defaults.items() if value is not None}
    if mentions_k(" ".join(side.text for side in chain.sides)):
        settings.pop("k", None)
    usable = {"i", *map(str, rule.symbols)}
    settings |= {name: value for name, value in chain.settings.items() if name in usable}
    annotation = next((side.row.annotation for side in chain.sides if side.row.annotation), None)
    try:
        name, more = parse_settings(annotation[0]) if annotation else (None, {})
        if name == "skip":
            links = [Link(chain.sides[0], "not-checked", "skipped by a comment")]
        else:
            links = list(
                ChainChecker(chain, rule, settings | more, name and lookup(name).name, assumed).links()
            )
    except ExactsubError as error:
        if annotation:
            file, line = source.origin(annotation[1])
            raise InvalidInput(f"{file}:{line}: in the exactsub comment, {error}") from None
        links = [Link(chain.sides[0], "not-checked", "unknown notation", str(error))]
    links = links or [Link(chain.sides[-1], "not-checked", "unknown notation", "nothing to compare it with")]

    def number(link: Link) -> Number:
        """Its own row's, or else the next in its chain, or else the last."""
        start = next(n for n, side in enumerate(chain.sides) if side is link.side)
        rows = [side.row for side in chain.sides[start:] + chain.sides[::-1]]
        return next((row.number for row in rows if row.number is not None), None)

    return [(number(link), link) for link in links]


def _claims(links: list[tuple[Number, Link]], source: Source) -> Iterator[CheckedEquation]:
    """One for each number in a display. Unnumbered rows go with the numbered one, if there is just one."""
    numbers = list(dict.fromkeys(number for number, _ in links if number is not None))
    groups: dict[Any, list[Link]] = {}
    for number, link in links:
        alone = link.verdict in ("proved", "refuted") or len(numbers) != 1
        groups.setdefault(
            (None, link.side.offset)
            if number is None and alone
            else (numbers[0] if number is None else number, 0),
            [],
        ).append(link)
    for (number, _), group in groups.items():
        worst = min(group, key=lambda link: _WORST_FIRST.index(link.verdict))
        proved = sum(link.verdict == "proved" for link in group)
        partly = f"; {proved} other link{'s' * (proved > 1)} proved" * (0 < proved < len(group))
        file, line = source.origin((worst if worst.verdict == "refuted" else group[0]).side.offset)
        yield CheckedEquation(
            file,
            line,
            number,
            worst.verdict,
            worst.reason,
            (worst.detail + partly).lstrip("; "),
            worst.outcome,
        )
