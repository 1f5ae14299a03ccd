"""Prove a goal from a proposed recurrence: its bases, its step, and its leading coefficient.

Let D be the difference of the sides, and c_0 D(n) + ... + c_r D(n + r) = 0. Then D(n + r) = 0 follows from
the r values before it, unless one of those is outside the bounds or c_r(n) = 0. Each such value is a base.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import sympy as sp
from sympy.core.function import UndefinedFunction

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Node
from exactsub.prover.attempts import Attempt
from exactsub.prover.cases import in_each, is_empty, regions_of
from exactsub.prover.domain import Domain
from exactsub.prover.induction.goals import Axis, Goal
from exactsub.prover.induction.proposals import Recurrence, Residues, propose
from exactsub.prover.normal_form import SELDOM_DOUBTS, Normaliser
from exactsub.prover.obstacles import NoDerivativeFound, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep, Shown, StepKind
from exactsub.prover.showing import shown
from exactsub.prover.singularities import split_at_whole_zeros
from exactsub.prover.summation.relating import range_atoms
from exactsub.prover.zeros import WantsInduction, require_zero
from exactsub.support import clock

_MAX_ORDER = 3
_MAX_DEPTH = 3
_MAX_DELAY = 2  # first values at which a side may have no value
_SHOWN_TERMS = 30


class _HasNoValue(Undecidable):
    """A goal that an induction builds on has no value somewhere."""


@dataclass
class Induction:
    """What it proves is that the sides are equal wherever both have a value."""

    deadline: float
    methods: set[str] = field(default_factory=set)
    # Whether a part was shown only for nearly all values of the real names.
    _leaves_gaps: bool = False

    def prove(self, goal: Goal, depth: int = 1) -> ProofStep | None:
        for proposal in self._proposals(goal):
            try:
                if isinstance(proposal, Residues):
                    return self._by_residues(goal, proposal, depth)
                step = self._by_recurrence(goal, proposal, depth)
            except Undecidable:
                continue
            if not self._leaves_gaps or goal.is_continuous():
                return step
        return None

    def _proposals(self, goal: Goal) -> Iterator[Recurrence | Residues]:
        """The lowest order first, and among those the ones with the fewest exceptions."""
        names = goal.whole_names
        for order in range(1, _MAX_ORDER + 1):
            with_roots = []
            for name in list(names):
                if clock.now() > self.deadline:
                    return
                proposal = propose(goal, name, order, self.deadline)
                if isinstance(proposal, Residues):
                    yield proposal
                    return
                if proposal is not None:
                    names.remove(name)
                    if proposal.roots:
                        with_roots.append(proposal)
                    else:
                        yield proposal
            yield from with_roots

    def _by_residues(self, goal: Goal, residues: Residues, depth: int) -> ProofStep:
        axis = Axis.of(goal.domain, residues.name)
        cases = []
        for remainder in range(residues.modulus):
            value = residues.modulus * axis.symbol + remainder
            part = goal.at(axis.name, value, axis.residue_class(residues.modulus, remainder))
            steps = self._shown(part, depth, needs_value=False)
            formulas = {"value": value, "variable": axis.symbol}
            cases.append(ProofStep(StepKind.CASE, "With {value} for {variable}:", formulas, steps))
        return ProofStep(
            StepKind.CASE, "By the remainder of {variable}.", {"variable": axis.symbol}, (*cases,)
        )

    def _by_recurrence(self, goal: Goal, recurrence: Recurrence, depth: int) -> ProofStep:
        axis = Axis.of(goal.domain, recurrence.name)
        early: list[ProofStep] = []
        for delay in range(_MAX_DELAY + 1):
            try:
                steps = self._from_its_start(goal, recurrence, axis.starting_later(delay), depth)
            except _HasNoValue:
                early += self._base(goal, axis, axis.lower[0] + delay, depth, needs_value=False)
                continue
            self.methods.add("induction")
            return ProofStep(
                StepKind.INDUCTION, "By induction on {variable}.", {"variable": axis.symbol}, (*early, *steps)
            )
        raise Undecidable("a side has no value at too many places")

    def _from_its_start(self, goal: Goal, recurrence: Recurrence, axis: Axis, depth: int) -> list[ProofStep]:
        order = recurrence.order
        values = [bound + n for bound in axis.lower for n in range(order)]
        values += [root + order for root in recurrence.roots]
        steps = [
            step for x in dict.fromkeys(values) for step in self._base(goal, axis, x, depth, needs_value=True)
        ]
        self._require_nonzero(
            from_sympy(recurrence.coefficients[-1]), axis.with_room_for(order, recurrence.roots)
        )
        terms = (
            tree.Multiply(
                (from_sympy(coefficient), goal.at(axis.name, axis.symbol + n, goal.domain).difference)
            )
            for n, coefficient in enumerate(recurrence.coefficients)
        )
        combination = Goal(tree.Add(tuple(terms)), tree.ZERO, axis.with_room_for(order))
        return [*steps, _step(goal, recurrence, axis, self._shown(combination, depth, needs_value=True))]

    def _base(
        self, goal: Goal, axis: Axis, value: sp.Expr, depth: int, *, needs_value: bool
    ) -> list[ProofStep]:
        steps = self._shown(
            goal.at(axis.name, value, axis.where_it_is(value)), depth, needs_value=needs_value
        )
        formulas = {"variable": axis.symbol, "value": value}
        return [ProofStep(StepKind.BASE, "The base {variable} = {value}.", formulas, steps)] if steps else []

    def _shown(self, goal: Goal, depth: int, *, needs_value: bool) -> tuple[ProofStep, ...]:
        """The proof of a goal that another rests on. It raises `Undecidable` if there is none."""
        try:
            return self._everywhere(partial(self._equal, goal, needs_value=needs_value), goal.domain).proof()
        except WantsInduction:
            step = self.prove(goal, depth + 1) if depth < _MAX_DEPTH else None
            if step is None:
                raise
        if needs_value:
            self._everywhere(partial(self._has_value, goal.difference), goal.domain)
        return (step,)

    def _everywhere(self, work: Callable[[Normaliser], Attempt], domain: Domain) -> Attempt:
        attempt = Attempt()
        for region, outcome in in_each(regions_of(domain), work, self.deadline):
            if isinstance(outcome, Attempt):
                attempt.include(outcome)
            elif not is_empty(region, domain):
                raise outcome
        self.methods |= attempt.methods
        return attempt

    def _equal(self, goal: Goal, normaliser: Normaliser, *, needs_value: bool) -> Attempt:
        algebra = normaliser.algebra
        try:
            if needs_value:
                self._has_value(goal.difference, normaliser)
            difference = normaliser.of(goal.difference)
        except NoDerivativeFound as cause:  # there may be one all the same
            raise Undecidable(f"a side {cause}") from None
        except Undefined:
            return Attempt()
        require_zero(normaliser, difference)
        right = normaliser.of(goal.right)
        last = ProofStep(StepKind.NORMAL_FORM, "Over a common denominator, all terms cancel.")
        if goal.right != tree.ZERO and len(right.num) < _SHOWN_TERMS and not range_atoms(algebra, [right]):
            last = ProofStep(
                StepKind.NORMAL_FORM, "Both sides reduce to {value}.", {"value": shown(algebra, right)}
            )
        return Attempt(
            proved_in=[algebra.region], methods=normaliser.methods, steps=[*normaliser.steps(), last]
        )

    def _has_value(self, node: Node, normaliser: Normaliser) -> Attempt:
        """Throughout the region, except perhaps at isolated values of a real name."""
        algebra = normaliser.algebra
        try:
            _, divisors = normaliser.side(node)
        except Undefined as cause:
            raise _HasNoValue(f"a side {cause}") from None
        zeros = split_at_whole_zeros(normaliser, divisors)
        if not all(map(algebra.has_isolated_zeros, zeros)) or set(algebra.doubts) - SELDOM_DOUBTS:
            raise Undecidable("a side may have no value")
        self._leaves_gaps |= bool(zeros or algebra.doubts)
        return Attempt()

    def _require_nonzero(self, coefficient: Node, domain: Domain) -> None:
        """A coefficient is nonzero exactly where its inverse has a value."""
        try:
            self._everywhere(partial(self._has_value, tree.Divide(tree.ONE, coefficient)), domain)
        except _HasNoValue as reason:
            raise Undecidable(str(reason)) from None


def _step(goal: Goal, recurrence: Recurrence, axis: Axis, steps: tuple[ProofStep, ...]) -> ProofStep:
    difference = UndefinedFunction("D")
    shifted = (c * difference(axis.symbol + n) for n, c in enumerate(recurrence.coefficients))
    formulas: dict[str, Shown] = {
        "variable": axis.symbol,
        "difference": goal.difference,
        "left": goal.left,
        "right": goal.right,
        "start": axis.lower[0],
        "recurrence": sp.Add(*shifted),
        **{f"coefficient_{n}": coefficient for n, coefficient in enumerate(recurrence.coefficients)},
    }
    sentence = (
        "Let D be {difference}, as a function of {variable}. From {variable} = {start} on, {recurrence} "
        "is 0, as the steps below show."
    )
    if recurrence.roots:
        formulas["roots"] = sp.Tuple(*recurrence.roots)
        sentence += " Its last coefficient is 0 only where {variable} is in {roots}, and those have bases."
    elif recurrence.coefficients[-1].free_symbols:
        sentence += " Its last coefficient is not 0."
    return ProofStep(StepKind.RECURRENCE, sentence, formulas, steps)
