"""Print Markdown tables of what `exactsub check` proves and flags in manuscripts, and of the typos it finds.

Usage: python benchmarks/manuscripts.py --source NAME FILE... [--source NAME FILE...] [OPTIONS]

Each manuscript is walked once, a passage at a time, and the scope before each passage is kept. So a typo is
checked after all that comes before it, at the cost of its own passage.
"""

import argparse
import copy
import random
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import TypeVar

from typos import FLAGS, Fate, Kind, Typo, fate_of, random_typo, spots_in

from exactsub.manuscripts.checking import check_document
from exactsub.manuscripts.documents.parts import Boundary, Display, Document, Edge, Origin, Part, Prose, Row
from exactsub.manuscripts.documents.reading import read_document
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.scope import Scope
from exactsub.manuscripts.reports.records import CheckedEquation, CheckedLink
from exactsub.models.model import as_model, rule_and_settings
from exactsub.prover.assumptions import Assumptions
from exactsub.prover.verdict_kinds import VerdictKind

Value = TypeVar("Value")
BOOK = 400  # displays
PLACE = re.compile(r"offset:(\d+)")
CITATION = re.compile(rf"{PLACE.pattern}| holds$")  # in `assuming`: a definition, or an equation


def first_scope() -> Scope:
    """That of `exactsub check` with no options."""
    rule, _ = rule_and_settings(as_model(None))
    return Scope(Process("X", rule, {}, "X is the paper's rule", is_given=False), Assumptions())


def copied(value: Value, copies: dict[int, object]) -> Value:
    """Like `deepcopy`, but formulas and all else that is frozen are shared, which is much quicker."""
    if id(value) not in copies:
        if type(value) in (list, tuple):
            copies[id(value)] = type(value)(copied(item, copies) for item in value)
        elif isinstance(value, dict | set):
            copies[id(value)] = copy.copy(value)
        elif is_dataclass(value) and not value.__dataclass_params__.frozen:
            copies[id(value)] = twin = copy.copy(value)
            vars(twin).update({name: copied(item, copies) for name, item in vars(value).items()})
    return copies.get(id(value), value)


def passages(parts: Sequence[Part]) -> Iterator[list[Part]]:
    """They end where only the scope carries over: at a boundary between sentences, with words after it."""
    start, in_sentence = 0, False
    for n, part in enumerate(parts):
        match part:
            case Prose(text) if text.strip():
                if n and isinstance(parts[n - 1], Boundary) and not in_sentence:
                    yield list(parts[start:n])
                    start = n
                in_sentence = not text.rstrip().endswith((".", "!", "?"))
            case Boundary(edge):
                in_sentence &= edge is Edge.PARAGRAPH
            case Prose():
                pass
            case _:
                in_sentence = not isinstance(part, Display)
    yield list(parts[start:])


def records_of(parts: list[Part], scope: Scope) -> Sequence[CheckedEquation]:
    """Each `line` is an offset in the document, since one line can hold several displays and links."""
    return check_document(Document(parts, [], lambda at: Origin("offset", at), lambda _: ""), scope).claims


def within(rows: Sequence[Row], records: Sequence[CheckedEquation]) -> list[CheckedEquation]:
    start, end = rows[0].offset, rows[-1].offset + len(rows[-1].text)
    return [record for record in records if not record.inline and start <= record.line <= end]


def proved_links(records: Sequence[CheckedEquation]) -> list[CheckedLink]:
    return [link for record in records for link in record.links if link.verdict is VerdictKind.PROVED]


def with_places(text: str, document: Document) -> str:
    return PLACE.sub(lambda found: str(document.origin(int(found[1]))), " ".join(text.split()))


@dataclass
class CheckedDisplay:
    document: Document
    scope: Scope  # before its passage
    passage: list[Part]
    index: int  # in the passage
    rows: list[Row]
    records: list[CheckedEquation]

    def stands_alone(self) -> bool:
        """Whether a proved link cites no statement, and is also proved with no text around the display."""
        plain = {x.line for x in proved_links(self.records) if not any(map(CITATION.search, x.assuming))}
        alone = proved_links(records_of([Display(self.rows)], first_scope())) if plain else []
        return any(x.line in plain and not any(map(CITATION.search, x.assuming)) for x in alone)

    def records_with(self, typo: Typo) -> list[CheckedEquation]:
        rows = typo.planted_in(self.rows)
        rest = self.passage[self.index + 1 :]
        # The checker looks ahead no further than the next display.
        end = next((n + 1 for n, part in enumerate(rest) if isinstance(part, Display)), len(rest))
        parts = [*self.passage[: self.index], Display(rows), *rest[:end]]
        return within(rows, records_of(parts, copied(self.scope, {})))


@dataclass
class Manuscript:
    document: Document
    displays: list[CheckedDisplay]
    records: list[CheckedEquation]
    seconds: float  # of processor time, to read and check it


def checked(path: Path) -> Manuscript:
    start = time.process_time()
    document = read_document(path)
    manuscript = Manuscript(document, [], [], time.process_time() - start)
    scope = first_scope()
    for passage in passages(document.parts):
        displays = {n: part.rows for n, part in enumerate(passage) if isinstance(part, Display) and part.rows}
        before = copied(scope, {}) if displays else scope
        start = time.process_time()
        records = records_of(passage, scope)
        manuscript.seconds += time.process_time() - start
        manuscript.records += records
        for n, rows in displays.items():
            manuscript.displays.append(
                CheckedDisplay(document, before, passage, n, rows, within(rows, records))
            )
    print(f"{path}: {len(manuscript.displays)} displays, {manuscript.seconds:.1f} s", file=sys.stderr)
    return manuscript


