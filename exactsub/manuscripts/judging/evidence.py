"""What shows that a false link is meant as an identity, and is no equation to solve or special case."""

from typing import NamedTuple

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import Term, is_closed, outermost_terms, terms_in
from exactsub.manuscripts.judging import rounding
from exactsub.manuscripts.judging.links import Link
from exactsub.manuscripts.judging.results import Reason
from exactsub.manuscripts.judging.senses import SHORTHAND, Sense
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import Trust, is_name
from exactsub.notation import tree
from exactsub.notation.reading.vocabulary import FUNCTION_LETTERS, VARIABLES
from exactsub.notation.tree import Node
from exactsub.prover.verdict_kinds import VerdictKind


class Evidence(NamedTuple):
    sense: Sense
    reason: Reason
    is_sure: bool = False  # nothing could justify the link

    @property
    def verdict(self) -> VerdictKind:
        return VerdictKind.REFUTED if self.is_sure else VerdictKind.SUSPECT


def evidence_in(sense: Sense, link: Link, situation: Situation, *, fails_throughout: bool) -> Evidence | None:
    """`fails_throughout` says that the link is false at every point that was tried, in every sense."""
    if sense.trust < Trust.FRESH:
        return None
    if sense.is_opaque:
        is_slip = (
            fails_throughout and link.relation == spellings.EQUALS and _rewrites_terms(link, sense, situation)
        )
        return Evidence(sense, Reason.NO_REWRITING) if is_slip else None
    if sense.account.processes:
        return _against_process(link, sense, situation)
    if not fails_throughout:
        return None
    uses_text = bool(sense.account.definitions or sense.account.values)
    if not uses_text and not any(sense.letters):
        return _among_numbers(link, sense)
    if link.comparison != "==" or situation.cues.solves:
        return None
    if uses_text:
        return _against_definitions(link, sense, situation)
    return None if link.relation == spellings.ABOUT else _among_letters(link, sense, situation)


def _rewrites_terms(link: Link, sense: Sense, situation: Situation) -> bool:
    """A later link with just the same terms and letters on each side needs no fact about them, or seldom."""
    left, right = (side.free_names for side in sense.closed.general)
    atoms, other_atoms = (set(outermost_terms(side)) for side in link.trees)
    is_step = link.is_later and not link.is_bridge and not any(map(is_name, link.trees))
    return (
        is_step
        and left == right
        and atoms == other_atoms
        and not situation.cues.solves
        and not sense.definitions
    )


def _among_numbers(link: Link, sense: Sense) -> Evidence | None:
    unsigned = (side.operand if isinstance(side, tree.Negate) else side for side in link.trees)
    are_plain = all(isinstance(side, tree.Number) for side in unsigned)
    is_about = link.relation == spellings.ABOUT
    if are_plain and not (
        link.is_later and (link.has_decimals or tree.ZERO not in link.trees)
    ):  # such as the 0 = 1 that ends a proof by contradiction
        return None
    if is_about and not _is_poor_approximation(link, sense):
        return None
    # (4, 6) may be a greatest common divisor, a cycle or an interval.
    is_list = isinstance(sense.sides[0], tree.Matrix) and not any(r"\begin" in text for text in link.texts)
    is_unsure = are_plain or is_about or is_list or link.is_bridge or any(map(_has_bare_constant, link.trees))
    return Evidence(sense, Reason.NUMBERS_DIFFER, is_sure=not is_unsure)


def _is_poor_approximation(link: Link, sense: Sense) -> bool:
    """One side gives digits that the other does not have."""
    return rounding.has_result(link.texts) and (link.has_decimals or not rounding.is_near(sense))


def _has_bare_constant(node: Node) -> bool:
    """Either of e and pi may be a letter like any other, unless e is raised to a power."""
    if isinstance(node, tree.Power) and node.base == tree.E:
        return _has_bare_constant(node.exponent)
    return node in (tree.E, tree.PI) or any(map(_has_bare_constant, node.children))


def _among_letters(link: Link, sense: Sense, situation: Situation) -> Evidence | None:
    left, right = sense.letters
    if left != right or any(map(is_name, link.trees)):
        return None
    are_numbers = FUNCTION_LETTERS.isdisjoint(left)  # f * g may be a convolution, and f g a composition
    if link.is_later and not link.is_bridge and are_numbers:
        has_known_letters = left <= (VARIABLES - {"q"}) | sense.given.names
        is_sure = link.is_named and has_known_letters and not _may_need_a_condition(sense, situation)
        return Evidence(sense, Reason.NO_REWRITING, is_sure)
    if sum(map(has_operation, sense.sides)) == 1 and not _has_limit_with_letters(sense):
        return Evidence(sense, Reason.NOT_THE_CLOSED_FORM)
    if situation.cues.is_universal and are_numbers and not _may_need_a_condition(sense, situation):
        return Evidence(sense, Reason.NOT_FOR_ALL)
    return None


