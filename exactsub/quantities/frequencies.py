"""Limiting frequencies of letters and short words: the Perron vector of the rule's action on words.

Each window starts in the image of one letter, and ends within the images of a few more. So the frequencies of
short words give those of longer ones, and only the shortest that do need a linear system.
"""

import math
from dataclasses import replace

import sympy as sp

from exactsub.kernels.linear_algebra import Matrix, Vector, reachable, solve
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.real_roots import RealRoot
from exactsub.notation.field import Field
from exactsub.quantities.language import complexity
from exactsub.quantities.spectrum import (
    Perron,
    Z,
    classes,
    is_primitive,
    mean_entries,
    perron,
    spectral_field,
)
from exactsub.quantities.words import WordLaw, add_chance, image_law
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped, capped_power, limit_steps, require_steps
from exactsub.support.progress import track

_JOB, _SMALLER = "these frequencies", "choose a smaller -m"
_STEPS_PER_PRODUCT = 10  # of two small rational functions, with the sum that takes it
_STEPS_PER_WRITTEN_TERM = 300  # to factor it, and to build and print its sympy form
_PIVOTS_PER_TERM = 16  # an entry gains about one term in each parameter over this many pivots
_FIRST_COUNTED_LENGTH = 8


def frequencies(rule: Rule, length: int = 1) -> dict[str, sp.Expr]:
    """They hold almost surely given survival, where no symbolic probability vanishes."""
    if length < 1:
        raise InvalidInput("words have at least one letter; give -m 1 or more")
    if length > 1 and rule.dimensions > 1:
        raise NotAvailable("longer words are about letters in a row; leave out --dimensions")
    rule = rule.support()
    letters = _lasting_letters(rule)
    field = spectral_field(rule)
    eigenvalue = perron(rule, letters, field)
    if eigenvalue.sample.compare(RealRoot.at(1)) <= 0 and eigenvalue.minimal.variables() == {Z}:
        raise NotAvailable("the words of this rule do not grow, so they have no limiting frequencies")
    if length == 1:
        weights = dict(zip(letters, _eigenvector(mean_entries(rule, letters, field), eigenvalue)))
    else:
        weights = _weights_of_words(rule, letters, length, eigenvalue)
    total = sum(weights.values(), field.zero)
    result = {word: eigenvalue.evaluate(weight / total) for word, weight in weights.items()}
    listed = rule.letters if length == 1 else sorted(result)
    return {rule.spelt(word): result.get(word, sp.S.Zero) for word in listed}


def _weights_of_words(rule: Rule, letters: str, length: int, eigenvalue: Perron) -> WordLaw:
    """In proportion to the frequencies."""
    field = eigenvalue.field
    images = {a: image_law(rule, a, field) for a in letters}
    if any("" in law for law in images.values()):
        raise NotAvailable("with an empty image, distant letters become neighbours; only -m 1 is derived")
    _require_room_for_words(rule, letters, length, eigenvalue)
    known = 2
    columns = _induced_rule(images, known, field)
    while known < length and _reach(images, list(columns)) == known:
        known = min(math.ceil(known * 3 / 2), length)
        columns = _induced_rule(images, known, field)
    words = sorted(columns)
    matrix = [[columns[u].get(v, field.zero) for u in words] for v in words]
    weights = dict(zip(words, _eigenvector(matrix, eigenvalue)))
    if known < length:
        weights = _without_denominators(weights)  # so that no sum needs a gcd
    while known < length:
        known = min(_reach(images, list(weights)), length)
        longer: WordLaw = {}
        for word, weight in track(weights.items(), f"words of length {known}", len(weights)):
            for window, mean in _windows(images, word, known, field).items():
                add_chance(longer, window, weight * mean)
        weights = longer
    return weights


def _require_room_for_words(rule: Rule, letters: str, length: int, eigenvalue: Perron) -> None:
    """The words are counted without being listed, the shorter first, so that a refusal comes early."""
    productions = tuple(rule[a] for a in letters)
    lasting = replace(rule, letters=letters, productions=productions, start=letters, letter=letters[0])
    building = _STEPS_PER_PRODUCT * capped(length)  # a word's windows grow letter by letter
    limit_steps(building * capped(length), _JOB, _SMALLER)  # all but a periodic word have over `length`
    counted = _FIRST_COUNTED_LENGTH
    while counted < length:
        limit_steps(building * capped(int(complexity(lasting, counted))), _JOB, _SMALLER)
        counted *= 2
    words = capped(int(complexity(lasting, length)))
    degree = max(eigenvalue.minimal.coefficients(Z))

    def steps(parameters: int) -> float:
        """A frequency has a quotient for each power of the eigenvalue, whose degree is about the length."""
        terms = degree * (capped_power(length, parameters) + 1)
        return words * (building + _STEPS_PER_WRITTEN_TERM * terms)

    parameters = len(rule.parameters)
    require_steps(steps(parameters), _JOB, _SMALLER, least=steps(min(parameters, 1)))


