"""Integrals, and sums whose range is left out or is a set. They are linear, and no more is known."""

from collections.abc import Sequence

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible
from exactsub.manuscripts.formulas.atoms import walk as all_atoms
from exactsub.manuscripts.formulas.terms import INTEGRAL, Gathering, Head, Role, Term, terms_in
from exactsub.manuscripts.formulas.walking import Found, Walk, product_length, spelling_of, verbatim
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.support.errors import FormulaError

_COUNTING = frozenset("i j k l m n r ell".split())


def sum_at(walk: Walk, atoms: Sequence[Atom]) -> Found | None:
    """None if its range is plain, so that the reader of formulas takes it."""
    sign = atoms[0]
    below = visible(sign.below or [])
    relations = [spellings.RELATIONS[atom.mark] for atom in below if atom.mark in spellings.RELATIONS]
    if _is_plain_range(below, relations, has_top=sign.above is not None):
        return None
    length = product_length(atoms)
    is_sum = sign.mark in (r"\sum", "∑")
    try:
        body = _body(walk, atoms[1:length])
    except FormulaError:
        return Found(verbatim(atoms[:length]), length)
    if sign.above and below and below[0].kind is Kind.NUMBER and not relations:
        low, high = walk.number(below), walk.number(sign.above)
        candidates = (body.free_names & _COUNTING) - high.free_names
        if len(candidates) != 1:
            return Found(verbatim(atoms[:length]), length)
        (index,) = candidates
        walk.guesses.append(f"the index that is left out is {index}")
        return Found((tree.Sum if is_sum else tree.Product)(body, index, low, high), length)
    varying = _varying(below, body)
    if not is_sum or not varying:
        return Found(verbatim(atoms[:length]), length)
    return Found(_gathered(sign, body, varying), length)


def _is_plain_range(below: Sequence[Atom], relations: Sequence[str], *, has_top: bool) -> bool:
    if any(atom.mark == "," or atom.kind is Kind.DOTS for atom in below):
        return False
    if relations == [spellings.EQUALS]:
        return has_top and below[0].is_plain_letter and below[1].mark == "="
    if relations in ([">"], [">="]):
        has_letter_beyond = len(below) == 3 and below[2].kind is Kind.LETTER and relations == [">"]
        return below[0].is_plain_letter and not has_letter_beyond
    if relations == [spellings.MEMBER]:
        return len(below) == 3 and below[2].name == "Z" and bool(below[2].font) and not below[2].has_scripts
    return len(relations) > 1 and set(relations) <= {"<", "<="} and below[0].kind is Kind.NUMBER


def _body(walk: Walk, atoms: Sequence[Atom]) -> Node:
    body = walk.formula(atoms)
    if isinstance(body, tree.Condition | tree.Matrix):
        raise FormulaError("this is no number")
    return body


def _varying(below: Sequence[Atom], body: Node) -> list[str]:
    """The letters that the sum may run over."""
    if not below:
        indices = {name for term in terms_in(body) for index in term.indices for name in index.free_names}
        return sorted(indices) if len(indices) == 1 and indices <= _COUNTING else []
    end = next((n for n, atom in enumerate(below) if atom.mark in (r"\in", r"\notin", r"\not", "=")), None)
    letters = [atom for atom in all_atoms(below[:end]) if atom.kind is Kind.LETTER]
    if not all(atom.is_plain_letter for atom in letters) or (end is not None and len(letters) > 2):
        return []
    if any(atom.mark in (",", ":", ";") for atom in below[end:] if end is not None):
        return []
    return list(dict.fromkeys(atom.name for atom in letters))


def _gathered(sign: Atom, body: Node, varying: Sequence[str]) -> Gathering:
    index, *others = varying
    span = verbatim([sign])
    key = span.head.letter
    if not others:  # then the name of the index does not matter
        key = " ".join("#" if word == index else word for word in spelling_of(sign.below or []).split())
        key = f"sum {key or '#'} {spelling_of(sign.above or [])}"
    span = Term(Head(key, Role.VERBATIM), span.arguments)
    if not others:
        span = span.with_inputs(*(letter for letter in span.arguments if letter != tree.Name(index)))
    return Gathering(body, index, span, tree.Add(tuple(map(tree.Name, others))))


def integral_at(walk: Walk, atoms: Sequence[Atom]) -> Found:
    sign = atoms[0]
    place = _differential(atoms)
    if place is None or (not visible(atoms[1:place]) and product_length(atoms[place + 2 :])):
        if product_length(atoms) < len(atoms):
            raise FormulaError("it is not clear where this integral ends")
        return Found(verbatim(atoms), len(atoms))
    letter, length = atoms[place + 1], place + 2
    is_measure = any(atom.kind is Kind.BRACKET for atom in atoms[length : length + 1])  # as in dF(u)
    if is_measure or not letter.is_plain_letter:
        return Found(verbatim(atoms[: length + is_measure]), length + is_measure)
    try:
        body = _body(walk, atoms[1:place]) if visible(atoms[1:place]) else tree.ONE
    except FormulaError:
        return Found(verbatim(atoms[:length]), length)
    if sign.below is None or sign.above is None:  # then it may be a function of its variable
        span = Term(Head(spelling_of([sign]), Role.VERBATIM), verbatim([sign, letter]).arguments)
    else:
        span = Term(INTEGRAL, (_end(walk, sign.below, letter), _end(walk, sign.above, letter)))
    return Found(Gathering(body, letter.name, span, tree.Add(())), length)


def _end(walk: Walk, written: Sequence[Atom], variable: Atom) -> Node:
    names_variable = [atom.name for atom in written[:2]] == [variable.name, "="]
    return walk.number(written[2:] if names_variable else written)


def _differential(atoms: Sequence[Atom]) -> int | None:
    """The place of the d that ends the first integral."""
    open_signs = 0
    for n, (atom, following) in enumerate(zip(atoms, atoms[1:])):
        open_signs += atom.mark in spellings.INTEGRALS
        if atom.kind is Kind.LETTER and atom.name == "d" and not atom.has_scripts:
            open_signs -= 1
            if following.kind is not Kind.LETTER:
                return None
            if open_signs == 0:
                return n
    return None
