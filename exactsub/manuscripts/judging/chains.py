"""Check the links of one chain, and learn from it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.reading import Formula
from exactsub.manuscripts.formulas.statements import Side
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.formulas.walking import verbatim
from exactsub.manuscripts.judging.lessons import Places, Stage, learn
from exactsub.manuscripts.judging.links import Link, examine
from exactsub.manuscripts.judging.neighbours import verdict_across, verdict_on, verdict_on_unread
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import is_name
from exactsub.manuscripts.meanings.resolving import TooInvolved
from exactsub.prover.scoping import NothingLeft
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.deadlines import TimeIsUp, within
from exactsub.support.errors import ExactsubError, FormulaError, TooLarge

LINK_SECONDS = 5.0  # of processor time
_FURTHEST_BRIDGE = 4  # sides
_EQUAL_OR_ABOUT = (*spellings.EQUALITIES, spellings.ABOUT)


@dataclass(frozen=True)
class Step:
    left: Side | None  # None for a lone formula, or for the quantity that a comment names
    right: Side
    result: Result


def check_chain(situation: Situation, places: Places, quantity: Formula | None = None) -> list[Step]:
    """At least one step. With `quantity`, the chain is about that value, whatever it calls it."""
    checker = _Checker(situation, places, quantity)
    if len(checker.sides) == 1:
        return [Step(None, checker.sides[0], not_checked(Reason.NOT_AN_EQUATION))]
    for n in range(1, len(checker.sides)):
        checker.steps.append(checker.after_slip(n, checker.step(n)))
    if quantity is None:
        checker.learn()
    return checker.steps


class _Checker:
    """The nth step leads to the nth side, counted from 0."""

    def __init__(self, situation: Situation, places: Places, quantity: Formula | None) -> None:
        self.situation, self.places = situation, places
        self.sides = list(situation.chain.sides)
        self.formulas = [situation.readable(side) for side in self.sides]
        self.steps: list[Step] = []
        self.is_asserted = quantity is not None
        if quantity is not None:
            first, formula = self.sides[0], self.formulas[0]
            is_its_name = len(self.sides) > 1 and (
                formula is None or first.is_symbol or is_name(formula.tree)
            )
            self.sides = [replace(first, text=""), *self.sides[is_its_name:]]
            self.formulas = [quantity, *self.formulas[is_its_name:]]

    def _relation(self, n: int) -> str:
        return self.sides[n].relation or spellings.EQUALS

    def _equal_before(self, n: int) -> range:
        """The side before the nth, and those that equalities join to it, the nearest first."""
        start = n - 1
        while start > 0 and self._relation(start) in spellings.EQUALITIES:
            start -= 1
        return range(n - 1, start - 1, -1)

    def _link(self, m: int, n: int) -> Link | None:
        first, left, right = self.formulas[0], self.formulas[m], self.formulas[n]
        if left is None or right is None:
            return None
        is_from_first = 0 in self._equal_before(n) and self._relation(n) in spellings.EQUALITIES
        starts_with_name = (
            self.sides[0].is_symbol if first is None else not is_closed(first.tree) or is_name(first.tree)
        )
        return Link(
            texts=(self.sides[m].text, self.sides[n].text),
            formulas=(left, right),
            relation=self._relation(n),
            is_later=m > 0 and self._relation(m) in (*_EQUAL_OR_ABOUT, *spellings.INEQUALITIES),
            is_named=is_from_first and starts_with_name,
            is_bridge=m < n - 1,
            is_qualified=any(side.qualified for side in self.sides[m + 1 : n + 1]),
            is_asserted=is_from_first and self.is_asserted,
        )

    def _made(self, m: int, n: int, result: Result) -> Step:
        return Step(None if m == 0 and self.is_asserted else self.sides[m], self.sides[n], result)

    def step(self, n: int) -> Step:
        """Where the side before is not understood, the nth is compared with one before that."""
        result = self._of_neighbours(n)
        if result.reason in (Reason.OPAQUE, Reason.UNKNOWN_NOTATION) and self._relation(n) in _EQUAL_OR_ABOUT:
            for m in self._equal_before(n)[1:_FURTHEST_BRIDGE]:
                bridge = self._link(m, n)
                across = bridge and _guarded(partial(verdict_across, bridge, self.situation))
                if across and (across.holds or across.is_flagged):
                    return self._made(m, n, across)
        return self._made(n - 1, n, result)

    def _of_neighbours(self, n: int) -> Result:
        relation = self._relation(n)
        if relation not in (*_EQUAL_OR_ABOUT, *spellings.INEQUALITIES):
            return not_checked(
                Reason.APPROXIMATION if relation == spellings.TENDS_TO else Reason.NOT_AN_EQUATION
            )
        if link := self._link(n - 1, n):
            return _guarded(partial(verdict_on, link, self.situation)) or not_checked(Reason.UNDECIDED)
        if relation in (spellings.DEFINES, spellings.DEFINED_BY):
            return Result(VerdictKind.DEFINITION)
        sides, formulas = self.sides[n - 1 : n + 1], self.formulas[n - 1 : n + 1]
        if any(formulas) and all(side.text for side in sides):
            left, right = (formula or Formula(verbatim(side.atoms)) for side, formula in zip(sides, formulas))
            link = Link((sides[0].text, sides[1].text), (left, right), relation)
            mended = _guarded(partial(verdict_on_unread, link, self.situation))
            if mended and mended.is_flagged:
                return mended
        unread = sides[formulas[1] is None]
        return not_checked(Reason.UNKNOWN_NOTATION, self.situation.problem_with(unread))

    def after_slip(self, n: int, step: Step) -> Step:
        """A link that goes on from a wrong side inherits the slip, unless it returns to the right value."""
        results = {m: self.steps[m - 1].result for m in self._equal_before(n) if m > 0}
        slip = next((m for m, result in results.items() if result.is_flagged and not result.inherits), None)
        if slip is None or self._relation(n) not in _EQUAL_OR_ABOUT:
            return step
        if not step.result.holds and (bridge := self._link(slip - 1, n)):
            back = _guarded(lambda: examine(bridge, self.situation).result)
            if back and back.holds:
                return self._made(slip - 1, n, replace(back, detail="it equals the side before the slip"))
        follows_it = step.left is self.sides[n - 1] and all(
            x.inherits for m, x in results.items() if m > slip
        )
        if step.result.holds and follows_it:
            return replace(step, result=replace(step.result, inherits=self.places.place(self.sides[slip])))
        return step

    def learn(self) -> None:
        joined = [n for n in range(1, len(self.sides)) if 0 in self._equal_before(n)]
        stages = [
            Stage(self.sides[n], self.formulas[n], self.steps[n - 1].result)
            for n in joined
            if self._relation(n) in spellings.EQUALITIES
        ]
        with suppress(ExactsubError, TimeIsUp, RecursionError):  # then the name has no value
            if stages:
                within(LINK_SECONDS, partial(learn, self.sides[0], stages, self.situation, self.places))


def _guarded(work: Callable[[], Result | None]) -> Result | None:
    try:
        return within(LINK_SECONDS, work)
    except NothingLeft:
        return not_checked(Reason.OUTSIDE_ASSUMPTIONS)
    except FormulaError as error:
        return not_checked(Reason.UNKNOWN_NOTATION, error.reason)
    except (TooInvolved, TooLarge) as error:
        return not_checked(Reason.TOO_HARD, str(error))
    except (TimeIsUp, RecursionError):
        return not_checked(Reason.TOO_HARD)
    except Exception as error:  # one odd formula must not lose the report on a whole book
        return not_checked(Reason.FAULT, f"{type(error).__name__}: {error}")
