"""Try the rules on a goal, region by region, and on the goals that they lead to."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.prover.atoms import LogAtom, PowerAtom
from exactsub.prover.cases import in_each, regions_of
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.values import Point
from exactsub.prover.inequalities import calculus, logarithms, polynomials, signs
from exactsub.prover.inequalities.abstraction import Abstraction
from exactsub.prover.inequalities.case import Case, everywhere_value
from exactsub.prover.inequalities.enclosures import by_enclosure
from exactsub.prover.inequalities.goals import Goal, Proof, Showing, domain_key, joined
from exactsub.prover.inequalities.induction import by_induction
from exactsub.prover.inequalities.places import SETBACKS, Known, Place
from exactsub.prover.inequalities.probes import seems_false
from exactsub.prover.inequalities.termwise import by_terms, by_whole_series
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import Undecidable, Undefined
from exactsub.prover.proof_steps import Shown, StepKind
from exactsub.prover.regions import Region
from exactsub.support import clock

Rule = Callable[[Case, Showing], Proof | None]
_RULES: tuple[Rule, ...] = (
    signs.by_factors,
    logarithms.by_undoing_logarithms,
    logarithms.by_taking_logarithms,
    by_induction,
    by_terms,
    by_whole_series,
    calculus.by_monotonicity,
    calculus.by_turning_point,
    calculus.by_concavity,
    calculus.by_real_letter,
    polynomials.by_discriminant,
)
_MAX_GOALS = 70  # that are attempted in one search
_BY_Z3 = "real algebra (z3)"


class NoRuleApplies(Undecidable):
    def __init__(self) -> None:
        super().__init__("no proof was found")


class Search:
    """It remembers each goal's outcome. `depth` is how many rules may still be applied one inside another."""

    def __init__(self, deadline: float, patience: float) -> None:
        self.deadline = deadline
        self._patience_ends = clock.now() + patience
        self.solver = Abstraction(deadline)
        self.was_cut_short = False  # by the depth
        self._goals_left = _MAX_GOALS
        self._proofs: dict[Hashable, Proof] = {}
        self._failed_at: dict[Hashable, int] = {}  # the greatest depth
        self._false: dict[Hashable, bool] = {}
        self._regions: dict[Hashable, list[Region]] = {}

    @property
    def is_spent(self) -> bool:
        is_late = clock.now() > self.deadline or clock.now() > self._patience_ends
        return is_late or self._goals_left <= 0

    def regions(self, domain: Domain) -> list[Region]:
        key = domain_key(domain)
        if key not in self._regions:
            self._regions[key] = regions_of(domain)
        return self._regions[key]

    def show(self, depth: int, *goals: Goal) -> Proof | None:
        goals = tuple(goal.without_idle_letters() for goal in goals)
        if self.is_spent or any(map(self._seems_false, goals)):
            return None
        proof = Proof()
        for goal in goals:
            if goal.key not in self._proofs and self._failed_at.get(goal.key, -1) < depth:
                if self.is_spent:
                    return None
                self._failed_at[goal.key] = depth  # this also ends a circle of goals
                with suppress(Undecidable):
                    self._proofs[goal.key] = self._proof_of(goal, depth)
            if goal.key not in self._proofs:
                return None
            proof = proof.then(self._proofs[goal.key])
        return proof

    def _seems_false(self, goal: Goal) -> bool:
        if goal.key not in self._false:
            self._false[goal.key] = seems_false(goal)
        return self._false[goal.key]

    def _proof_of(self, goal: Goal, depth: int) -> Proof:
        self._goals_left -= bool(goal.domain.ranges)  # a number costs next to nothing

        def work(normaliser: Normaliser) -> Proof:
            try:
                return self.in_place(Place(normaliser, goal.domain), goal, depth)
            except Undefined as undefined:
                raise Undecidable(str(undefined)) from None

        parts = []
        deadline = min(self.deadline, self._patience_ends)
        for region, outcome in in_each(self.regions(goal.domain), work, deadline):
            if isinstance(outcome, Undecidable):
                raise outcome
            parts.append((region, outcome))
        if not goal.domain.ranges:
            return by_cases(parts).under(StepKind.SIGN, "{claim}.", {"claim": goal.claim})
        formulas: dict[str, Shown] = {"claim": goal.claim, "domain": str(goal.domain)}
        return by_cases(parts).under(StepKind.SIGN, "{claim} for {domain}.", formulas)

    def in_place(self, place: Place, goal: Goal, depth: int, leads: list[Point] | None = None) -> Proof:
        """It raises `Undecidable` or `Undefined` if it fails. `leads` gains points where it may be false."""
        try:
            case = signs.case_of(place, everywhere_value(place, goal.gap, self.solver), strict=goal.strict)
            normalising = Proof(tuple(place.normaliser.steps()))
            proof = self._of_core(case, depth, leads)
            return joined([normalising, _normal_form(case, goal), signs.why_core_is_enough(case), proof])
        except (Undecidable, Undefined):
            if otherwise := self._of_no_point(place, depth) or by_enclosure(goal):
                return otherwise
            raise

    def _of_core(self, case: Case, depth: int, leads: list[Point] | None) -> Proof:
        if signs.is_settled(case):
            return Proof().by(signs.BY_SIGNS)
        if proof := polynomials.by_ordering(case):
            return proof
        failure = Known(-case.core, ">=" if case.strict else ">")
        if self.solver.rules_out(case.place, failure, leads=leads):
            return _by_z3(case) if case.core.variables() else _no_point(Proof().by(_BY_Z3))
        signs.split_further(case)
        if depth == 0:
            self.was_cut_short = True
            raise NoRuleApplies
        for rule in _RULES:
            with suppress(*SETBACKS):
                if not self.is_spent and (proof := rule(case, partial(self.show, depth - 1))):
                    return proof
        if _may_use_tangents(case) and self.solver.rules_out(case.place, failure, with_tangents=True):
            return _by_z3(case, ", and from the tangent lines of the exponential at 0 and the logarithm at 1")
        raise NoRuleApplies

    def _of_no_point(self, place: Place, depth: int) -> Proof | None:
        """Signs that were assumed one at a time may contradict each other, or an inequality."""
        if not place.known:
            return None
        if self.solver.rules_out(place):
            return _no_point(Proof().by(_BY_Z3))
        for goal in _contradictions(place) if depth > 0 else ():
            if proof := self.show(depth - 1, goal):
                return _no_point(proof)
        return None


