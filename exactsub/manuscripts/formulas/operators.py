"""Expectations, variances, covariances and probabilities, with the events inside them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, split, visible
from exactsub.manuscripts.formulas.atoms import walk as all_atoms
from exactsub.manuscripts.formulas.naming import indices_of
from exactsub.manuscripts.formulas.spellings import COVARIANCE, EXPECTATION, PROBABILITY
from exactsub.manuscripts.formulas.terms import RAISED, WITH_PARAMETERS, Head, Role, Term, is_random_letter
from exactsub.manuscripts.formulas.walking import Found, Walk, bracket_after, product_length, verbatim
from exactsub.notation import tree
from exactsub.notation.tree import Node

_COMPLEMENTS = ("c", "C", r"\complement")


def operator_at(walk: Walk, atoms: Sequence[Atom]) -> Found | None:
    sign = atoms[0]
    name = spellings.RANDOM_OPERATORS.get(sign.name)
    if name is None or sign.primes or sign.font not in ("", "blackboard", spellings.UPRIGHT, spellings.BOLD):
        return None
    place = bracket_after(atoms, 1, ("(", "[", r"\{"))
    if place is None:
        return _without_bracket(walk, name, atoms)
    bracket = atoms[place]
    if sign.kind is Kind.LETTER and sign.font != "blackboard" and not _holds_chance(sign, bracket.inside):
        return None
    is_sum = any(atom.mark in spellings.SIGNS for atom in bracket.inside)
    if name == EXPECTATION and bracket.above and bracket.name == "(" and is_sum:
        return Found(verbatim(atoms[: place + 1]), place + 1)  # the power may be inside E
    value: Node = _applied(walk, name, sign, bracket.inside)
    if bracket.has_scripts:
        return Found(walk.raised(value, bracket), place + 1)
    last = bracket_after(atoms, place + 1, ("(",))
    if (
        last is not None
        and not atoms[last].has_scripts
        and len(parts := split(atoms[last].inside, spellings.COMMA)) == 2
    ):
        return Found(Term(WITH_PARAMETERS, (value, *map(walk.number, parts))), last + 1)
    return Found(value, place + 1)


def _holds_chance(sign: Atom, inside: Sequence[Atom]) -> bool:
    """P(X = 1) does, but P(s) is some other function, and P(1 - P) a product."""
    if any(atom.is_plain_letter and atom.name == sign.name for atom in inside[-1:]):
        return False
    for atom in all_atoms(inside):
        if atom.kind is Kind.LETTER and is_random_letter(atom.name):
            return True
        if atom.kind in (Kind.WORD, Kind.PROSE) or atom.mark in spellings.RELATIONS or atom.mark == r"\mid":
            return True
    return sum(atom.mark == "|" for atom in inside) == 1


def _without_bracket(walk: Walk, name: str, atoms: Sequence[Atom]) -> Found | None:
    """In E X Y and in E X^2, it is not clear how far E reaches."""
    following = visible(atoms[1:])
    is_plain = atoms[0].kind is Kind.LETTER and atoms[0].font != "blackboard"
    if not following or (following[0].kind is Kind.MARK and following[0].mark not in spellings.BIG_SIGNS):
        return None
    if is_plain and (name != EXPECTATION or not is_random_letter(following[0].name) or atoms[0].has_scripts):
        return None
    length = product_length(atoms)
    following = visible(atoms[1:length])
    if len(following) == 1 and following[0].kind is Kind.LETTER and name != PROBABILITY:
        if following[0].above:
            walk.guesses.append(f"the power is inside {name}")
        return Found(_applied(walk, name, atoms[0], following), length)
    return Found(verbatim(atoms[:length]), length)


def _applied(walk: Walk, name: str, sign: Atom, inside: Sequence[Atom]) -> Term:
    indices = indices_of(walk, sign.below)
    head = Head(name, Role.OPERATOR)
    if sign.above is not None:
        head, indices = replace(head, label=RAISED), (*indices, walk.number(sign.above))
    subject, given = _at_the_bar(inside)
    inputs: list[Node]
    if name == PROBABILITY:
        inputs = [event_of(walk, subject)]
    elif name == COVARIANCE:
        inputs = [walk.number(part) for part in split(subject, spellings.COMMA)]
    else:
        inputs = [walk.number(subject)]
    if given:
        inputs.append(event_of(walk, given))
    return Term(replace(head, indices=len(indices), conditional=bool(given)), (*indices, *inputs))


def _at_the_bar(atoms: Sequence[Atom]) -> tuple[Sequence[Atom], Sequence[Atom]]:
    bars = [n for n, atom in enumerate(atoms) if atom.mark == r"\mid"]
    bars = bars or [n for n, atom in enumerate(atoms) if atom.mark in spellings.BARS]
    if len(bars) != 1 or atoms[bars[0]].has_scripts:
        return atoms, ()
    return atoms[: bars[0]], atoms[bars[0] + 1 :]


def event_of(walk: Walk, written: Sequence[Atom]) -> Node:
    """Comparisons and named events, joined by `And`, `Or` and `Not`."""
    atoms = visible(written)
    marks = {atom.mark for atom in atoms}
    is_union, is_meeting = bool(marks & spellings.DISJUNCTIONS), bool(marks & spellings.CONJUNCTIONS)
    has_relation = bool(marks & spellings.RELATIONS.keys())
    may_be_minimum = has_relation and bool(marks & {r"\wedge", r"\vee"})
    has_open_bar = sum(atom.mark in spellings.BARS for atom in atoms) % 2 == 1
    is_unclear = (is_union and is_meeting) or may_be_minimum or has_open_bar
    if is_unclear or any(atom.kind in (Kind.DOTS, Kind.PROSE) or atom.mark == ":" for atom in atoms):
        return verbatim(atoms)
    if is_union or is_meeting:
        parts = split(atoms, spellings.DISJUNCTIONS if is_union else spellings.CONJUNCTIONS)
        with_relation = {any(atom.mark in spellings.RELATIONS for atom in part) for part in parts}
        is_list = len(with_relation) > 1 and any(len(x) == 1 and not x[0].name[0].isupper() for x in parts)
        if is_list or not all(parts) or marks & {r"\bigcup", r"\bigcap", r"\setminus", r"\in", r"\subset"}:
            return verbatim(atoms)
        return (tree.Or if is_union else tree.And)(tuple(event_of(walk, part) for part in parts))
    return _comparisons(walk, atoms) if has_relation else _single_event(walk, atoms)


def _comparisons(walk: Walk, atoms: Sequence[Atom]) -> Node:
    relations = [spellings.RELATIONS[atom.mark] for atom in atoms if atom.mark in spellings.RELATIONS]
    if not set(relations) <= set(spellings.COMPARISONS):
        return verbatim(atoms)
    sides = [walk.number(part) for part in split(atoms, frozenset(spellings.RELATIONS))]
    links = tuple(tree.Comparison(a, relation, b) for (a, b), relation in zip(pairwise(sides), relations))
    return links[0] if len(links) == 1 else tree.And(links)


def _single_event(walk: Walk, atoms: Sequence[Atom]) -> Node:
    if len(atoms) != 1 or atoms[0].kind not in (Kind.LETTER, Kind.BRACKET) or atoms[0].primes:
        return verbatim(atoms)
    (atom,) = atoms
    is_complement = atom.above is not None and len(atom.above) == 1 and atom.above[0].name in _COMPLEMENTS
    if atom.kind is Kind.BRACKET:
        is_set = atom.name == r"\{" and not any(x.mark in spellings.RELATIONS for x in atom.inside)
        is_pair = atom.name != r"\{" and any(x.mark == "," for x in atom.inside)
        if is_set or is_pair or atom.below or (atom.above and not is_complement):
            return verbatim(atoms)
        event = event_of(walk, atom.inside)
    elif atom.above and not is_complement:
        return verbatim(atoms)
    elif atom.below is None and not atom.font:
        event = tree.Name(atom.name)
    else:
        indices = indices_of(walk, atom.below)
        event = Term(Head(atom.name, font=atom.font, indices=len(indices)), indices)
    return tree.Not(event) if is_complement else event
