"""Check the links of one chain a = b = c. Where a link may be a condition, it is never refuted."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.settings import given_values, make_request
from exactsub.manuscripts.chains import Chain, Side
from exactsub.manuscripts.recognition import EARLIER_EXTINCTION, Recogniser, SideValue
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.symbols import INTEGER_NAMES, i, k, p
from exactsub.prover.assumptions import NONE, Assumptions
from exactsub.prover.comparing import BASE_TWO_HINT, decide_in_scope
from exactsub.prover.deciding import Effort
from exactsub.prover.inputs import as_reading
from exactsub.prover.scoping import NothingLeft, Setting
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, FormulaError, NeedsIteration

_INSTANCES = 3
_OUTSIDE = "outside what is assumed"
_DEFINING = (":=", r"\coloneqq", r"\triangleq", r"\equiv")


@dataclass(frozen=True)
class Link:
    side: Side  # the one that is checked against an earlier one
    verdict: str
    reason: str = ""  # one of a few phrases, so that they can be counted
    detail: str = ""
    outcome: Verdict | None = None


class ChainChecker:
    def __init__(
        self,
        chain: Chain,
        rule: Rule,
        settings: Mapping[str, Any],
        quantity: str | None = None,
        assumed: Assumptions = NONE,
    ) -> None:
        """`settings` apply to every side. With `quantity`, the chain is about that, whatever it is called."""
        self.chain, self.rule, self.settings, self.quantity = chain, rule, dict(settings), quantity
        self.request = make_request(rule, settings)
        self.values = given_values(self.request, settings)
        self.assumed = assumed

    def _values(self, instance: int | None) -> dict[sp.Symbol, sp.Expr]:
        return self.values if instance is None else self.values | {i: sp.Integer(instance)}

    def _read(self, side: Side | None, instance: int | None = None, log_base: int | None = None) -> SideValue:
        own_q = {"q"} & {*self.assumed.declared, *map(str, self.rule.parameters)}
        if side is None:
            assert self.quantity is not None
            value = lookup(self.quantity).evaluate(self.request)
            return SideValue(as_reading(value, variables=own_q), named=True, only_name=True)
        model = {name: value for name, value in self.settings.items() if name not in ("i", "x", "m")}
        result = Recogniser(self.rule, model, self._values(instance), log_base, own_q).side(side.text)
        known = {*INTEGER_NAMES, "p", "s", EARLIER_EXTINCTION.name, *map(str, self.rule.parameters)}
        if unknown := sorted(result.reading.tree.free_names - known - self.assumed.names):
            raise FormulaError(f"what {unknown[0]} stands for is not known")
        return result

    def _readable(self, side: Side) -> str | None:
        """Why not, if it is not."""
        try:
            self._read(side)
        except NeedsIteration:
            return self._instance_error(side)
        except ExactsubError as error:
            return getattr(error, "reason", str(error))
        return None

    def _instance_error(self, side: Side) -> str | None:
        try:
            self._read(side, self.chain.least_i)
        except NeedsIteration:
            return "it has no closed form in this index"
        except ExactsubError as error:
            return getattr(error, "reason", str(error))
        return None

    def links(self) -> Iterator[Link]:
        sides = self.chain.sides
        if len(sides) == 1 and not self.quantity:
            yield Link(sides[0], "not-checked", "not an equation")
            return
        previous: Side | None = None
        anchored = asserted = bool(self.quantity)  # the chain so far is tied to a quantity; or to some name
        for n, side in enumerate(sides):
            if self.quantity and n == 0 and len(sides) > 1 and _is_name(side.text):
                continue
            equality = side.relation in ("", "=", *_DEFINING)
            if not equality:
                previous, anchored, asserted = None, False, False
                yield Link(side, "not-checked", "not an equation")
            if problem := self._readable(side):
                if n == 0 and _is_name(side.text) and len(sides) > 2:
                    asserted = True
                elif n == 0 and len(sides) == 2 and sides[1].relation in _DEFINING:
                    yield Link(sides[1], "definition")
                    return
                elif equality and not (n == 0 and sides[1:] and sides[1].relation not in ("=", *_DEFINING)):
                    yield Link(side, "not-checked", "unknown notation", problem)
                continue
            if previous is not None or anchored:
                yield self._link(previous, side, asserted)
            asserted = (
                asserted or self._instance_error(side) is None and self._read(side, self.chain.least_i).named
            )
            previous = side

    def _decide(
        self, left: SideValue, right: SideValue, hints: bool = True, instance: int | None = None
    ) -> Verdict:
        claim, truth = (left, right) if right.only_name and not left.only_name else (right, left)
        rule = self.request.rule
        setting = Setting(
            parameters=[EARLIER_EXTINCTION.name, *map(str, rule.parameters)],
            chances=rule.chances,
            least={"i": self.chain.least_i},
            fixed_ranges=left.named or right.named,
        )
        assumed = self.assumed.with_values({x.name: from_sympy(v) for x, v in self._values(instance).items()})
        return decide_in_scope(
            claim.reading, truth.reading, assumed, setting, truth.only_name, Effort(hints=hints)
        )

    def _link(self, first: Side | None, second: Side, asserted: bool) -> Link:
        try:
            left, right = self._read(first), self._read(second)
            in_steps = EARLIER_EXTINCTION in left.symbols | right.symbols
            outcome = self._decide(left, right, hints=not in_steps)
            if in_steps and not outcome:
                raise NeedsIteration
        except NeedsIteration:
            return self._instances(first, second, asserted)
        except NothingLeft:
            return Link(second, "not-checked", _OUTSIDE)
        suspect = outcome.verdict == "refuted" and (left.reading.bare_log or right.reading.bare_log)
        if suspect and self._decide(
            self._read(first, log_base=2), self._read(second, log_base=2), hints=False
        ):
            outcome = replace(outcome, hint=BASE_TWO_HINT)
        return self._judged(outcome, left, right, second, asserted)

    def _instances(self, first: Side | None, second: Side, asserted: bool) -> Link:
        tried = range(self.chain.least_i, self.chain.least_i + _INSTANCES)
        for n in tried:
            try:
                left, right = self._read(first, n), self._read(second, n)
                outcome = self._decide(left, right, hints=False, instance=n)
            except NothingLeft:
                return Link(second, "not-checked", _OUTSIDE)
            except ExactsubError:
                return Link(second, "not-checked", "no closed form", "give i in an exactsub comment")
            if outcome.counterexample is not None:
                outcome = replace(outcome, counterexample={i: sp.Integer(n)} | outcome.counterexample)
            if not outcome:
                return self._judged(outcome, left, right, second, asserted)
        return Link(second, "numeric-agreement", detail=f"proved for i = {tried[0]} to {tried[-1]} only")

    def _judged(
        self, outcome: Verdict, left: SideValue, right: SideValue, side: Side, asserted: bool
    ) -> Link:
        if outcome.verdict != "refuted":
            return Link(side, outcome.verdict, "undecided" * (not outcome), outcome.reason or "", outcome)
        if _is_rounded(side.text, outcome):
            return Link(side, "numeric-agreement", detail="it agrees to the digits shown")
        if self.quantity:
            return Link(side, "refuted", detail=outcome.witness(), outcome=outcome)
        detail = f"it is no identity: {outcome.witness()}"
        varying = [{x for x in v.symbols if x in (i, p, *self.rule.parameters)} for v in (left, right)]
        # A side that lacks p or i altogether most likely states a special case.
        lopsided = any(a - b and v.named for a, b, v in zip(varying, varying[::-1], (left, right)))
        constant = bool(varying[0]) != bool(varying[1])
        texts = " ".join(s.text for s in self.chain.sides)
        if k in left.symbols | right.symbols and not mentions_k(texts):
            return Link(side, "not-checked", "needs -k", "it does not hold for every k")
        if self.chain.conditional or left.guessed or right.guessed:
            return Link(side, "not-checked", "has a condition or name that is not understood", detail)
        stray = (left.symbols ^ right.symbols) - {i, k, p, *self.rule.parameters}
        if (
            not (asserted or right.named)
            or lopsided
            or constant
            or stray
            or left.only_name
            and right.only_name
        ):
            return Link(side, "not-checked", "may be an equation to solve, or a special case", detail)
        return Link(side, "refuted", detail=outcome.witness(), outcome=outcome)


def _is_rounded(text: str, outcome: Verdict) -> bool:
    """Whether a side is one decimal, within a unit in its last place of a constant."""
    decimal = re.fullmatch(r"\s*-?\d*\.(\d+)[\s.]*", text)
    if not decimal or outcome.counterexample or not outcome.values:
        return False
    first, second = outcome.values
    return bool(abs(first - second).evalf(len(decimal[1]) + 20) < sp.Rational(1, 10 ** len(decimal[1])))


def mentions_k(text: str) -> bool:
    """As a variable: the index of a sum does not count."""
    return "k" in re.sub(r"\\[A-Za-z]+", "", text) and not re.search(r"\\(sum|prod)\s*_\s*\{\s*k\s*=", text)


def _is_name(text: str) -> bool:
    """One symbol with scripts and arguments, such as f_i(p), rather than arithmetic."""
    outside = text
    for _ in range(8):
        outside = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|(?<=[_^])\{[^{}]*\}", "", outside)
    return bool(re.match(r"[{\s]*[A-Za-z\\]", text)) and not re.search(
        r"[-+/]|\\(sum|prod|frac|binom|cdot|begin)", outside
    )
