"""Runs of the counted letter, and the dimension of the set that it leaves."""

import itertools
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp

from exactsub.kernels.linear_algebra import Matrix, Vector, apply, characteristic_polynomial
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.quantities.closed_forms.variables import Z, recurrence_field
from exactsub.quantities.law_costs import LawSize
from exactsub.quantities.spectrum import classes, mean_entries, perron_eigenvalue
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import capped, expect_steps, require_memory
from exactsub.support.progress import track

_FIRST, _LAST = 0, -1  # the places of a word's end letters
_BYTES_PER_RUN_LENGTH = 2000
_LAWS_IN_A_JOIN = 6  # a profile has four parts, and two more products are added in


def has_empty_image(rule: Rule) -> bool:
    return any(not word for letter in rule.occurring() for word, _ in rule[letter].pieces)


class _RunState(NamedTuple):
    """For the word that each letter has become: its mean runs, and the chance of a run at each end."""

    runs: Vector
    begins: Vector
    ends: Vector


@lru_cache(maxsize=16)
def runs(rule: Rule) -> Recurrence:
    """The expected number of maximal runs.

    Joining two words merges two runs exactly when the first ends and the second begins with the letter.
    """
    if has_empty_image(rule):
        raise NotAvailable("with an empty image, no closed form in i is derived; give -i for an exact value")
    field = recurrence_field(rule)
    letters = rule.occurring()
    first = _end_letters(rule, letters, field, _FIRST)
    last = _end_letters(rule, letters, field, _LAST)
    # The runs follow the mean matrix, and the merges follow this Kronecker product.
    merges = [[x * y for x in row for y in other] for row in last for other in first]
    z = field.generators[Z]
    annihilator = characteristic_polynomial(mean_entries(rule, letters, field), z)
    annihilator *= characteristic_polynomial(merges, z)

    def runs_in(word: str, state: _RunState) -> RationalFunction:
        places = [letters.index(letter) for letter in word]
        merged = sum((state.ends[a] * state.begins[b] for a, b in itertools.pairwise(places)), field.zero)
        return sum((state.runs[a] for a in places), field.zero) - merged

    def following(state: _RunState) -> _RunState:
        begins, ends = apply(first, state.begins), apply(last, state.ends)
        counts = []
        for letter, begin, end in zip(letters, begins, ends):
            pieces = rule[letter].pieces
            in_one_draw = sum(
                (field.of(chance) * runs_in(word, state) for word, chance in pieces), field.zero
            )
            draws = field.of(rule[letter].draws)
            counts.append(draws * in_one_draw - (draws - 1) * end * begin)
        return _RunState(counts, begins, ends)

    is_counted = [field.one if letter == rule.letter else field.zero for letter in letters]
    state = _RunState(runs=is_counted, begins=is_counted, ends=is_counted)
    terms = []
    for _ in range(annihilator.num.degrees()[Z]):
        terms.append(runs_in(rule.start, state))
        state = following(state)
    return Recurrence(field, annihilator, terms, rule.ranges)


def _end_letters(rule: Rule, letters: str, field: Field, end: int) -> Matrix:
    """Entry (a, b) is the chance that the image of a has b at this end."""

    def entry(a: str, b: str) -> RationalFunction:
        return sum((field.of(chance) for word, chance in rule[a].pieces if word[end] == b), field.zero)

    return [[entry(a, b) for b in letters] for a in letters]


class _Profile(NamedTuple):
    """A random word's generating functions by run length.

    `whole` is for a word that is one run, or empty. Any other word has an `opening` and a `closing` run,
    which may be empty, and `inner` runs between them.
    """

    whole: RationalFunction
    opening: RationalFunction
    closing: RationalFunction
    inner: RationalFunction


def _join(left: _Profile, right: _Profile) -> _Profile:
    return _Profile(
        whole=left.whole * right.whole,
        opening=left.opening + left.whole * right.opening,
        closing=right.closing + left.closing * right.whole,
        inner=left.inner + right.inner + left.closing * right.opening,
    )


def _repeated(piece: _Profile, draws: int) -> _Profile:
    """Independent copies joined, by repeated doubling."""
    result = piece
    for bit in f"{draws:b}"[1:]:
        result = _join(result, result)
        if bit == "1":
            result = _join(result, piece)
    return result


def run_lengths(rule: Rule, iterations: int) -> list[sp.Expr]:
    """Entry n is the expected number of maximal runs of exactly n letters; entry 0 is 0."""
    longest = rule.greatest_count(iterations)
    marked = rule.letter if rule.percolation else rule.letters
    size, entries = LawSize.of(rule, iterations, marked), capped(longest) + 1
    job, cheaper = f"run lengths at i = {iterations}", "choose a smaller i, or use runs"
    require_memory(
        _LAWS_IN_A_JOIN * size.peak_bytes(entries) + _BYTES_PER_RUN_LENGTH * capped(longest), job, cheaper
    )
    expect_steps(_LAWS_IN_A_JOIN * size.computing_steps(entries) + size.writing_steps(entries), job, cheaper)
    field = rule.field(sp.Dummy("z"))
    zero, one, z = field.zero, field.one, field.generators[0]
    empty = _Profile(whole=one, opening=zero, closing=zero, inner=zero)
    counted = _Profile(whole=z, opening=zero, closing=zero, inner=zero)
    other = _Profile(whole=zero, opening=one, closing=one, inner=zero)
    profiles = {letter: counted if letter == rule.letter else other for letter in rule.occurring()}

    def of_word(word: str) -> _Profile:
        return reduce(_join, (profiles[letter] for letter in word), empty)

    def image(letter: str) -> _Profile:
        weighted = [
            [field.of(chance) * part for part in of_word(word)] for word, chance in rule[letter].pieces
        ]
        piece = _Profile(*(sum(parts, zero) for parts in zip(*weighted)))
        return _repeated(piece, int(rule[letter].draws))

    for _ in track(range(iterations), "iterating", iterations):
        profiles = {letter: image(letter) for letter in profiles}
    counts = sum(of_word(rule.start), zero).coefficients(0)
    return [sp.S.Zero, *(field.factored(counts.get(n, zero)) for n in range(1, longest + 1))]


def cells_along_a_side(rule: Rule) -> sp.Expr | None:
    """Of an image, if all images have as many."""
    return rule.side if rule.dimensions > 1 else rule.support().constant_length()


def dimension(rule: Rule) -> sp.Expr:
    """The Hausdorff dimension of the limit set, almost surely given that it is not empty.

    It is log(growth of the surviving cells) / log(length), by the theorem for fractal percolation.
    That theorem is cited, not checked.
    """
    rule = rule.support()
    length = cells_along_a_side(rule)
    live = rule.ancestors(rule.letter)
    if length is None or (length.is_number and length < 2):
        raise NotAvailable("only a rule of constant length, 2 or more, divides an interval into a limit set")
    if len(classes(rule, live)) > 1:
        raise NotAvailable("the surviving letters form several classes, so the dimension may be random")
    growth = perron_eigenvalue(rule, live)
    if growth.is_number and growth <= 1:
        never_dies = all(set(word) & set(live) for a in live for word, _ in rule[a].pieces)
        if growth == 1 and never_dies:
            return sp.S.Zero
        name = rule.spelt(rule.letter)
        raise NotAvailable(f"letter {name} dies out almost surely, so no set survives; raise p")
    value = (
        sp.log(growth, length) if growth.is_Integer and length.is_Integer else sp.log(growth) / sp.log(length)
    )
    return sp.Piecewise((value, growth > 1))