def _reach(images: dict[str, WordLaw], words: list[str]) -> int:
    """The length of the longest windows that the image of each of these words is sure to hold."""
    shortest = {letter: min(map(len, law)) for letter, law in images.items()}
    return 1 + min(sum(shortest[letter] for letter in word[1:]) for word in words)


def _without_denominators(weights: WordLaw) -> WordLaw:
    first, *others = weights.values()
    multiple = first.den
    for weight in others:
        multiple *= weight.den / multiple.gcd(weight.den)
    return {word: weight * RationalFunction(multiple) for word, weight in weights.items()}


def _elimination_steps(size: int) -> float:
    """While the entries stay small."""
    return _STEPS_PER_PRODUCT * size**3


def _eigenvector(matrix: Matrix, eigenvalue: Perron) -> Vector:
    """In terms of z, unless the eigenvalue is rational."""
    field = eigenvalue.field
    least = _elimination_steps(len(matrix))
    terms = capped_power(1 + len(matrix) / _PIVOTS_PER_TERM, len(field.meanings) - 1)
    require_steps(least * terms, _JOB, _SMALLER, least=least)
    coefficients = eigenvalue.minimal.coefficients(Z)
    z = -coefficients[0] / coefficients[1] if max(coefficients) == 1 else field.generators[Z]
    # With the first entry fixed at 1, the remaining equations are regular at the Perron eigenvalue.
    others = range(1, len(matrix))
    system = [[z - matrix[a][b] if a == b else -matrix[a][b] for b in others] for a in others]
    return [field.one, *solve(system, [matrix[a][0] for a in others])]


def _lasting_letters(rule: Rule) -> str:
    """The primitive class that the word ends up made of."""
    letters = rule.occurring()
    if is_primitive(rule, letters):
        return letters
    closed = [group for group in classes(rule, letters) if _is_closed(rule, group)]
    if rule.constant_length() is not None and len(closed) == 1 and is_primitive(rule, closed[0]):
        return closed[0]  # every other class leaks into this one, so it grows more slowly
    raise NotAvailable("the rule is not primitive, so its frequencies may oscillate or be random; see mean")


def _is_closed(rule: Rule, group: str) -> bool:
    return all(child in group for letter in group for child in rule.children(letter))


def _induced_rule(images: dict[str, WordLaw], length: int, field: Field) -> dict[str, WordLaw]:
    """The windows of each legal word of this length."""
    columns: dict[str, WordLaw] = {}

    def column(word: str) -> WordLaw:
        limit_steps(_elimination_steps(len(columns)), _JOB, _SMALLER)
        columns[word] = _windows(images, word, length, field)
        return columns[word]

    reachable([_legal_word(images, length)], column)
    return columns


def _windows(images: dict[str, WordLaw], word: str, length: int, field: Field) -> WordLaw:
    """The expected number of each window of this length that starts in the image of the first letter."""
    tails: WordLaw = {"": field.one}
    for letter in word[1:]:
        longer: WordLaw = {}
        for tail, chance in tails.items():
            for image, other in images[letter].items():
                add_chance(longer, (tail + image)[: length - 1], chance * other)
        tails = longer
    means: WordLaw = {}
    for head, chance in images[word[0]].items():
        for tail, other in tails.items():
            for start in range(len(head)):
                add_chance(means, (head + tail)[start : start + length], chance * other)
    return means


def _legal_word(images: dict[str, WordLaw], length: int) -> str:
    """Some word of this length that occurs: each letter keeps its longest descendant."""
    longest = {letter: letter for letter in images}
    while max(map(len, longest.values())) < length:
        longest = {
            letter: max((_replaced(image, longest) for image in law), key=len)
            for letter, law in images.items()
        }
    return max(longest.values(), key=len)[:length]


def _replaced(word: str, images: dict[str, str]) -> str:
    return "".join(images[letter] for letter in word)