def _no_point(proof: Proof) -> Proof:
    return proof.under(StepKind.CASE, "No point meets these conditions.", {})


def _contradictions(place: Place) -> Iterator[Goal]:
    """The denial of each condition that is more than a polynomial, under the others."""
    for known in place.known:
        if all(map(place.algebra.is_symbol, known.value.variables())):
            continue
        others = tuple(place.condition(other) for other in place.known if other is not known)
        domain = replace(place.domain, conditions=others)
        denial = known.value**2 if known.operator == "==" else -known.value
        yield Goal(place.written(denial), domain, strict=known.operator != ">")


def _normal_form(case: Case, goal: Goal) -> Proof:
    if not case.is_short or (written := case.place.written(case.value)) == goal.gap:
        return Proof()
    return Proof().under(StepKind.NORMAL_FORM, "In normal form it is {value}.", {"value": written})


def _may_use_tangents(case: Case) -> bool:
    """With one exponential or logarithm of one letter, its tangent line may be the very thing to prove."""
    atoms = [case.place.algebra.atoms[n] for n in case.core.variables()]
    bounded = [x for x in atoms if isinstance(x, LogAtom) or (isinstance(x, PowerAtom) and x.base is None)]
    return sum(len(atom.meaning.free_symbols) for atom in bounded) > 1


def _by_z3(case: Case, further_facts: str = "") -> Proof:
    how = "by z3's decision procedure for polynomial inequalities"
    if not all(map(case.place.algebra.is_symbol, case.core.variables())):
        how += ", from the signs, order and defining equations of its other parts" + further_facts
    if not case.is_short:
        return Proof().under(StepKind.SIGN, f"It has that sign, {how}.", {}).by(_BY_Z3)
    return Proof().under(StepKind.SIGN, f"{{claim}}, {how}.", {"claim": case.claim(case.core)}).by(_BY_Z3)


def by_cases(parts: list[tuple[Region, Proof]]) -> Proof:
    proof = Proof()
    for region, part in parts:
        renamings = {
            f"renaming{n}": tree.Comparison(from_sympy(old), "==", from_sympy(scale * new + shift))
            for n, (new, (old, scale, shift)) in enumerate(region.origins.items())
        }
        if len(parts) > 1 or renamings:
            sentence = "For {region}" + "".join(f", with {{{name}}}" for name in renamings) + ":"
            part = part.under(StepKind.CASE, sentence, {"region": str(region), **renamings})
        proof = proof.then(part)
    return proof
