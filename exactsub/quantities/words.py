"""The law of the whole word, and that law's Shannon entropy."""

import math
from collections import Counter
from collections.abc import Iterator

import sympy as sp

from exactsub.kernels.integers import factorisation
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field, obvious_factors, require_terms
from exactsub.rules.rule import Rule
from exactsub.support.limits import capped, capped_power, require_memory, require_steps

WordLaw = dict[str, RationalFunction]

_JOB = "the law of the whole word"
_SMALLER = "choose a smaller i, or use sample"
# The cost of one word, beside its letters.
_BYTES_PER_WORD, _STEPS_PER_WORD = 2000, 60
_LEAST_STEPS_PER_WORD = 5
_STEPS_PER_DRAW = 100
_LEVELS_AHEAD = 8
_TWO = sp.Integer(2)


def add_chance(law: WordLaw, word: str, chance: RationalFunction) -> None:
    law[word] = law[word] + chance if word in law else chance


def _require_room_to_join(laws: list[WordLaw]) -> None:
    joins = 1.0
    for law in laws:
        joins = capped(joins * len(law))
    length = sum(max(map(len, law)) for law in laws)
    require_memory(joins * (length + _BYTES_PER_WORD), _JOB, _SMALLER)
    require_steps(joins * _STEPS_PER_WORD, _JOB, _SMALLER)


def joined_law(laws: list[WordLaw], one: RationalFunction) -> WordLaw:
    """The law of independent words written one after another."""
    _require_room_to_join(laws)
    result = {"": one}
    for law in laws:
        longer: WordLaw = {}
        for head, chance in result.items():
            for tail, other in law.items():
                add_chance(longer, head + tail, chance * other)
        result = longer
    return result


def _substituted(rule: Rule, letter: str, laws: dict[str, WordLaw], field: Field) -> WordLaw:
    """The law of a letter's image, once each letter of that is replaced by a word with its law in `laws`."""
    piece: WordLaw = {}
    for word, chance in rule[letter].pieces:
        weight = field.of(chance)
        for image, other in joined_law([laws[b] for b in word], field.one).items():
            add_chance(piece, image, weight * other)
    draws = int(rule[letter].draws)
    require_steps(capped_power(len(piece), draws) + _STEPS_PER_DRAW * capped(draws), _JOB, _SMALLER)
    return piece if draws == 1 else joined_law([piece] * draws, field.one)


def _look_ahead(rule: Rule, counts: dict[str, int], levels: list[set[str]]) -> None:
    """Refuse early if the words found so far already imply too many. Equal lengths make joins distinct."""
    if rule.fixed_length(len(levels)) is None:
        return
    sizes = {a: float(count) for a, count in counts.items()}
    for letters in levels:
        joins = {a: max(math.prod(sizes[b] for b in word) for word, _ in rule[a].pieces) for a in letters}
        sizes = {a: capped_power(joins[a], int(rule[a].draws)) for a in letters}
        require_steps(_LEAST_STEPS_PER_WORD * max(sizes.values(), default=0), _JOB, _SMALLER)


def _word_law(rule: Rule, iterations: int, field: Field) -> WordLaw:
    rule = rule.support()
    longest = capped(rule.greatest_count(iterations, rule.letters))
    require_memory(8 * longest, f"a word at i = {iterations}", "choose a smaller i")
    generations = [set(rule.start)]  # the letters that can occur in each
    for _ in range(iterations):
        generations.append({b for a in generations[-1] for b in rule.children(a)})
    # From the last generation back to the start: the law of the final word that each letter becomes.
    last, *levels = reversed(generations)
    laws = {a: {a: field.one} for a in last}
    for done, letters in enumerate(levels):
        _look_ahead(rule, {a: len(law) for a, law in laws.items()}, levels[done : done + _LEVELS_AHEAD])
        laws = {a: _substituted(rule, a, laws, field) for a in letters}
    return joined_law([laws[a] for a in rule.start], field.one)


def image_law(rule: Rule, letter: str, field: Field) -> WordLaw:
    rule.require_length()
    return _substituted(rule, letter, {a: {a: field.one} for a in rule.letters}, field)


def words(rule: Rule, iterations: int) -> dict[str, sp.Expr]:
    field = rule.field()
    law = _word_law(rule, iterations, field)
    require_terms(sum(len(chance.num) for chance in law.values()) / 4)
    shown = {chance: field.factored(chance) for chance in set(law.values())}
    return {rule.spelt(word): shown[law[word]] for word in sorted(law)}


def word_entropy(rule: Rule, iterations: int, base: sp.Expr = _TWO) -> sp.Expr:
    """The sum of -P(word) log P(word), with the logarithm of each product taken apart."""
    field = rule.field()
    weights: dict[sp.Expr, RationalFunction] = {}
    for chance, count in Counter(_word_law(rule, iterations, field).values()).items():
        for argument, power in _factors(rule, field, chance):
            weights[argument] = weights.get(argument, field.zero) - chance * (count * power)
    return sp.Add(*(field.factored(weight) * sp.log(argument, base) for argument, weight in weights.items()))


def _factors(rule: Rule, field: Field, chance: RationalFunction) -> Iterator[tuple[sp.Expr, int]]:
    """Positive factors of a chance with their powers: primes, and the polynomials that are quickly found."""
    for poly, direction in ((chance.num, 1), (chance.den, -1)):
        content, factors = obvious_factors(poly)
        for prime, power in factorisation(abs(int(content.p))):
            yield sp.Integer(prime), power * direction
        for prime, power in factorisation(int(content.q)):
            yield sp.Integer(prime), -power * direction
        for factor, power in factors:
            argument = field.expanded(factor)
            is_negative = argument.xreplace(rule.interior_point) < 0
            yield -argument if is_negative else argument, power * direction
