"""Names: a letter or word with its scripts, and with its arguments if it is called."""

import re
from collections.abc import Sequence
from itertools import takewhile

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, split, visible
from exactsub.manuscripts.formulas.terms import ORDER, RAISED, Head, Role, Term
from exactsub.manuscripts.formulas.usage import Choice, Use
from exactsub.manuscripts.formulas.walking import (
    Found,
    Walk,
    bracket_after,
    product_length,
    spelling_of,
    verbatim,
)
from exactsub.notation import tree
from exactsub.notation.reading.vocabulary import VARIABLES
from exactsub.notation.tree import Node

_SEPARATORS = frozenset(",;")
_LABELS_ABOVE = ("B", "T", "c")  # on a capital: a variant, a transpose, a complement
_NEVER_RAISED = frozenset("ABCHP")  # with a subscript too, as in C_n^k


def letter_at(walk: Walk, atoms: Sequence[Atom]) -> Found | None:
    """None for a letter that the reader of formulas takes as it stands."""
    letter = atoms[0]
    if _is_left_to_arithmetic(walk, atoms):
        return None
    place = bracket_after(atoms, 1, ("(",))
    if place is None and (letter.name in ("I", "1") or letter.font == "blackboard"):
        place = bracket_after(atoms, 1, ("[", r"\{"))
    choice = Choice.PRODUCT if place is None else walk.usage.choice(letter, atoms[place], spaced=place > 1)
    if choice is Choice.PROBABLY_PRODUCT:
        walk.guesses.append(f"{letter.name}(...) is a product")
    if place is not None and choice is Choice.CALL:
        return Found(_called(walk, letter, atoms[place]), place + 1)
    is_plain = letter.below is None and not (letter.font or letter.primes or _is_label(letter))
    if is_plain and letter.name not in spellings.FURTHER_LETTERS | {"e"}:
        return None
    if _is_label(letter):
        return Found(_term(walk, letter, with_above=True), 1)
    value = tree.Name(letter.name) if is_plain else _term(walk, letter, with_above=False)
    return Found(value if letter.above is None else walk.power(value, letter.above), 1)


def _is_left_to_arithmetic(walk: Walk, atoms: Sequence[Atom]) -> bool:
    """The d of a derivative, Euler's number, pi and the gamma function."""
    letter = atoms[0]
    if letter.below is not None or letter.primes or letter.font not in ("", spellings.UPRIGHT):
        return False
    use = Use.of(letter)
    if use in walk.usage.own and letter.name != "d":
        return False
    if letter.name == "Gamma":
        return use not in walk.usage.functions and bracket_after(atoms, 1, ("(",)) is not None
    return letter.name in ("d", "e", "pi") and use not in walk.usage.called | walk.usage.functions


def word_at(walk: Walk, atoms: Sequence[Atom]) -> Found | None:
    r"""Such as \sin x, \text{Poisson}(j) or \max_j a_j. None for a function of arithmetic."""
    word = atoms[0]
    is_over_a_set = word.name in spellings.EXTREMES and word.below is not None
    is_bare_limit = word.name == "lim" and word.below is None
    if word.name in spellings.ARITHMETIC_FUNCTIONS and not (is_over_a_set or is_bare_limit):
        return None
    place = bracket_after(atoms, 1, ("(", "["))
    if place is not None and not (is_over_a_set or is_bare_limit):
        return Found(_called(walk, word, atoms[place]), place + 1)
    length = product_length(atoms)
    following = visible(atoms[1:length])
    if not following or following[0].mark in spellings.OPERATORS:
        return Found(_term(walk, word, with_above=True), 1)
    return Found(verbatim(atoms[:length]), length)


def composition_at(walk: Walk, atoms: Sequence[Atom]) -> Found | None:
    r"""(f \circ g)(x), or f \circ g(x)."""
    is_enclosed = atoms[0].kind is Kind.BRACKET and atoms[0].name == "(" and not atoms[0].has_scripts
    names = atoms[0].inside if is_enclosed else list(takewhile(lambda x: x.kind is not Kind.BRACKET, atoms))
    functions = [visible(part) for part in split(names, frozenset([r"\circ"]))]
    if len(functions) < 2 or any([atom.kind for atom in part] != [Kind.LETTER] for part in functions):
        return None
    place = bracket_after(atoms, 1 if is_enclosed else len(names), ("(",))
    if place is None or atoms[place].has_scripts:
        return None
    value = _called(walk, functions[-1][0], atoms[place])
    for (outer,) in reversed(functions[:-1]):
        value = _term(walk, outer, with_above=True).with_inputs(value)
    return Found(value, place + 1)


