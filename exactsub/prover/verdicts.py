"""The outcome of comparing two formulas, and how it is shown."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from exactsub.notation.numbers import Approximation, approximate
from exactsub.notation.reading.reader import Reading
from exactsub.notation.writing.as_written import LatexTreeWriter, TreeWriter, is_faithful
from exactsub.notation.writing.latex import escape, formula
from exactsub.notation.writing.printer import Printer, TextPrinter, exact_string, text
from exactsub.prover.domain import NO_VARIABLES
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.errors import NotAvailable

NOTHING_CLAIMED = "nothing is claimed "
_LONGEST_EXACT = 60


class Values(dict[sp.Symbol, sp.Expr]):
    """A symbol finds its value by name, whatever it assumes."""

    def __missing__(self, symbol: sp.Symbol) -> sp.Expr:
        for known, value in self.items():
            if str(known) == str(symbol):
                return value
        raise KeyError(symbol)


@dataclass(frozen=True)
class Written:
    """A formula that sympy would have changed, in each format."""

    text: str
    code: str
    latex: str

    @classmethod
    def of(cls, reading: Reading) -> Written | None:
        if is_faithful(reading.tree, reading.value):
            return None
        writers = (TreeWriter(TextPrinter()), TreeWriter(Printer()), LatexTreeWriter())
        return cls(*(writer.write(reading.tree) for writer in writers))


@dataclass(frozen=True)
class Verdict:
    """The outcome of comparing a formula with another. It is true in an `if` only when proved.

    >>> from exactsub import verify
    >>> verdict = verify("sqrt(x^2)", "x", assume="x real")
    >>> verdict.verdict, verdict.domain, verdict.counterexample
    ('refuted', 'real x', {x: -1})
    """

    verdict: VerdictKind
    method: str
    read_as: sp.Expr
    compared_with: sp.Expr
    domain: str
    counterexample: dict[sp.Symbol, sp.Expr] | None = None
    values: tuple[sp.Expr, sp.Expr] | None = None  # of the formula and of the other, at the counterexample
    hint: str | None = None
    reason: str | None = None
    singularities: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    written: tuple[Written | None, Written | None] = field(default=(None, None), compare=False)

    def __bool__(self) -> bool:
        return self.verdict == VerdictKind.PROVED

    @property
    def correction(self) -> sp.Expr | None:
        return self.compared_with if self.verdict == VerdictKind.REFUTED else None

    def witness(self) -> str:
        """The counterexample and both values, in one line."""
        if self.counterexample is None or self.values is None:
            return self.reason or ""
        place = ", ".join(f"{symbol} = {text(value)}" for symbol, value in self.counterexample.items())
        gives = "it gives {}, not {}".format(*map(_short, self.values))
        return f"at {place} {gives}" if place else gives

    def scope(self) -> str:
        """Where the verdict applies, or nothing if there are no variables."""
        if self.domain == NO_VARIABLES:
            return ""
        limited = any(note.startswith(NOTHING_CLAIMED) for note in self.notes)
        return f"for {self.domain}" + (", wherever both sides have a value" if limited else "")

    def sides(self, form: str = "text") -> list[str]:
        """Both formulas as "text", "code" or "latex"."""
        write = {"text": text, "code": exact_string, "latex": formula}[form]
        pairs = zip(self.written, (self.read_as, self.compared_with))
        return [getattr(written, form) if written else write(value) for written, value in pairs]

    def __str__(self) -> str:
        read_as, other = self.sides()
        rows = [("read as", read_as), *(("note", note) for note in self.notes)]
        if not self and self.domain != NO_VARIABLES:
            rows.append(("domain", self.domain))
        if self.verdict == VerdictKind.REFUTED:
            rows += [("counterexample", self.witness()), ("correct", other), ("hint", self.hint or "")]
        else:
            rows += [("compared with", other), ("reason", self.reason or "")]
        rows += [("method", self.method), *(("removable singularity", where) for where in self.singularities)]
        head = f"{self.verdict} {self.scope()}".strip() if self else self.verdict
        return "\n".join([head, *(f"  {label}: {value}" for label, value in rows if value)])

    __repr__ = __str__

    def latex(self) -> str:
        """The two sides as a display, and then the verdict as a sentence. It needs amsmath."""
        relation = {VerdictKind.PROVED: "=", VerdictKind.REFUTED: r"\ne"}.get(
            self.verdict, r"\stackrel{?}{=}"
        )
        left, right = self.sides("latex")
        remarks = [self.witness(), *(note for note in self.notes if note.startswith(NOTHING_CLAIMED))]
        remarks += [f"a removable singularity at {where}" for where in self.singularities]
        sentence = "; ".join(filter(None, [f"{self.verdict.capitalize()} {self.scope()}".strip(), *remarks]))
        return f"\\begin{{gather*}}\n{left} \\\\\n{relation} {right}\n\\end{{gather*}}\n{escape(sentence)}."

    def as_json(self) -> dict[str, object]:
        read_as, other = self.sides("code")
        record: dict[str, object] = {
            "verdict": str(self.verdict),
            "read_as": read_as,
            "compared_with": other,
            "method": self.method,
            "domain": self.domain,
            "singularities": list(self.singularities),
            "notes": list(self.notes),
        }
        if self.verdict == VerdictKind.REFUTED:
            record["counterexample"] = {
                str(x): exact_string(v) for x, v in (self.counterexample or {}).items()
            }
            record["values"] = [exact_string(value) for value in self.values or ()]
            if any(isinstance(value, Approximation) for value in self.values or ()):
                record["errors"] = [getattr(value, "error", "0") for value in self.values or ()]
            record |= {"hint": self.hint, "correction": other}
        return record | ({"reason": self.reason} if self.reason else {})


def _short(number: sp.Expr) -> str:
    if isinstance(number, Approximation):
        return f"{number.decimal} (to within {number.error})"
    exact = text(number)
    try:
        return exact if len(exact) <= _LONGEST_EXACT else f"about {approximate(number, 12)}"
    except NotAvailable:
        return exact