def has_operation(node: Node) -> bool:
    return any(isinstance(part, tree.OverRange | tree.Derivative | tree.Limit) for part in tree.walk(node))


def _against_process(link: Link, sense: Sense, situation: Situation) -> Evidence | None:
    process, *_ = sense.account.processes
    is_about = link.relation == spellings.ABOUT
    if link.comparison != "==" or (is_about and any(sense.letters)):
        return None
    if _is_special_case(link, sense) or _has_limit_with_letters(sense) or may_be_other_chances(link, sense):
        return None
    if not process.is_given and not situation.is_in_papers_letters:
        return None
    heads = {term.head.letter for side in link.trees for term in terms_in(side)} - {process.letter}
    introduced = {use.letter for use in situation.scope.introduced}
    is_paper = process.is_given or process.letter not in introduced or "n" not in situation.chain.letters
    doubts = (
        is_about,
        not is_paper,
        not introduced.isdisjoint(heads),
        sense.account.is_guess,
        bool(sense.account.definitions),
        situation.cues.has_another_start,
        SHORTHAND in sense.remarks and not process.has_names,
    )
    return Evidence(sense, Reason.CONTRADICTION, is_sure=not any(doubts))


def _against_definitions(link: Link, sense: Sense, situation: Situation) -> Evidence | None:
    """Numbers and chances change from case to case, so they count only where the text works a value out."""
    if may_leave_its_range(link, sense) or may_be_other_chances(link, sense):
        return None
    worked_out = [side for side in link.trees if is_closed(side)]
    if sense.account.values.keys() - sense.case.keys() or any(x.is_number for x in sense.account.definitions):
        is_result = link.is_later or situation.is_concluded or not any(map(is_closed, link.trees[:1]))
        if not is_result or tree.ZERO in link.trees or all(side.free_names for side in worked_out):
            return None
    if link.relation == spellings.ABOUT and (any(sense.letters) or not _is_poor_approximation(link, sense)):
        return None
    if _is_special_case(link, sense) or _has_limit_with_letters(sense):
        return None
    return Evidence(sense, Reason.CONTRADICTION)


def may_be_other_chances(link: Link, sense: Sense) -> bool:
    """Whether it uses a chance that the text gave before, perhaps for another variable of that name."""
    is_worked_out = link.is_later and any(map(is_closed, link.trees))
    return any(x.is_about_chance for x in sense.definitions) and not is_worked_out


def may_leave_its_range(link: Link, sense: Sense) -> bool:
    """Whether a sum or limit runs over a function that is defined for some arguments only."""
    has_range = any(
        isinstance(x, tree.OverRange | tree.Limit) for side in link.trees for x in tree.walk(side)
    )
    return has_range and any(
        definition.conditions and not definition.order for definition in sense.definitions
    )


def _is_special_case(link: Link, sense: Sense) -> bool:
    """Or an equation to solve: a name's value has letters that the other side lacks, or the reverse."""
    account = sense.account
    keys = {definition.key for definition in account.definitions}
    is_named = [not is_closed(side) or not keys.isdisjoint(side.free_names) for side in link.trees]
    if all(is_named) and all(map(_is_bare_name, link.trees)):
        return True
    iterations = {name for index in account.iterations for name in index.free_names} | sense.case.keys()
    lengths = {x.name for process in account.processes for x in process.rule.length_symbols}
    own = {"i", *iterations, *sense.setting.parameters} if account.processes else set()
    left, right = (
        (x | (sense.case.keys() & side.free_names)) - lengths for x, side in zip(sense.letters, link.trees)
    )
    drops_a_letter = (is_named[0] and left - right) or (is_named[1] and right - left)
    return bool(bool(left) != bool(right) or drops_a_letter or (left ^ right) - own)


def _is_bare_name(node: Node) -> bool:
    """Not a function of a whole formula, as G_n(1 - p + ps) is."""
    inputs = node.inputs if isinstance(node, Term) and not node.is_operator() else ()
    return is_name(node) and not any(argument.children for argument in inputs)


def _has_limit_with_letters(sense: Sense) -> bool:
    """It often depends on a condition, such as kp < 1, that stands only in the words around it."""
    parts = (part for side in sense.sides for part in tree.walk(side))
    return any(isinstance(part, tree.Limit) and part.free_names for part in parts)


def _may_need_a_condition(sense: Sense, situation: Situation) -> bool:
    letters = frozenset().union(*sense.letters)
    ties: list[Node] = [tree.minus(x.left, x.right) for x in situation.scope.equations]
    ties += [x.comparison for x in situation.hypotheses if x.comparison.operator == "=="]
    is_tied = any(is_closed(tie) and tie.free_names and tie.free_names <= letters for tie in ties)
    return is_tied or situation.cues.has_condition or _has_limit_with_letters(sense)
