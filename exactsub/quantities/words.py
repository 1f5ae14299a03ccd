"""The law of the whole word, the number of distinct words, and that law's Shannon entropy."""

import math
from collections import Counter
from typing import Any

import sympy as sp

from exactsub.kernels.integers import factorisation
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field, obvious_factors, require_terms
from exactsub.rules.rule import Rule
from exactsub.support.limits import capped, capped_power, require_memory, require_steps

WordLaw = dict[str, RationalFunction]
_SMALLER = "choose a smaller i, or use sample"


def _joined(laws: list[dict[str, Any]], one: Any) -> dict[str, Any]:
    """The law of independent words written one after another."""
    pairs = 1.0
    for law in laws:
        pairs = capped(pairs * len(law))
    length = sum(max(map(len, law)) for law in laws)
    require_memory(
        pairs * (length + (100 if isinstance(one, int) else 2000)), "the law of the whole word", _SMALLER
    )
    require_steps(pairs * (5 if isinstance(one, int) else 200), "the law of the whole word", _SMALLER)
    result = {"": one}
    for law in laws:
        longer: dict[str, Any] = {}
        for head, chance in result.items():
            for tail, other in law.items():
                word, both = head + tail, chance * other
                longer[word] = longer[word] + both if word in longer else both
        result = longer
    return result


def _substituted(rule: Rule, letter: str, laws: dict[str, dict[str, Any]], weigh: Any) -> dict[str, Any]:
    one = weigh(sp.S.One)
    piece: dict[str, Any] = {}
    for word, chance in rule[letter].pieces:
        weight = weigh(chance)
        for image, other in _joined([laws[b] for b in word], one).items():
            piece[image] = piece[image] + weight * other if image in piece else weight * other
    draws = int(rule[letter].draws)
    require_steps(
        capped_power(len(piece), draws) + 100 * capped(draws), "the law of the whole word", _SMALLER
    )
    return piece if draws == 1 else _joined([piece] * draws, one)


def _look_ahead(rule: Rule, counts: dict[str, int], levels: list[set[str]]) -> None:
    """Refuse early if the words found so far already imply too many. Equal lengths make joins distinct."""
    sizes = {a: float(count) for a, count in counts.items()}
    for letters in levels if rule.fixed_length(len(levels)) is not None else ():
        joins = {a: max(math.prod(sizes[b] for b in word) for word, _ in rule[a].pieces) for a in letters}
        sizes = {a: capped_power(joins[a], int(rule[a].draws)) for a in letters}
        require_steps(5 * max(sizes.values(), default=0), "the law of the whole word", _SMALLER)


def _word_law(rule: Rule, iterations: int, weigh: Any) -> dict[str, Any]:
    rule = rule.support()
    longest = capped(rule.greatest_count(iterations, rule.letters))
    require_memory(8 * longest, f"a word at i = {iterations}", "choose a smaller i")
    needed = [set(rule.start)]
    for _ in range(iterations):
        needed.append({b for a in needed[-1] for b in rule.children(a)})
    laws = {a: {a: weigh(sp.S.One)} for a in needed.pop()}
    for done, letters in enumerate(reversed(needed)):
        _look_ahead(rule, {a: len(law) for a, law in laws.items()}, needed[: iterations - done][:-9:-1])
        laws = {a: _substituted(rule, a, laws, weigh) for a in letters}
    return _joined([laws[a] for a in rule.start], weigh(sp.S.One))


def image_law(rule: Rule, letter: str, field: Field) -> WordLaw:
    rule.require_length()
    return _substituted(rule, letter, {a: {a: field.one} for a in rule.letters}, field.of)


def words(rule: Rule, iterations: int) -> dict[str, sp.Expr]:
    field = rule.field()
    law = _word_law(rule, iterations, field.of)
    require_terms(sum(len(chance.num) for chance in law.values()) / 4)
    shown = {chance: field.factored(chance) for chance in set(law.values())}
    return {word: shown[law[word]] for word in sorted(law)}


def word_count(rule: Rule, iterations: int) -> sp.Integer:
    return sp.Integer(len(_word_law(rule, iterations, lambda chance: 1)))


def word_entropy(rule: Rule, iterations: int) -> sp.Expr:
    """The sum of -P(word) log2 P(word), with the logarithm of each product taken apart."""
    field = rule.field()
    weights: dict[sp.Expr, RationalFunction] = {}
    for chance, count in Counter(_word_law(rule, iterations, field.of).values()).items():
        for poly, direction in ((chance.num, 1), (chance.den, -1)):
            content, factors = obvious_factors(poly)
            parts = [(sp.Integer(r), n) for r, n in factorisation(abs(int(content.p)))]
            parts += [(sp.Integer(r), -n) for r, n in factorisation(int(content.q))]
            for factor, n in factors:
                argument = field.expanded(factor)
                parts.append((-argument if argument.xreplace(rule.interior_point) < 0 else argument, n))
            for argument, n in parts:
                weights[argument] = weights.get(argument, field.zero) - chance * (count * n * direction)
    return sp.Add(*(field.factored(weight) * sp.log(argument, 2) for argument, weight in weights.items()))
