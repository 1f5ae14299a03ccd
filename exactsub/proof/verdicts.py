"""Proved, refuted or undecided."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from exactsub.notation import cases
from exactsub.notation.functions import Builder, Refusal
from exactsub.notation.numbers import Approximation, approximate
from exactsub.notation.printer import exact_string, text
from exactsub.notation.reader import Reading, read
from exactsub.notation.symbols import p, q
from exactsub.proof.counterexamples import Search
from exactsub.proof.domain import Point, Region, default_domain
from exactsub.proof.evaluation import NoValue, value_at
from exactsub.proof.hints import find_hint, holds
from exactsub.proof.prover import prove, where
from exactsub.support.errors import InvalidInput, TooLarge, quoted


@dataclass(frozen=True)
class Verdict:
    """The outcome of comparing a formula with another. It is true in an `if` only when proved."""

    verdict: str
    method: str
    read_as: Any
    compared_with: Any
    domain: str
    counterexample: Point | None = None
    values: tuple[sp.Expr, sp.Expr] | None = None  # of the formula and of the other, at the counterexample
    hint: str | None = None
    reason: str | None = None
    singularities: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=())

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @property
    def correction(self) -> Any:
        return self.compared_with if self.verdict == "refuted" else None

    def witness(self) -> str:
        """The counterexample and both values, in one line."""
        if self.counterexample is None or self.values is None:
            return self.reason or ""
        place = ", ".join(f"{symbol} = {text(value)}" for symbol, value in self.counterexample.items())
        left, right = map(_short, self.values)
        return f"{f'at {place} ' * bool(place)}it gives {left}, not {right}"

    def __str__(self) -> str:
        lines = [self.verdict + f" for {self.domain}" * (bool(self) and self.domain != "no variables")]
        rows = [("read as", text(self.read_as)), *(("note", note) for note in self.notes)]
        if self.verdict == "refuted":
            rows += [
                ("counterexample", self.witness()),
                ("correct", text(self.correction)),
                ("hint", self.hint or ""),
            ]
        else:
            rows += [("compared with", text(self.compared_with)), ("reason", self.reason or "")]
        rows += [("method", self.method), *(("removable singularity", where) for where in self.singularities)]
        return "\n".join(lines + [f"  {label}: {value}" for label, value in rows if value])

    __repr__ = __str__

    def as_json(self) -> dict[str, Any]:
        record: dict[str, Any] = {
            "verdict": self.verdict,
            "read_as": exact_string(self.read_as),
            "compared_with": exact_string(self.compared_with),
            "method": self.method,
            "domain": self.domain,
            "singularities": list(self.singularities),
            "notes": list(self.notes),
        }
        if self.verdict == "refuted":
            record["counterexample"] = {
                str(x): exact_string(v) for x, v in (self.counterexample or {}).items()
            }
            record |= {"values": [exact_string(v) for v in self.values or ()], "hint": self.hint}
            record["correction"] = record["compared_with"]
        return record | ({"reason": self.reason} if self.reason else {})


def _short(number: sp.Expr) -> str:
    exact = text(number)
    return exact if len(exact) <= 60 or not number.is_number else f"about {approximate(number, 12)}"


def decide(claim: Any, truth: Any, domain: Region, is_quantity: bool = False, hints: bool = True) -> Verdict:
    """With `is_quantity`, nothing is claimed where `truth` is undefined."""
    if claim.is_Matrix or truth.is_Matrix:
        return _decide_entries(claim, truth, domain, is_quantity)
    outcome = Verdict("undecided", "none applies", claim, truth, str(domain))
    claim, truth = cases.plain(claim), cases.plain(truth)
    if claim == truth and claim in (sp.oo, -sp.oo):
        return replace(outcome, verdict="proved", method="both sides are infinite")
    search = Search(claim, truth, domain)
    # A few exact points come first: a refutation is the simpler evidence, and it guards the prover too.
    point = search.first(search.small_points(4))
    attempt = prove(claim, truth, domain, is_quantity, patience=20 if point is None else 1)
    if point is None and not attempt.proved:
        point = search.first(itertools.islice(search.small_points(60), 4, None))
    if point is None and not (attempt.proved and search.agreements):
        regions = attempt.proved_in if attempt.proved else [region for region, _ in attempt.failures]
        count = 10 if attempt.proved else 1000 // max(len(regions), 1)
        point = search.first(itertools.chain(*(search.points_in(r, n) for n in (10, count) for r in regions)))
    if point is not None:
        values = (value_at(claim, point), value_at(truth, point))
        hint = find_hint(claim, truth, domain, values, attempt) if hints else None
        return replace(
            outcome,
            verdict="refuted",
            method="exact counterexample",
            counterexample=point,
            values=values,
            hint=hint,
        )
    if attempt.proved and search.agreements:
        notes = tuple(
            f"nothing is claimed for {region}, where there is no value" for region in attempt.outside
        )
        return replace(
            outcome,
            verdict="proved",
            method=attempt.method,
            singularities=tuple(attempt.singularities),
            notes=notes,
        )
    reason = (
        attempt.failures[0][1] if attempt.failures else "no point was found at which both sides have a value"
    )
    if attempt.failures and attempt.proved_in:
        reason += "; they are proved equal for " + ", and for ".join(map(where, attempt.proved_in[:3]))
    if search.agreements:
        reason += f"; they agree to 1,000 decimal places in all {search.agreements} trials, which is no proof"
    return replace(outcome, reason=reason)


def _decide_entries(claim: Any, truth: Any, domain: Region, is_quantity: bool) -> Verdict:
    left, right = (x if x.is_Matrix else sp.ImmutableMatrix([[x]]) for x in (claim, truth))
    outcome = Verdict("refuted", "comparing shapes", claim, truth, str(domain), counterexample={})
    if left.shape != right.shape and not (1 in left.shape and left.shape == right.T.shape):
        return replace(
            outcome, reason="it has {} x {} entries, not {} x {}".format(*left.shape, *right.shape)
        )
    verdicts = []
    for n, (a, b) in enumerate(zip(left, right)):
        verdicts.append(verdict := decide(a, b, domain, is_quantity, hints=False))
        if verdict.verdict == "refuted":
            place = f"row {n // left.cols + 1}, column {n % left.cols + 1}"
            return replace(
                verdict, read_as=claim, compared_with=truth, hint=f"the first wrong entry is in {place}"
            )
    weakest = min(verdicts, key=lambda verdict: (bool(verdict), -len(verdict.method)))
    singularities = tuple(dict.fromkeys(x for verdict in verdicts for x in verdict.singularities))
    return replace(weakest, read_as=claim, compared_with=truth, singularities=singularities)


def as_reading(
    formula: Any, syntax: str | None, variables: Iterable[str], log_base: int | None = None
) -> Reading:
    """Text is read by the grammar. Numbers, sympy objects and lists of them are taken as they are."""
    if isinstance(formula, str):
        return read(formula, syntax, tuple(variables), log_base)
    if isinstance(formula, sp.MatrixBase):
        return Reading(sp.ImmutableMatrix(formula).applyfunc(lambda x: as_reading(x, None, ()).value))
    if isinstance(formula, Approximation):
        raise InvalidInput("a rounded number cannot take part in a proof; compare with the exact value")
    if not isinstance(formula, sp.Basic | Mapping | bytes) and hasattr(formula, "__len__"):
        return Reading(sp.ImmutableMatrix([as_reading(x, syntax, variables).value for x in formula]))
    try:
        value = sp.sympify(formula, strict=True)
    except sp.SympifyError:
        value = None
    if not isinstance(value, sp.Expr):
        raise InvalidInput(f"{quoted(formula)} is not a formula; give text or a sympy expression")
    exact = {x: sp.Rational(str(x)) for x in value.atoms(sp.Float)}
    # Assumptions on a symbol would make it a different variable from the one of the same name in text.
    plain = {x: sp.Symbol(x.name) for x in value.free_symbols if x != sp.Symbol(x.name)}
    return Reading(value.xreplace(exact | plain))


def verify(
    formula: Any,
    truth: Any,
    syntax: str | None = None,
    values: Mapping[sp.Symbol, sp.Expr] | None = None,
    parameters: Iterable[sp.Symbol] = (),
    constraints: Iterable[sp.Expr] = (),
    is_quantity: bool = False,
) -> Verdict:
    """`values` are put into the formula. `parameters` are further symbols that range over (0, 1)."""
    parameters, values = list(parameters), dict(values or {})
    names = [x.name for x in (*parameters, *values)]
    first, second = as_reading(formula, syntax, names), as_reading(truth, syntax, names)
    shorthand = (
        {q: 1 - p} if "q" not in names and q in first.value.free_symbols | second.value.free_symbols else {}
    )
    other = second.value.xreplace(shorthand)
    spellings = {
        sp.Symbol(f"{x.name[0]}_{x.name[1:]}"): x for x in (*parameters, *values) if x.name[1:].isdigit()
    }

    def prepared(reading: Reading) -> Any:
        return _substituted(reading.value.xreplace(spellings | shorthand), values)

    claim = prepared(first)
    domain = default_domain(claim.free_symbols | other.free_symbols, parameters, constraints=constraints)
    verdict = decide(
        claim, other, domain, is_quantity or not isinstance(truth, str) and bool(other.is_Piecewise)
    )
    if (
        verdict.verdict == "refuted"
        and (first.bare_log or second.bare_log)
        and not (claim.is_Matrix or other.is_Matrix)
    ):
        in_bits = as_reading(truth, syntax, names, 2).value if second.bare_log else other
        if holds(cases.plain(prepared(as_reading(formula, syntax, names, 2))), cases.plain(in_bits), domain):
            verdict = replace(verdict, hint=r"holds if log is to base 2; write \log_2")
    if verdict.verdict == "undecided" and values and claim.has(sp.nan, sp.zoo):
        reason = (
            "the formula divides by zero at these values; leave them symbolic to see if that is removable"
        )
        verdict = replace(verdict, reason=reason)
    used = [f"{x} = {text(v)}" for x, v in values.items() if first.value.has(x)]
    notes = (
        *first.notes,
        *second.notes,
        *["q is 1 - p"] * bool(shorthand),
        *[f"with {', '.join(used)}"] * bool(used),
        *verdict.notes,
    )
    return replace(verdict, read_as=first.value, notes=tuple(dict.fromkeys(notes)))


def _substituted(value: Any, values: Mapping[sp.Symbol, sp.Expr]) -> Any:
    """Put numbers in, with the reader's limits on powers."""
    if not value.free_symbols & set(values):
        return value
    for power in value.atoms(sp.Pow):
        if power.exp.free_symbols and power.exp.free_symbols <= set(values):
            try:
                Builder().power(sp.Integer(2), value_at(power.exp, dict(values)))
            except NoValue:
                continue
            except Refusal as refusal:
                raise TooLarge(f"with these values, {refusal}; leave i symbolic") from None
    return value.subs(values, simultaneous=True)
