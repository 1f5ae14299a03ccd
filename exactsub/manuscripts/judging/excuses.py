"""Ways in which a link that is false as it is read may be true as it is meant."""

import re
from collections.abc import Sequence
from functools import partial

import sympy as sp

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.judging.links import OTHER_BASES, Link
from exactsub.manuscripts.judging.probing import ordinary_points, probe
from exactsub.manuscripts.judging.results import Reason, Result
from exactsub.manuscripts.judging.rounding import Agreement, agreement
from exactsub.manuscripts.judging.senses import Sense, senses_in
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.topics import Topic
from exactsub.notation import tree
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.to_sympy import to_sympy
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.errors import ExactsubError

_DIGITS = 30
_RESPELLINGS = (
    (r"(?<=[1-9])\.(?=\d)", r" \\cdot "),  # 2.3 for 2 times 3
    (r"(?<=\d),(?=\d{3}(?!\d))", ""),  # 1,000 for a thousand
    (r"(?<=\d),(?=\d)", "."),  # 0,5 for a half
    (r"\\%", ""),  # a share times 100, with the sign as a unit
)


def by_rounding(link: Link, senses: Sequence[Sense], situation: Situation) -> Result | None:
    """Numeric agreement; or, for an approximation that is nearly that, no verdict."""
    if link.comparison != "==":
        return None
    is_about = link.relation == spellings.ABOUT or situation.cues.rounds
    nearly = None
    for sense in senses:
        for base in (None, *OTHER_BASES) if link.has_bare_log else (None,):
            found = agreement(
                link.texts, partial(_understood, link, sense, situation, base), is_about=is_about
            )
            if found is Agreement.NONE:
                continue
            assuming = sense.assuming(sense.domain()) + ((f"log is to base {base}",) if base else ())
            if found is Agreement.TO_THE_DIGITS:
                detail = "it agrees to the digits shown"
                return Result(VerdictKind.NUMERIC_AGREEMENT, detail=detail, assuming=assuming)
            if is_about or found is Agreement.IF_INPUTS_ARE_ROUNDED:
                nearly = Result(
                    VerdictKind.NOT_CHECKED, Reason.APPROXIMATION, "rounding may explain it", assuming
                )
    return nearly


def is_nearly_rounding(link: Link, sense: Sense, situation: Situation) -> bool:
    understand = partial(_understood, link, sense, situation, None)
    return agreement(link.texts, understand, is_about=False) is Agreement.NEARLY


def _understood(
    link: Link, like: Sense, situation: Situation, base: int | None, texts: Sequence[str]
) -> Sense | None:
    """The link with other texts, in the same sense."""
    other = link.reread(texts, situation, base)
    senses = senses_in(like.view, like.reach, other.trees, situation) if other else ()
    return next((sense for sense in senses if sense.remarks == like.remarks), None)


def may_be_meant_otherwise(link: Link, senses: Sequence[Sense], situation: Situation) -> bool:
    if link.is_qualified or situation.chain.may_be_cut or situation.cues.doubts:
        return True
    if any(formula.is_doubtful for formula in link.formulas) or situation.cues.has_unit:
        return True
    is_supposed = situation.is_inline and situation.cues.supposes and not link.is_later
    if is_supposed and any(side.free_names for side in link.trees):
        return True
    if any(sense.account.processes for sense in senses):
        return situation.cues.is_critical and "p_c" not in "".join(link.texts).replace("{c}", "c")
    return (
        link.relation == spellings.EQUIVALENT
        or (Topic.OTHER_ARITHMETIC in situation.topics and _may_be_in_a_ring(link, senses[0]))
        or _has_other_e_or_i(link, senses, situation)
        or _holds_if_respelled(link, senses[0], situation)
        or any(_holds_for_imaginary(sense, letter) for sense in senses for letter in "ij")
    )


def _may_be_in_a_ring(link: Link, sense: Sense) -> bool:
    """Whole numbers or polynomials may be taken modulo something, or be written in another base."""
    parts = (part for side in sense.sides for part in tree.walk(side))
    has_analysis = any(isinstance(part, tree.Limit | tree.Constant) for part in parts)
    return not has_analysis and not any(re.search(r"\.\d*[2-9]", text) for text in link.texts)


def _has_other_e_or_i(link: Link, senses: Sequence[Sense], situation: Situation) -> bool:
    """An e that is neither raised nor worked out may be a letter, and i may be the imaginary unit."""
    parts = [part for sense in senses for side in sense.sides for part in tree.walk(side)]
    exponents = [x.exponent for x in parts if isinstance(x, tree.Power) and x.base == tree.E]
    is_worked_out = link.has_decimals or any(isinstance(x, tree.OverRange | tree.Limit) for x in parts)
    has_bare_e = parts.count(tree.E) > len(exponents) and not is_worked_out
    is_complex = Topic.COMPLEX_NUMBERS in situation.topics or (tree.PI in parts and bool(exponents))
    return has_bare_e or (is_complex and any("i" in letters for letters in senses[0].letters))


def _holds_if_respelled(link: Link, like: Sense, situation: Situation) -> bool:
    for pattern, replacement in _RESPELLINGS:
        texts = tuple(re.sub(pattern, replacement, text) for text in link.texts)
        sense = _understood(link, like, situation, None, texts) if texts != link.texts else None
        if sense and not probe(sense.closed.examples, link.comparison, sense.domain()).fails:
            return True
    return False


def _holds_for_imaginary(sense: Sense, letter: str) -> bool:
    parts = [part for side in sense.sides for part in tree.walk(side)]
    if not any(letter in x for x in sense.letters) or any(isinstance(x, tree.Matrix) for x in parts):
        return False
    if any(isinstance(part, tree.OverRange) for part in parts):  # sympy may take very long over these
        return False
    point = next(ordinary_points(sense.domain()), {})
    values = {sp.Symbol(name): from_fmpq(value) for name, value in point.items()} | {sp.Symbol(letter): sp.I}
    try:
        gap = to_sympy(tree.minus(*sense.closed.examples)).subs(values).evalf(_DIGITS)
        return bool(abs(gap) < sp.Rational(1, 10 ** (_DIGITS // 2)))
    except (ExactsubError, TypeError, ValueError):  # sympy refuses to compare what is not real
        return False
