"""Whether an equation that is no identity follows from an earlier one."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from exactsub.manuscripts.formulas.terms import Term
from exactsub.manuscripts.judging import roots
from exactsub.manuscripts.judging.links import Link
from exactsub.manuscripts.judging.probing import probe
from exactsub.manuscripts.judging.proving import attempt
from exactsub.manuscripts.judging.results import Reason, Result
from exactsub.manuscripts.judging.senses import Sense, senses_of
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.views import Reach
from exactsub.manuscripts.meanings import cues
from exactsub.manuscripts.meanings.opaque import closed, is_stand_in
from exactsub.manuscripts.meanings.scope import Equation
from exactsub.manuscripts.meanings.substitution import size
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node
from exactsub.notation.writing.printer import text
from exactsub.prover.domain import REALS
from exactsub.prover.scoping import NothingLeft
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.errors import FormulaError

_REACHES = (Reach.ALGEBRA, Reach.FUNCTIONS)
_LOOK_BACK = 3  # equations
_WORDS_IN_A_SYSTEM = 30  # an equation that is further back is not taken to be solved together with the last
_WORDS_IN_A_STEP = 16
_MAX_SIZE = 400  # nodes in both equations
_USUAL_UNKNOWNS = "x z t y s q phi lambda u r p".split()


def followed(link: Link, situation: Situation, *, only_last: bool = False) -> Result | None:
    """Proved, or a word on its roots; None if no earlier equation bears on it."""
    remark = None
    for n, equation in enumerate(situation.scope.equations[: 1 if only_last else _LOOK_BACK]):
        if not _letters(equation.left, equation.right) & _letters(*link.trees):
            continue
        is_next_form = n == 0 and not only_last and _is_next_form(link, equation, situation)
        # That x = 2 was said does not prove each later equation that 2 solves.
        if isinstance(equation.left, tree.Name) and not _letters(equation.right):
            continue
        for sense in senses_of([equation.left, equation.right, *link.trees], situation, _REACHES):
            step = _Step(equation, link, sense)
            try:
                about_roots = step.about_roots() if is_next_form and step.has_same_letters else None
                may_follow = about_roots is None or about_roots.reason is Reason.SAME_ROOTS
                result = step.proof() if step.is_plausible and may_follow else None
            except (NothingLeft, FormulaError, sp.PolynomialError):
                continue
            if result:
                return result
            remark = about_roots or remark
    return remark


def rearranges_the_last(link: Link, situation: Situation) -> bool:
    """Whether it has just the terms of the equation before it, and seems to come from that."""
    last = situation.scope.equations[0] if situation.scope.equations else None
    if last is None or last.slip or link.is_later or _gives_a_value(last.left, last.right):
        return False
    if cues.brings_in_more(last.words_since):
        return False
    is_near = len(last.words_since.split()) <= _WORDS_IN_A_STEP and not situation.cues.has_condition
    earlier, later = closed([tree.minus(last.left, last.right), tree.minus(*link.trees)]).general
    is_said = situation.is_concluded or situation.follows_directly
    return (
        is_near and is_said and earlier.free_names == later.free_names and not _is_in_system(link, situation)
    )


def _gives_a_value(left: Node, right: Node) -> bool:
    """One symbol is a number, or another symbol."""
    symbols = (tree.Name, Term)
    return isinstance(left, symbols) and (isinstance(right, symbols) or not _letters(right))


def _letters(*formulas: Node) -> set[str]:
    heads = {part.function.name for x in formulas for part in tree.walk(x) if isinstance(part, tree.Foreign)}
    return heads.union(*(formula.free_names for formula in formulas))


def _is_next_form(link: Link, equation: Equation, situation: Situation) -> bool:
    """Whether the text says that it comes from the equation before, and from nothing else."""
    words = equation.words_since
    if _gives_a_value(*link.trees) and _gives_a_value(equation.left, equation.right):  # they are two cases
        return False
    if link.is_later or link.guesses or not situation.conditions.understood or situation.chain.may_be_cut:
        return False
    is_said = situation.chain.implied or (situation.cues.concludes and len(words.split()) <= _WORDS_IN_A_STEP)
    # With one unknown there is no system, so a shorter equation just below is the next form.
    unknowns = closed([tree.minus(*link.trees)]).general[0].free_names
    is_shorter = sum(map(size, link.trees)) <= size(equation.left) + size(equation.right)
    is_said = is_said or (situation.follows_directly and is_shorter and len(unknowns) == 1)
    is_plain = not cues.brings_in_more(words) and cues.FORMULA not in words and not situation.cues.doubts
    is_narrowed = situation.cues.has_condition or situation.conditions.values
    return is_said and is_plain and not is_narrowed and not _is_in_system(link, situation)


def _is_in_system(link: Link, situation: Situation) -> bool:
    """Whether another equation nearby has the same unknowns, so that the link may come from both."""
    near = (x for x in situation.scope.equations[1:] if len(x.words_since.split()) <= _WORDS_IN_A_SYSTEM)
    own = _letters(*link.trees)
    others = (_letters(equation.left, equation.right) for equation in near)
    return len(own) > 1 and any(len(letters & own) > 1 or letters <= own for letters in others)


class _Step:
    def __init__(self, equation: Equation, link: Link, sense: Sense) -> None:
        self.equation, self.link, self.sense = equation, link, sense
        self.sides = sense.closed.general
        self.earlier, self.later = tree.minus(*self.sides[:2]), tree.minus(*self.sides[2:])
        is_scalar = not any(isinstance(side, tree.Matrix) for side in self.sides)
        self.is_usable = (
            is_scalar and self.sides == sense.closed.examples and sum(map(size, self.sides)) <= _MAX_SIZE
        )

    @property
    def has_same_letters(self) -> bool:
        return self.is_usable and self.earlier.free_names == self.later.free_names != frozenset()

    @property
    def is_plausible(self) -> bool:
        first, second = self.earlier.free_names, self.later.free_names
        cancelled = first - second
        is_repeated = {self.equation.left, self.equation.right} == set(self.link.trees)
        return (
            self.is_usable
            and not is_repeated
            and bool(first and second)
            and len(cancelled) <= 1
            and (not cancelled or len(first & second) > sum(map(is_stand_in, cancelled)))
        )

    def _holds(self, left: Node, relation: str, right: Node) -> Result | None:
        result = attempt(replace(self.sense, sides=(left, right)), relation, may_narrow=False).result
        return result if result and result.holds else None

    def proof(self) -> Result | None:
        """One gap is a multiple of the other. sympy proposes the factor, and the prover checks it."""
        for same in (self.earlier, tree.Negate(self.earlier)):
            if result := self._holds(self.later, "==", same):
                return self._follows(result, [])
        found = _cofactors(to_sympy(self.earlier), to_sympy(self.later))
        if found is None:
            return None
        above, below, divided_by = found
        doubtful = [x for x in divided_by if not self._holds(from_sympy(x), "!=", tree.ZERO)]
        if any(x.is_Add and self.unknown in map(str, x.free_symbols) for x in doubtful):
            return None
        products = (
            tree.Multiply((gap, from_sympy(x))) for gap, x in ((self.later, below), (self.earlier, above))
        )
        left, right = products
        result = self._holds(left, "==", right)
        return result and self._follows(result, doubtful)

    def _follows(self, identity: Result, doubtful: Sequence[sp.Expr]) -> Result:
        label, slip = self.equation.label, self.equation.slip
        follows = Result(VerdictKind.PROVED, detail=f"it follows from {label}", premise=self.equation)
        if slip:
            return replace(follows, verdict=VerdictKind.NOT_CHECKED, reason=Reason.INHERITED, inherits=slip)
        divisors = [
            "the terms that cancel are not 0"
            if any(map(is_stand_in, map(str, x.free_symbols)))
            else f"{text(x)} != 0"
            for x in doubtful
        ]
        assuming = (f"{label} holds", *divisors, *identity.assuming, *self.link.guesses)
        return replace(follows, assuming=tuple(dict.fromkeys(assuming)), rests_on_text=True)

    @property
    def unknown(self) -> str:
        names = self.later.free_names & self.earlier.free_names or self.later.free_names
        ranges = self.sense.domain().ranges
        names = frozenset(name for name in names if not ranges[name].whole) or names
        derivatives = (
            part for x in self.sides[:2] for part in tree.walk(x) if isinstance(part, tree.Derivative)
        )
        alone = (x.name for x in (*self.sides[2:], *self.sides[:2]) if isinstance(x, tree.Name))
        preferred = [
            *(x.variable for x in derivatives),
            *alone,
            *filter(is_stand_in, sorted(names)),
            *_USUAL_UNKNOWNS,
        ]
        return next((name for name in preferred if name in names), min(names))

    def about_roots(self) -> Result | None:
        """None if they cannot be compared."""
        unknown, domain, label = self.unknown, self.sense.domain(), self.equation.label
        if domain.ranges[unknown].whole:
            domain = replace(domain, ranges={**domain.ranges, unknown: REALS})
        compared = list(roots.compared(self.earlier, self.later, unknown, domain))
        found = [x for x in compared if x.lost or x.gained]
        apart = next((x for x in found if x.are_apart), None)
        assuming = self.sense.assuming(domain)
        if self.link.has_decimals and (apart or not found):  # it may be a root that is rounded
            return None
        if self.sense.is_opaque:
            detail = f"its solutions are not those of {label}"
            return Result(VerdictKind.SUSPECT, Reason.DOES_NOT_FOLLOW, detail, assuming) if apart else None
        assuming = (f"{label} is solved for {unknown}", *assuming)
        if apart or (not found and self._is_no_root(unknown)):
            detail = apart.described(unknown, label) if apart else f"this is no root of {label}"
            return Result(VerdictKind.SUSPECT, Reason.DOES_NOT_FOLLOW, detail, assuming)
        if found:
            detail, slip = found[0].described(unknown, label), self.equation.slip
            return Result(VerdictKind.NOT_CHECKED, Reason.OTHER_ROOTS, detail, assuming, inherits=slip)
        detail = f"it has the roots of {label}, where they were compared"
        same = Result(
            VerdictKind.NOT_CHECKED, Reason.SAME_ROOTS, detail, assuming, inherits=self.equation.slip
        )
        return same if compared else None

    def _is_no_root(self, unknown: str) -> bool:
        """For a value with a square root or a logarithm in it."""
        name, value = self.sides[2:]
        if name != tree.Name(unknown) or unknown in value.free_names:
            return False
        at_value = replace(self.sense, sides=tuple(tree.At(side, unknown, value) for side in self.sides[:2]))
        return probe(at_value.sides, "==", at_value.domain()).is_false


def _cofactors(earlier: sp.Expr, later: sp.Expr) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]] | None:
    """The ratio's top and bottom, and the factors of the earlier gap that the step divides by."""
    hidden = {
        part: sp.Dummy() for gap in (earlier, later) for part in gap.atoms(sp.Sum, sp.Product, sp.Piecewise)
    }
    first, second = (sp.cancel(_with_powers_split(gap.xreplace(hidden))) for gap in (earlier, later))
    if first == 0 or second == 0:
        return None
    above, below = sp.fraction(sp.cancel(second / first))
    numerator = sp.fraction(first)[0]
    left_over = sp.gcd(below, numerator)
    common = sp.cancel(numerator / left_over)
    # What they share must be the equation itself, and no mere factor such as p.
    if not common.free_symbols or (left_over.free_symbols and not sp.factor(common).has(sp.Add)):
        return None
    shown = {dummy: part for part, dummy in hidden.items()}
    factors = [x.xreplace(shown) for x in sp.Mul.make_args(sp.factor(left_over)) if x.free_symbols]
    return (
        above.xreplace(shown),
        below.xreplace(shown),
        [x.base if isinstance(x, sp.Pow) else x for x in factors],
    )


def _with_powers_split(gap: sp.Expr) -> sp.Expr:
    """(kp)^(i+1) as k^i p^i k p, so that equal factors look alike."""
    return sp.expand(gap, force=True, mul=False, multinomial=False, log=False)
