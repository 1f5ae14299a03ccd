"""Runs of the counted letter, and the dimension of the set that it leaves."""

from functools import lru_cache, reduce

import sympy as sp

from exactsub.kernels.linear_algebra import apply, characteristic_polynomial
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.quantities.closed_forms.recurrences import Recurrence, Z, recurrence_field
from exactsub.quantities.laws import exact_bytes
from exactsub.quantities.spectrum import classes, mean_entries, perron_eigenvalue
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import capped, require_memory
from exactsub.support.progress import track


def has_empty_image(rule: Rule) -> bool:
    return any(not word for letter in rule.occurring() for word, _ in rule[letter].pieces)


@lru_cache(maxsize=16)
def runs(rule: Rule) -> Recurrence:
    """The expected number of maximal runs.

    Joining two words merges two runs exactly when the first ends and the second begins with the letter.
    """
    if has_empty_image(rule):
        raise NotAvailable("with an empty image, no closed form in i is derived; give -i for an exact value")
    field, letters = recurrence_field(rule), rule.occurring()
    z, pieces = field.generators[Z], {a: [(w, field.of(c)) for w, c in rule[a].pieces] for a in letters}
    first, last = (
        [[sum((c for w, c in pieces[a] if w[end] == b), field.zero) for b in letters] for a in letters]
        for end in (0, -1)
    )
    both = [[x * y for x in row for y in other] for row in last for other in first]
    annihilator = characteristic_polynomial(
        mean_entries(rule, letters, field), z
    ) * characteristic_polynomial(both, z)

    def runs_in(
        word: str, count: list[RationalFunction], ends: list[RationalFunction], begins: list[RationalFunction]
    ) -> RationalFunction:
        places = [letters.index(b) for b in word]
        return sum((count[a] for a in places), field.zero) - sum(
            ends[a] * begins[b] for a, b in zip(places, places[1:])
        )

    count = ends = begins = [field.of(int(a == rule.letter)) for a in letters]
    terms = []
    for _ in range(annihilator.num.degrees()[Z]):
        terms.append(runs_in(rule.start, count, ends, begins))
        within = [
            sum((c * runs_in(w, count, ends, begins) for w, c in pieces[a]), field.zero) for a in letters
        ]
        ends, begins = apply(last, ends), apply(first, begins)
        draws = [field.of(rule[a].draws) for a in letters]
        count = [
            n * inner - (n - 1) * end * begin for n, inner, end, begin in zip(draws, within, ends, begins)
        ]
    return Recurrence(field, annihilator, terms, frozenset(rule.length_symbols))


# Generating functions by run length: a word that is one run (or empty); and for any other word,
# its opening run, its closing run, and the runs in between.
Profile = tuple[RationalFunction, ...]


def _join(left: Profile, right: Profile) -> Profile:
    whole, opening, closing, inner = left
    return (
        whole * right[0],
        opening + whole * right[1],
        right[2] + closing * right[0],
        inner + right[3] + closing * right[1],
    )


def run_lengths(rule: Rule, iterations: int) -> list[sp.Expr]:
    """Entry n is the expected number of maximal runs of exactly n letters; entry 0 is 0."""
    longest = rule.greatest_count(iterations)
    size = exact_bytes(rule, iterations, capped(longest) + 1, rule.letters if not rule.percolation else None)
    require_memory(
        6 * size + 2000 * capped(longest),
        f"run lengths at i = {iterations}",
        "choose a smaller i, or use runs",
    )
    field = rule.field(sp.Dummy("z"))
    zero, one, z = field.zero, field.one, field.generators[0]
    empty = (one, zero, zero, zero)
    profiles: dict[str, Profile] = {
        a: (z, zero, zero, zero) if a == rule.letter else (zero, one, one, zero) for a in rule.occurring()
    }

    def of_word(word: str) -> Profile:
        return reduce(_join, map(profiles.__getitem__, word), empty)

    def image(letter: str) -> Profile:
        weighted = [
            [field.of(chance) * part for part in of_word(word)] for word, chance in rule[letter].pieces
        ]
        piece = tuple(sum(parts, zero) for parts in zip(*weighted))
        result = piece
        for bit in bin(int(rule[letter].draws))[3:]:
            result = _join(result, result)
            result = _join(result, piece) if bit == "1" else result
        return result

    for _ in track(range(iterations), "iterating", iterations):
        profiles = {letter: image(letter) for letter in profiles}
    counts = sum(of_word(rule.start), zero).coefficients(0)
    return [field.factored(counts.get(n, zero)) if n else sp.S.Zero for n in range(longest + 1)]


def dimension(rule: Rule) -> sp.Expr:
    """The Hausdorff dimension of the limit set, almost surely given that it is not empty.

    It is log(growth of the surviving cells) / log(length), by the theorem for fractal percolation.
    That theorem is cited, not checked.
    """
    rule = rule.support()
    length, live = rule.constant_length(), rule.ancestors(rule.letter)
    if length is None or length.is_number and length < 2:
        raise NotAvailable("only a rule of constant length, 2 or more, divides an interval into a limit set")
    if len(classes(rule, live)) > 1:
        raise NotAvailable("the surviving letters form several classes, so the dimension may be random")
    growth = perron_eigenvalue(rule, live)
    if growth.is_number and growth <= 1:
        if growth == 1 and all(sum(map(w.count, live)) for a in live for w, _ in rule[a].pieces):
            return sp.S.Zero
        raise NotAvailable(f"letter {rule.letter} dies out almost surely, so no set survives; raise p")
    value = (
        sp.log(growth, length) if growth.is_Integer and length.is_Integer else sp.log(growth) / sp.log(length)
    )
    return sp.Piecewise((value, growth > 1))