def spelt_word(atoms: Sequence[Atom]) -> Atom | None:
    """The word that these letters begin with, if they read as one, as Bin does and npq does not."""
    run = [atoms[0]]
    for atom in takewhile(lambda x: x.kind is Kind.LETTER and len(x.name) == 1 and not x.font, atoms[1:]):
        if atom.start != run[-1].end or run[-1].has_scripts or (atom.name == "e" and atom.above):
            break
        run.append(atom)
    word = "".join(atom.name for atom in run)
    is_product = set(word) <= VARIABLES or list(word) == sorted(word) or len(word) != len(run)
    if is_product or not re.fullmatch("[A-Za-z][a-z]{2,}", word) or not re.search("[aeiouAEIOU]", word):
        return None
    last = run[-1]
    found = Atom(Kind.WORD, word, run[0].start, last.stop, below=last.below, above=last.above)
    found.end = last.end
    return found


def _called(walk: Walk, name: Atom, bracket: Atom) -> Node:
    inputs = tuple(walk.number(part) for part in split(bracket.inside, _SEPARATORS))
    term = _term(walk, name, with_above=True)
    # No two O(h) need be equal, and nor do two variables that are written as their law, N(0, 1).
    if term.head.letter in ("o", "O") or (term.head.letter == "N" and len(inputs) == 2):
        term = Term(Head(f"{name.name} at {name.start} in {walk.text}", Role.UNIQUE), ())
    return walk.raised(term.with_inputs(*inputs), bracket)


def _is_label(letter: Atom) -> bool:
    """Whether its superscript may be something other than a power."""
    above = visible(letter.above or [])
    if not above:
        return False
    if len(above) == 1 and above[0].kind is Kind.NUMBER:
        return letter.name in _NEVER_RAISED and letter.below is not None and above[0].name != "2"
    if all(x.kind in (Kind.MARK, Kind.WORD, Kind.PROSE) for x in above) or _in_brackets(above):
        return True
    if spellings.BOLD in letter.font or len(_index_atoms(letter.below or []) or "xx") > 1:
        return letter.below is not None or spellings.BOLD in letter.font
    is_capital = letter.name[0].isupper()
    is_variant = len(above) == 1 and above[0].name in _LABELS_ABOVE
    return is_capital and (is_variant or (letter.name in _NEVER_RAISED and letter.below is not None))


def _in_brackets(above: Sequence[Atom]) -> bool:
    return len(above) == 1 and above[0].kind is Kind.BRACKET and len(visible(above[0].inside)) <= 3


def _term(walk: Walk, name: Atom, *, with_above: bool) -> Term:
    indices = indices_of(walk, name.below)
    label = ""
    if with_above and name.above is not None:
        above = visible(name.above)
        is_order = len(above) == 1 and above[0].kind is Kind.BRACKET and not above[0].has_scripts
        label = ORDER if is_order else RAISED
        indices += (walk.number(above[0].inside if is_order else above),)
    font = "" if name.font == spellings.UPRIGHT and name.name != "i" else name.font
    return Term(Head(name.name, font=font, label=label, indices=len(indices), primes=name.primes), indices)


def indices_of(walk: Walk, below: Sequence[Atom] | None) -> tuple[Node, ...]:
    if below is None:
        return ()
    parts = _index_atoms(below)
    if parts is None:
        return (verbatim(below),)
    return tuple(_index(walk, part) for part in parts)


def _index(walk: Walk, atoms: Sequence[Atom]) -> Node:
    """The 01 of p_{01} is not 1, and the e of p_e is no constant."""
    return verbatim(atoms) if re.fullmatch(r"0\d+|e|pi", spelling_of(atoms)) else walk.number(atoms)


def _index_atoms(below: Sequence[Atom]) -> list[list[Atom]] | None:
    """Letters side by side are indices, as in p_{ij}, and not a product. None if that is not clear."""
    indices: list[list[Atom]] = []
    for part in map(visible, split(below, _SEPARATORS)):
        side_by_side = [
            (left, right)
            for left, right in zip(part, part[1:])
            if right.kind in (Kind.LETTER, Kind.NUMBER)
            and (left.kind is Kind.LETTER or left.name in ("0", "1"))
        ]
        if not side_by_side:
            indices.append(part)
        elif all(atom.kind in (Kind.LETTER, Kind.NUMBER) for atom in part):
            indices += [[atom] for atom in part]
        else:
            return None
    return indices
