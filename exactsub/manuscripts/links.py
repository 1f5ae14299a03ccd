"""Check the links of one chain a = b = c. Where a link may be a condition, it is never refuted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import sympy as sp

from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.settings import Settings, given_values, make_request
from exactsub.catalogue.shapes import Value
from exactsub.manuscripts.chains import Chain, Side
from exactsub.manuscripts.intent import is_name, is_rounded, may_be_a_special_case, may_need_a_condition
from exactsub.manuscripts.recognition import EARLIER_EXTINCTION, Recogniser, SideValue
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.symbols import INTEGER_NAMES, i, k
from exactsub.prover.assumptions import NONE, Assumptions
from exactsub.prover.comparing import BASE_TWO_HINT, decide_in_scope
from exactsub.prover.deciding import Effort
from exactsub.prover.inputs import as_reading
from exactsub.prover.scoping import NothingLeft, Setting
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, FormulaError, NeedsIteration

_INSTANCES = 3  # the values of i that are tried where there is no closed form
_K_AS_INDEX = re.compile(r"\\(sum|prod)\s*_\s*\{(\s*k\s*(=|>|\\ge|\\in)|[^{}]*(<|\\leq?)\s*k\s*(<|\\le))")
_DEFINING = (":=", r"\coloneqq", r"\triangleq", r"\equiv")


class Reason(StrEnum):
    """Why a link is neither proved nor refuted. The phrases are few, so that they can be counted."""

    NONE = ""
    UNDECIDED = "undecided"
    NOT_AN_EQUATION = "not an equation"
    UNKNOWN_NOTATION = "unknown notation"
    SKIPPED = "skipped by a comment"
    OUTSIDE_ASSUMPTIONS = "outside what is assumed"
    NO_CLOSED_FORM = "no closed form"
    NEEDS_K = "needs -k"
    NOT_UNDERSTOOD = "has a condition or name that is not understood"
    SPECIAL_CASE = "may be an equation to solve, or a special case"


@dataclass(frozen=True)
class Link:
    side: Side  # the one that is checked against an earlier one
    verdict: VerdictKind
    reason: Reason = Reason.NONE
    detail: str = ""
    outcome: Verdict | None = None


def not_checked(side: Side, reason: Reason, detail: str = "") -> Link:
    return Link(side, VerdictKind.NOT_CHECKED, reason, detail)


class ChainChecker:
    """Where a method takes None for a side, it means the chain's `quantity`.

    A link is `asserted` if the chain before it holds a name, so that it claims something about that.
    """

    def __init__(
        self,
        chain: Chain,
        rule: Rule,
        settings: Settings,
        quantity: Quantity[Value] | None = None,
        assumed: Assumptions = NONE,
    ) -> None:
        """`settings` apply to every side. With `quantity`, the chain is about that, whatever it is called."""
        self.chain = chain
        self.rule = rule
        self.settings = settings
        self.quantity = quantity
        self.assumed = assumed
        self.request = make_request(rule, settings)
        self.values = given_values(self.request, settings)
        self.least_i = chain.conditions.least_i

    def links(self) -> Iterator[Link]:
        first, *rest = self.chain.sides
        has_quantity = self.quantity is not None
        if not rest and not has_quantity:
            yield not_checked(first, Reason.NOT_AN_EQUATION)
        elif rest and has_quantity and is_name(first.text):
            yield from self._along(rest, asserted=True)
        elif not rest or not (problem := self._why_unreadable(first)):
            yield from self._along(self.chain.sides, asserted=has_quantity)
        elif len(rest) > 1 and is_name(first.text):  # the author's own name for what follows
            yield from self._along(rest, asserted=True)
        elif len(rest) == 1 and rest[0].relation in _DEFINING:
            yield Link(rest[0], VerdictKind.DEFINITION)
        else:
            if _follows_equality(rest[0]):
                yield not_checked(first, Reason.UNKNOWN_NOTATION, problem)
            yield from self._along(rest, asserted=has_quantity)

    def _along(self, sides: list[Side], *, asserted: bool) -> Iterator[Link]:
        """Each side against the last readable one before it. Any other relation starts the chain afresh."""
        previous: Side | None = None
        equals_quantity = self.quantity is not None
        for side in sides:
            if not _follows_equality(side):
                previous = None
                equals_quantity = asserted = False
                yield not_checked(side, Reason.NOT_AN_EQUATION)
            if problem := self._why_unreadable(side):
                if _follows_equality(side):
                    yield not_checked(side, Reason.UNKNOWN_NOTATION, problem)
                continue
            if previous is not None or equals_quantity:
                yield self._link(previous, side, asserted=asserted)
            asserted = asserted or self._names_a_quantity(side)
            previous = side

    def _values(self, instance: int | None) -> dict[sp.Symbol, sp.Expr]:
        return self.values if instance is None else self.values | {i: sp.Integer(instance)}

    def _read(self, side: Side | None, instance: int | None = None, log_base: int | None = None) -> SideValue:
        """`instance` is a number for i."""
        parameters = {symbol.name for symbol in self.rule.parameters}
        own_q = {"q"} & {*self.assumed.declared, *parameters}  # if so, q is not 1 - p
        if side is None:
            assert self.quantity is not None
            value = self.quantity.evaluate(self.request)
            return SideValue(as_reading(value, variables=own_q), named=True, only_name=True)
        model = {name: value for name, value in self.settings.items() if name not in ("i", "x", "m")}
        result = Recogniser(self.rule, model, self._values(instance), log_base, own_q).side(side.text)
        known = {*INTEGER_NAMES, "p", "s", EARLIER_EXTINCTION.name, *parameters, *self.assumed.names}
        if unknown := result.reading.tree.free_names - known:
            raise FormulaError(f"what {min(unknown)} stands for is not known")
        return result

    def _why_unreadable(self, side: Side) -> str | None:
        """None if it can be read, for every i or at least for the first."""
        for instance in (None, self.least_i):
            try:
                self._read(side, instance)
            except NeedsIteration:
                continue
            except FormulaError as error:
                return error.reason
            except ExactsubError as error:
                return str(error)
            return None
        return "it has no closed form in this index"

    def _names_a_quantity(self, side: Side) -> bool:
        try:
            return self._read(side, self.least_i).named
        except ExactsubError:
            return False

    def _decide(
        self, left: SideValue, right: SideValue, *, hints: bool, instance: int | None = None
    ) -> Verdict:
        """The right side is the claim, unless it alone is just a name."""
        claim, truth = (left, right) if right.only_name and not left.only_name else (right, left)
        rule = self.request.rule
        setting = Setting(
            parameters=[EARLIER_EXTINCTION.name, *map(str, rule.parameters)],
            chances=rule.chances,
            least={"i": self.least_i},
            fixed_ranges=left.named or right.named,
        )
        given = {symbol.name: from_sympy(value) for symbol, value in self._values(instance).items()}
        return decide_in_scope(
            claim.reading,
            truth.reading,
            self.assumed.with_values(given),
            setting,
            is_quantity=truth.only_name,
            effort=Effort(hints=hints),
        )

    def _link(self, first: Side | None, second: Side, *, asserted: bool) -> Link:
        try:
            left, right = self._read(first), self._read(second)
            in_steps = EARLIER_EXTINCTION in left.symbols | right.symbols
            outcome = self._decide(left, right, hints=not in_steps)
        except NeedsIteration:
            return self._by_instances(first, second, asserted=asserted)
        except NothingLeft:
            return not_checked(second, Reason.OUTSIDE_ASSUMPTIONS)
        if in_steps and not outcome:  # the earlier extinction is not free, so a counterexample means nothing
            return self._by_instances(first, second, asserted=asserted)
        has_bare_log = left.reading.bare_log or right.reading.bare_log
        if outcome.verdict is VerdictKind.REFUTED and has_bare_log and self._holds_in_bits(first, second):
            outcome = replace(outcome, hint=BASE_TWO_HINT)
        return self._judged(outcome, left, right, second, asserted=asserted)

    def _holds_in_bits(self, first: Side | None, second: Side) -> bool:
        return bool(self._decide(self._read(first, log_base=2), self._read(second, log_base=2), hints=False))

    def _by_instances(self, first: Side | None, second: Side, *, asserted: bool) -> Link:
        tried = range(self.least_i, self.least_i + _INSTANCES)
        for n in tried:
            try:
                left, right = self._read(first, n), self._read(second, n)
                outcome = self._decide(left, right, hints=False, instance=n)
            except NothingLeft:
                return not_checked(second, Reason.OUTSIDE_ASSUMPTIONS)
            except ExactsubError:
                return not_checked(second, Reason.NO_CLOSED_FORM, "give i in an exactsub comment")
            if outcome.counterexample is not None:
                outcome = replace(outcome, counterexample={i: sp.Integer(n)} | outcome.counterexample)
            if not outcome:
                return self._judged(outcome, left, right, second, asserted=asserted)
        detail = f"proved for i = {tried[0]} to {tried[-1]} only"
        return Link(second, VerdictKind.NUMERIC_AGREEMENT, detail=detail)

    def _judged(
        self, outcome: Verdict, left: SideValue, right: SideValue, side: Side, *, asserted: bool
    ) -> Link:
        """A refutation stands only if the author clearly meant an identity."""
        if outcome.verdict is not VerdictKind.REFUTED:
            reason = Reason.NONE if outcome else Reason.UNDECIDED
            return Link(side, outcome.verdict, reason, outcome.reason or "", outcome)
        if is_rounded(side.text, outcome):
            return Link(side, VerdictKind.NUMERIC_AGREEMENT, detail="it agrees to the digits shown")
        refuted = Link(side, VerdictKind.REFUTED, detail=outcome.witness(), outcome=outcome)
        if self.quantity is not None:
            return refuted
        if k in left.symbols | right.symbols and not mentions_k(self.chain.text):
            return not_checked(side, Reason.NEEDS_K, "it does not hold for every k")
        detail = f"it is no identity: {refuted.detail}"
        if not self.chain.conditions.understood or left.guessed or right.guessed:
            return not_checked(side, Reason.NOT_UNDERSTOOD, detail)
        is_about_a_name = asserted or right.named
        if not is_about_a_name or may_be_a_special_case(left, right, self.rule.parameters):
            return not_checked(side, Reason.SPECIAL_CASE, detail)
        if may_need_a_condition(left, right):
            return not_checked(side, Reason.SPECIAL_CASE, detail)
        return refuted


def _follows_equality(side: Side) -> bool:
    """The first side of a chain counts too."""
    return side.relation in ("", "=", *_DEFINING)


def mentions_k(text: str) -> bool:
    """As a variable: the index of a sum does not count."""
    without_commands = re.sub(r"\\[A-Za-z]+", "", text)
    return "k" in without_commands and not _K_AS_INDEX.search(text)
