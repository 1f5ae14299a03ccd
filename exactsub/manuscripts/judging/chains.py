"""Check the links of one chain, and learn what it defines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.chains import Side
from exactsub.manuscripts.formulas.reading import Formula
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.judging import naming
from exactsub.manuscripts.judging.following import followed
from exactsub.manuscripts.judging.links import Link, examine
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.slips import judged
from exactsub.manuscripts.meanings.definitions import is_name
from exactsub.manuscripts.meanings.resolving import TooInvolved
from exactsub.manuscripts.meanings.scope import Equation
from exactsub.notation import tree
from exactsub.prover.scoping import NothingLeft
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.deadlines import within
from exactsub.support.errors import FormulaError, TooLarge

LINK_SECONDS = 6
EQUALITIES = (spellings.EQUALS, spellings.DEFINES, "=:", spellings.EQUIVALENT)
_FURTHEST_BRIDGE = 4  # sides


@dataclass(frozen=True)
class Places:
    """How to speak of where a side stands."""

    place: Callable[[Side], str]  # file:line
    label: Callable[[Side], str]  # its equation's number, or else its place


@dataclass(frozen=True)
class Step:
    left: Side | None  # None for a lone formula, or for the quantity that a comment names
    right: Side
    result: Result


def check_chain(situation: Situation, places: Places, quantity: Formula | None = None) -> list[Step]:
    """At least one step. With `quantity`, the chain is about that value, whatever it calls it."""
    return _Checker(situation, places, quantity).steps()


class _Checker:
    def __init__(self, situation: Situation, places: Places, quantity: Formula | None) -> None:
        self.situation, self.places = situation, places
        self.sides = list(situation.chain.sides)
        self.problems: dict[Side, str] = {}
        self.formulas = {side: self._read(side) for side in self.sides}
        self.is_asserted = quantity is not None
        if quantity is not None:
            first = self.formulas[self.sides[0]]
            is_its_name = len(self.sides) > 1 and (
                first is None or self.sides[0].is_symbol or is_name(first.tree)
            )
            name = replace(self.sides[0], text="")
            self.sides = [name, *(self.sides[1:] if is_its_name else self.sides)]
            self.formulas[name] = quantity
        self.results: list[Result] = []  # for each side but the first

    def _read(self, side: Side) -> Formula | None:
        try:
            formula = within(LINK_SECONDS, lambda: self.situation.read(side.text))
        except FormulaError as error:
            formula, self.problems[side] = None, error.reason
        return formula

    def steps(self) -> list[Step]:
        if len(self.sides) == 1:
            return [Step(None, self.sides[0], not_checked(Reason.NOT_AN_EQUATION))]
        steps = []
        for n in range(1, len(self.sides)):
            steps.append(self._after_slip(n, self._step(n)))
            self.results.append(steps[-1].result)
        within(LINK_SECONDS, self._learn)
        return steps

    def _relation(self, n: int) -> str:
        return self.sides[n].relation or spellings.EQUALS

    def _run(self, n: int) -> range:
        """The sides before the nth that equalities join to the one just before it, the nearest first."""
        start = n - 1
        while start > 0 and self._relation(start) in EQUALITIES:
            start -= 1
        return range(n - 1, start - 1, -1)

    def _link(self, m: int, n: int) -> Link | None:
        left, right = self.formulas[self.sides[m]], self.formulas[self.sides[n]]
        first = self.formulas[self.sides[0]]
        if left is None or right is None:
            return None
        return Link(
            texts=(self.sides[m].text, self.sides[n].text),
            formulas=(left, right),
            relation=self._relation(n),
            is_later=m > 0,
            is_named=self._run(n)[-1] == 0
            and first is not None
            and not is_closed(first.tree)
            or (first is not None and is_name(first.tree)),
            is_bridge=m < n - 1,
            is_qualified=any(side.qualified for side in self.sides[m + 1 : n + 1]),
            is_asserted=self.is_asserted and self._run(n)[-1] == 0 and self._relation(n) in EQUALITIES,
        )

    def _step(self, n: int) -> Step:
        side, relation = self.sides[n], self._relation(n)
        before = self.sides[n - 1] if self.sides[n - 1].text or not self.is_asserted else None
        if relation not in (*EQUALITIES, spellings.ABOUT, *spellings.INEQUALITIES):
            is_limit = relation == spellings.TENDS_TO
            return Step(
                before, side, not_checked(Reason.APPROXIMATION if is_limit else Reason.NOT_AN_EQUATION)
            )
        link = self._link(n - 1, n)
        if link is not None:
            result = _guarded(lambda: self._of_neighbours(link, n))
        elif relation in (spellings.DEFINES, "=:"):
            result = Result(VerdictKind.DEFINITION)
        else:
            problem = self.problems.get(side) or self.problems.get(self.sides[n - 1], "")
            result = not_checked(Reason.UNKNOWN_NOTATION, problem)
        is_open = result.verdict is VerdictKind.NOT_CHECKED and result.reason in (
            Reason.OPAQUE,
            Reason.UNKNOWN_NOTATION,
        )
        if is_open and relation not in spellings.INEQUALITIES:
            for m in self._run(n)[1:_FURTHEST_BRIDGE]:
                bridge = self._link(m, n)
                if (
                    bridge
                    and (across := _guarded(lambda bridge=bridge: self._across(bridge))).reason
                    is not Reason.OPAQUE
                ):
                    return Step(self.sides[m], side, across)
        return Step(before, side, result)

    def _of_neighbours(self, link: Link, n: int) -> Result:
        situation = self.situation
        if link.comparison != "==" and _is_bound(link):
            return not_checked(Reason.NOT_AN_EQUATION)
        names = (
            naming.role_of(link, situation, has_more=len(self.sides) > 2)
            if n == 1 or link.relation != "=="
            else None
        )
        if names is naming.Role.DEFINITION:
            return Result(VerdictKind.DEFINITION)
        finding = examine(link, situation)
        if finding.result:
            return naming.unless_repeated(finding, link)
        if link.relation == spellings.EQUALS and not link.is_asserted and (step := followed(link, situation)):
            if (
                step.holds
                or step.inherits
                or not any(x.sense.account.processes and n > 1 for x in finding.attempts)
            ):
                if (
                    not naming.is_about_process(link, finding)
                    or step.is_flagged
                    and not is_name(link.trees[0])
                ):
                    return step
        if names is not None:
            return naming.verdict(names, link, finding, situation, has_more=len(self.sides) > 2)
        result = judged(link, finding, situation)
        return naming.with_inheritance(naming.with_advice(result, link, finding, situation), link, situation)

    def _across(self, bridge: Link) -> Result:
        """Only a verdict counts here. Anything else is given as opaque."""
        finding = examine(bridge, self.situation)
        if finding.result:
            result = naming.unless_repeated(finding, bridge)
            return result if result.holds else not_checked(Reason.OPAQUE)
        if all(attempt.sense.is_opaque for attempt in finding.attempts) or naming.role_of(
            bridge, self.situation, has_more=True
        ):
            return not_checked(Reason.OPAQUE)
        result = judged(bridge, finding, self.situation)
        return result if result.holds or result.is_flagged else not_checked(Reason.OPAQUE)

    def _after_slip(self, n: int, step: Step) -> Step:
        """A link that goes on from a wrong side inherits the slip, unless it returns to the value before it."""
        slips = [
            m
            for m in self._run(n)
            if m > 0 and self.results[m - 1].is_flagged and not self.results[m - 1].inherits
        ]
        if not slips or self._relation(n) not in (*EQUALITIES, spellings.ABOUT):
            return step
        slip = slips[0]
        if not step.result.holds and (bridge := self._link(slip - 1, n)):
            back = _guarded(lambda: examine(bridge, self.situation).result or step.result)
            if back.holds:
                return Step(
                    self.sides[slip - 1],
                    step.right,
                    replace(back, detail="it equals the side before the slip"),
                )
        is_carried = step.result.holds and all(x.holds and x.inherits for x in self.results[slip:])
        return (
            replace(step, result=replace(step.result, inherits=self.places.place(self.sides[slip])))
            if is_carried
            else step
        )

    def _learn(self) -> bool:
        situation = self.situation
        run = [
            0,
            *(
                n
                for n in range(1, len(self.sides))
                if self._run(n)[-1] == 0 and self._relation(n) in EQUALITIES
            ),
        ]
        stages = [
            naming.Stage(self.sides[n], self.formulas[self.sides[n]], self.results[n - 1] if n else None)
            for n in run
        ]
        try:
            if not self.is_asserted:
                naming.learn(stages, situation, self.places.place)
            self._remember(stages)
        except (TooInvolved, NothingLeft, FormulaError):
            return False
        return True

    def _remember(self, stages: Sequence[naming.Stage]) -> None:
        """The last link that is no identity is the equation that may be solved next."""
        for before, stage in reversed(list(zip(stages, stages[1:]))):
            result = stage.result
            if result is None or before.formula is None or stage.formula is None:
                return
            is_identity = result.holds and not result.detail.startswith("it follows")
            is_solved = result.reason is Reason.DOES_NOT_FOLLOW
            if is_identity:
                continue
            if (result.is_flagged and not is_solved) or naming.defines_function(
                before.formula, stage.formula, self.situation
            ):
                return
            slip = result.inherits or (self.places.place(stage.side) if is_solved else None)
            last = stages[-1].formula or stage.formula
            self.situation.scope.remember(
                Equation(before.formula.tree, last.tree, self.places.label(stage.side), slip)
            )
            return


def _guarded(work: Callable[[], Result]) -> Result:
    try:
        return within(LINK_SECONDS, work) or not_checked(Reason.OUT_OF_TIME)
    except NothingLeft:
        return not_checked(Reason.OUTSIDE_ASSUMPTIONS)
    except FormulaError as error:
        return not_checked(Reason.UNKNOWN_NOTATION, error.reason)
    except (TooInvolved, TooLarge, RecursionError) as error:
        return not_checked(Reason.OUT_OF_TIME, "" if isinstance(error, RecursionError) else str(error))


def _is_bound(link: Link) -> bool:
    """Such as n > 0. That a letter has its usual range proves nothing."""
    left, right = link.trees
    return any(
        isinstance(a, tree.Name) and not b.free_names and is_closed(b)
        for a, b in ((left, right), (right, left))
    )
