"""Ways in which a link that is false as it is read may be true as it is meant."""

import re
from collections.abc import Sequence

import sympy as sp

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.judging import rounding
from exactsub.manuscripts.judging.links import Link
from exactsub.manuscripts.judging.probing import ordinary_points, probe
from exactsub.manuscripts.judging.results import Reason, Result
from exactsub.manuscripts.judging.senses import Sense, senses_in
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.substitution import rational
from exactsub.notation import tree
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.to_sympy import to_sympy
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.errors import ExactsubError

_DIGITS = 30


def by_rounding(link: Link, senses: Sequence[Sense], situation: Situation) -> Result | None:
    """Numeric agreement; or suspect, if rounding nearly explains the difference."""
    if link.comparison != "==":
        return None
    nearly = None
    has_log = any(formula.bare_log for formula in link.formulas)
    for like in senses:
        for base in (None, 2, 10) if has_log else (None,):

            def understand(texts: Sequence[str], like: Sense = like, base: int | None = base) -> Sense | None:
                other = link.reread(texts, situation, base)
                found = list(senses_in(like.view, like.reach, other.trees, situation)) if other else []
                return found[-1] if found else None

            agreement = rounding.agreement(link.texts, understand, is_about=link.relation == spellings.ABOUT)
            assuming = like.assuming(like.domain()) + ((f"log is to base {base}",) if base else ())
            if agreement is rounding.Agreement.TO_THE_DIGITS:
                return Result(
                    VerdictKind.NUMERIC_AGREEMENT, detail="it agrees to the digits shown", assuming=assuming
                )
            if agreement is rounding.Agreement.NEARLY and link.relation == spellings.ABOUT:
                nearly = Result(
                    VerdictKind.NOT_CHECKED, Reason.APPROXIMATION, "its last digit is off", assuming
                )
    return nearly


def is_nearly_rounding(link: Link, like: Sense, situation: Situation) -> bool:
    def understand(texts: Sequence[str]) -> Sense | None:
        other = link.reread(texts, situation)
        return next(senses_in(like.view, like.reach, other.trees, situation), None) if other else None

    return rounding.agreement(link.texts, understand, is_about=False) is rounding.Agreement.NEARLY


def is_poor_rounding(link: Link, sense: Sense) -> bool:
    """Of an approximation between numbers: one side gives digits that the other does not have."""
    return rounding.has_result(link.texts) and (
        any("." in text for text in link.texts) or not rounding.is_near(sense)
    )


def holds_otherwise(link: Link, senses: Sequence[Sense], situation: Situation) -> bool:
    """With i for the imaginary unit, with 2.3 for 2 times 3, or with 1,000 for a thousand."""
    respelled = [
        [re.sub(r"(?<=[1-9])\.(?=\d)", r" \\cdot ", text) for text in link.texts],
        [re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text) for text in link.texts],
        [re.sub(r"(?<=\d),(?=\d)", ".", text) for text in link.texts],
    ]
    others = (link.reread(texts, situation) for texts in respelled if tuple(texts) != link.texts)
    for other in filter(None, others):
        for sense in senses_in(senses[0].view, senses[0].reach, other.trees, situation):
            if not probe(sense.closed.examples, link.comparison, sense.domain()).fails:
                return True
    return any(_holds_for_imaginary(sense, letter) for sense in senses for letter in "ij")


def _holds_for_imaginary(sense: Sense, letter: str) -> bool:
    if letter not in sense.letters[0] | sense.letters[1] or any(
        isinstance(x, tree.Matrix) for x in sense.sides
    ):
        return False
    if any(isinstance(part, tree.OverRange) for side in sense.sides for part in tree.walk(side)):
        return False
    point = {
        sp.Symbol(name): from_fmpq(value) for name, value in next(ordinary_points(sense.domain()), {}).items()
    }
    try:
        gap = (
            to_sympy(tree.minus(*sense.closed.examples))
            .subs(point | {sp.Symbol(letter): sp.I})
            .evalf(_DIGITS)
        )
        return bool(abs(gap) < sp.Rational(1, 10 ** (_DIGITS // 2)))
    except (ExactsubError, TypeError, ValueError):
        return False


def holds_in_other_arithmetic(link: Link, sense: Sense) -> bool:
    """Whether it could: whole numbers or polynomials may be taken modulo something, or be in another base."""
    has_digits_after_point = any(re.search(r"\.\d*[2-9]", text) for text in link.texts)
    has_analysis = any(
        isinstance(part, tree.Limit | tree.Call) for side in sense.sides for part in tree.walk(side)
    )
    gap = rational(tree.minus(*sense.sides)) if not isinstance(sense.sides[0], tree.Matrix) else None
    return (
        not has_digits_after_point
        and not has_analysis
        and not (gap is not None and abs(gap.p) == 1 and gap.q > 1)
    )