def counts_of(manuscript: Manuscript) -> Counter[str]:
    """A display that is both refuted and suspect counts as refuted."""
    counts = Counter(f"{record.verdict} inline" for record in manuscript.records if record.inline)
    for display in manuscript.displays:
        verdicts = {record.verdict for record in display.records}
        counts.update([str(flag) for flag in FLAGS if flag in verdicts][:1])
        counts.update(displays=1, proved=bool(proved_links(display.records)), alone=display.stands_alone())
    return counts


def share(part: int, whole: int) -> str:
    return f"{part} ({part / whole:.1%})" if whole else "0"


def print_table(heads: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (heads, ["---", *["---:"] * (len(heads) - 1)], *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def print_coverage(sources: dict[str, list[Manuscript]]) -> None:
    flags = ("refuted", "suspect", "refuted inline", "suspect inline")
    totals = [
        (name, sum(map(counts_of, manuscripts), Counter()), sum(x.seconds for x in manuscripts))
        for name, manuscripts in sources.items()
    ]
    totals.append(("All", sum((x for _, x, _ in totals), Counter()), sum(x for _, _, x in totals)))
    rows = []
    for name, counts, seconds in totals:
        displays = counts["displays"]
        shares = (share(counts[key], displays) for key in ("proved", "alone"))
        pace = f"{seconds * BOOK / displays:.0f}" if displays else ""
        rows.append([name, displays, *shares, *(counts[flag] for flag in flags), pace])
    heads = ["Source", "Displays", "With a proved link", "With one that assumes no earlier statement"]
    print_table([*heads, *map(str.capitalize, flags), f"Seconds per {BOOK} displays"], rows)


def print_flagged(manuscripts: Sequence[Manuscript]) -> None:
    for manuscript in manuscripts:
        for record in (x for x in manuscript.records if x.verdict in FLAGS):
            for line in (str(record), record.latex):
                print(f"    {with_places(line, manuscript.document)}")
            print()


def planted(
    displays: Sequence[CheckedDisplay], count: int, seed: int
) -> Iterator[tuple[CheckedDisplay, Typo]]:
    """Each typo is in a proved link that is drawn afresh, so a link may get several."""
    links = [
        (display, link, spots)
        for display in displays
        for link in proved_links(display.records)
        if (spots := spots_in(link, display.rows, display.document))
    ]
    generator = random.Random(seed)
    for _ in range(count if links else 0):
        display, link, spots = generator.choice(links)
        yield display, random_typo(link, spots, generator)


def print_typos(displays: Sequence[CheckedDisplay], count: int, seed: int, listed: Sequence[str]) -> None:
    fates = {kind: Counter() for kind in Kind}
    for display, typo in planted(displays, count, seed):
        fate, link = fate_of(typo, display.records, display.records_with(typo))
        fates[typo.kind][fate] += 1
        if fate.replace(" ", "-") in listed and fate is not Fate.FLAGGED:
            said = [link.verdict, link.reason, link.detail] if link else ["no link is left"]
            lines = [
                f"offset:{typo.link.line}: {fate}: {typo.kind} ({typo.spot.character!r} to {typo.new!r})",
                f"original: {typo.link}",
                f"mistyped: {typo.mistyped}",
                f"checked as: {link or 'nothing'}",  # it may step over the mistyped side
                f"verdict: {'; '.join(filter(None, said))}",
                f"the original assumed: {', '.join(typo.link.assuming) or 'nothing'}",
                *([f"this assumes: {', '.join(link.assuming)}"] if link and link.assuming else []),
            ]
            print("".join(f"    {with_places(line, display.document)}\n" for line in lines), flush=True)
    rows = []
    for name, counts in (*fates.items(), ("All", sum(fates.values(), Counter()))):
        flagged, missed, true = (counts[fate] for fate in Fate)
        rows.append([name.capitalize(), counts.total(), true, missed, share(flagged, flagged + missed)])
    print_table(["Typo", "Planted", "Still true", "Missed", "Flagged, of those not still true"], rows)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--source", action="append", nargs="+", required=True, metavar=("NAME", "FILE"))
    parser.add_argument("--typos", type=int, default=250, help="how many to plant (default: 250)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--list",
        nargs="+",
        default=[],
        choices=["flagged", "missed", "still-true"],
        help="show what is flagged in the manuscripts as they are, or the typos with this fate",
    )
    options = parser.parse_args(arguments)
    paths: dict[str, list[Path]] = {}
    for name, *files in options.source:
        if not files:
            parser.error(f"the source {name} has no files; its name comes first")
        if lost := [file for file in files if not Path(file).is_file()]:
            parser.error(f"there is no file {lost[0]}")
        paths.setdefault(name, []).extend(map(Path, files))
    sources = {name: list(map(checked, files)) for name, files in paths.items()}
    manuscripts = [manuscript for source in sources.values() for manuscript in source]
    print_coverage(sources)
    if "flagged" in options.list:
        print_flagged(manuscripts)
    if options.typos > 0:
        displays = [display for manuscript in manuscripts for display in manuscript.displays]
        print_typos(displays, options.typos, options.seed, options.list)


if __name__ == "__main__":
    main()
