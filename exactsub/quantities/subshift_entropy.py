"""The topological entropy of a substitution's subshift, and the entropy of its frequency measure, in nats.

Let L be the Perron eigenvalue, R the letter frequencies, and q_m the logarithms of the numbers of words that
the letters can become at level m. Then q_m.R / L^m <= h <= q_m.R / (L^m - 1). For the measure, q_m holds the
entropies of those words' laws. docs/languages.md has the sources and their hypotheses.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from exactsub.kernels.balls import bits_for, outward
from exactsub.kernels.integers import factorisation
from exactsub.kernels.word_laws import WordLaws
from exactsub.kernels.word_sets import require_nodes
from exactsub.notation.field import factored
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.notation.numbers import enclose
from exactsub.notation.series import constants_in
from exactsub.quantities import set_conditions
from exactsub.quantities.bounds import Bounds
from exactsub.quantities.frequencies import frequencies
from exactsub.quantities.geometry import has_empty_image
from exactsub.quantities.language import counts_by_level
from exactsub.quantities.spectrum import is_primitive, perron_eigenvalue
from exactsub.quantities.words import word_entropy
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable, TooLarge, quoted
from exactsub.support.limits import capped, current_limits, limits
from exactsub.support.progress import track

_DISJOINT, _IDENTICAL = "the disjoint set condition", "the identical set condition"
_STEPS_OF_USUAL_LEVEL = 7.2e5  # where no level is asked for, the last that fits in these is taken
_LAST_USUAL_LEVEL = 24
_LEVELS_FOR_IDENTICAL_SETS = 4
_GUARD_BITS = 64


class Interval(NamedTuple):
    lower: arb
    upper: arb


class _Exact(NamedTuple):
    value: sp.Expr
    condition: str


class _Weights:
    """The Perron data of a rule that meets what both theorems ask."""

    def __init__(self, rule: Rule) -> None:
        rule.require_length()
        self.rule = rule = rule.support()
        if not is_primitive(rule):
            raise NotAvailable(
                "the entropy theorems need a primitive rule, in which each letter leads to each"
            )
        if has_empty_image(rule):
            raise NotAvailable("the entropy theorems need a rule with no empty image")
        if rule.constant_length() == 1:
            raise NotAvailable("the words of this rule do not grow, so it has no subshift")

    def growth(self) -> sp.Expr:
        return perron_eigenvalue(self.rule, self.rule.letters)

    def mean(self, by_letter: Sequence[sp.Expr], divisor: sp.Expr) -> sp.Expr:
        """Their average under the letter frequencies, over the divisor, with each logarithm once."""
        weights: dict[sp.Expr, sp.Expr] = {}
        for entropy, frequency in zip(by_letter, frequencies(self.rule).values()):
            for term in sp.Add.make_args(entropy):
                logarithm = sp.Mul(*term.atoms(sp.log))
                coefficient = term / logarithm
                weights[logarithm] = weights.get(logarithm, 0) + coefficient * frequency / divisor
        return sp.Add(*(_tidied(weight) * logarithm for logarithm, weight in weights.items()))

    def intervals(self, by_level: Iterator[list[arb]]) -> Iterator[Interval]:
        """At the levels 1, 2, ..., each within the one before."""
        growth = enclose(self.growth())
        shares = [enclose(x) for x in frequencies(self.rule).values()]
        best = None
        for level, entropies in enumerate(by_level, 1):
            mean = sum((share * entropy for share, entropy in zip(shares, entropies)), arb(0))
            lower, upper = mean / growth**level, mean / (growth**level - 1)
            best = Interval(lower.max(best.lower), upper.min(best.upper)) if best else Interval(lower, upper)
            yield best


def _tidied(weight: sp.Expr) -> sp.Expr:
    if not constants_in([weight]):
        return factored(weight)
    if weight.free_symbols or weight.has(sp.CRootOf):
        return weight
    return sp.factor(sp.expand(sp.radsimp(weight)))


def _require_compatible(rule: Rule) -> None:
    if found := set_conditions.incompatible_images(rule):
        letter, first, second = map(rule.spelt, found)
        raise NotAvailable(
            "the theorem on topological entropy needs a compatible rule, but the images "
            f"{quoted(first)} and {quoted(second)} of letter {letter} differ in their counts of letters"
        )


def _require_unique_paths(rule: Rule) -> None:
    if not set_conditions.has_unique_paths(rule):
        raise NotAvailable(
            "the lower bound on measure entropy needs unique realisation paths, which were not proved: "
            "the rule is not compatible, has no constant length, and its images are no code"
        )


def topological_intervals(rule: Rule) -> Iterator[Interval]:
    weights = _Weights(rule)
    _require_compatible(weights.rule)
    return weights.intervals(
        [arb(count).log() for count in counts] for counts in counts_by_level(weights.rule)
    )


def measure_intervals(rule: Rule) -> Iterator[Interval]:
    weights = _Weights(rule)
    _require_unique_paths(weights.rule)
    rule.require_numbers("a bound on this entropy")
    return weights.intervals(_word_entropies(weights.rule))


def _word_entropies(rule: Rule) -> Iterator[list[arb]]:
    """Of the word that each letter becomes, at the levels 1, 2, ..."""
    laws = WordLaws()
    becomes = {letter: laws.letter(n) for n, letter in enumerate(rule.letters)}

    def image(letter: str) -> int:
        pieces = ((laws.joined([becomes[b] for b in word]), to_fmpq(x)) for word, x in rule[letter].pieces)
        require_nodes(capped(int(rule[letter].draws)))
        return laws.joined([laws.mixed(pieces)] * int(rule[letter].draws))

    while True:
        becomes = {letter: image(letter) for letter in rule.letters}
        yield [laws.entropy(law) for law in becomes.values()]


def first_intervals(intervals: Iterator[Interval], rule: Rule, level: int | None) -> list[Interval]:
    """Up to a level; or, with None, as far as a second or so of work reaches."""
    if level == 0:
        raise InvalidInput("the bounds begin at level 1; give -i 1 or more")
    if level is not None:
        require_nodes(capped(rule.greatest_count(level, rule.letters)))
        return list(track(itertools.islice(intervals, level), "bounding the entropy", level))
    found = [next(intervals)]
    with limits(steps=min(current_limits().steps, _STEPS_OF_USUAL_LEVEL)), suppress(TooLarge):
        for interval in itertools.islice(intervals, _LAST_USUAL_LEVEL - 1):
            found.append(interval)
    return found


def _bounds(found: Sequence[Interval], exact: _Exact | None, digits: int) -> Bounds:
    lower, upper = outward(found[-1].lower, found[-1].upper, digits)
    return Bounds(lower, upper, len(found), *(exact or ()))


def topological_entropy(rule: Rule, level: int | None, digits: int) -> Bounds:
    with ctx.workprec(bits_for(digits) + _GUARD_BITS):
        found = first_intervals(topological_intervals(rule), rule, level)
        return _bounds(found, _exact_topological(_Weights(rule)), digits)


def _exact_topological(weights: _Weights) -> _Exact | None:
    """If at some level the images of each letter give the same words, the lower bound stays as it is then."""
    rule = weights.rule
    levels = counts_by_level(rule)
    counts = next(levels)
    if set_conditions.has_disjoint_sets(rule):
        return _Exact(weights.mean(list(map(_logarithm, counts)), weights.growth() - 1), _DISJOINT)
    with limits(steps=min(current_limits().steps, _STEPS_OF_USUAL_LEVEL)), suppress(TooLarge):
        for level, following in enumerate(itertools.islice(levels, _LEVELS_FOR_IDENTICAL_SETS), 1):
            count_of = dict(zip(rule.letters, counts))
            of_one_image = [math.prod(map(count_of.__getitem__, rule[a].words[0])) for a in rule.letters]
            if following == [x ** int(rule[a].draws) for a, x in zip(rule.letters, of_one_image)]:
                value = weights.mean(list(map(_logarithm, counts)), weights.growth() ** level)
                return _Exact(value, _IDENTICAL if level == 1 else f"{_IDENTICAL} from level {level} on")
            counts = following
    return None


def _logarithm(count: int) -> sp.Expr:
    return sp.Add(*(power * sp.log(prime) for prime, power in factorisation(count)))


def measure_entropy(rule: Rule, level: int | None, digits: int) -> Bounds:
    weights = _Weights(rule)
    _require_unique_paths(weights.rule)
    exact = _exact_measure(weights)
    if exact and rule.parameters and level is None:
        return Bounds(None, None, None, *exact)
    with ctx.workprec(bits_for(digits) + _GUARD_BITS):
        return _bounds(first_intervals(measure_intervals(rule), rule, level), exact, digits)


def _exact_measure(weights: _Weights) -> _Exact | None:
    rule = weights.rule
    if set_conditions.has_disjoint_sets(rule):
        divisor, condition = weights.growth() - 1, _DISJOINT
    elif set_conditions.has_identical_laws(rule):
        divisor, condition = weights.growth(), f"{_IDENTICAL}, with identical production probabilities"
    else:
        return None
    entropies = [word_entropy(rule.counting(None, name), 1, base=sp.E) for name in rule.names]
    return _Exact(weights.mean(entropies, divisor), condition)
