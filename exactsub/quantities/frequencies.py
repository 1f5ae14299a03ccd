"""Limiting frequencies of letters and short words: the Perron vector of the rule's action on words."""

import sympy as sp

from exactsub.kernels.linear_algebra import reachable, solve
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.real_roots import RealRoot
from exactsub.notation.field import Field
from exactsub.quantities.spectrum import Z, classes, is_primitive, mean_entries, perron, spectral_field
from exactsub.quantities.words import WordLaw, image_law
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped_power, require_steps


def frequencies(rule: Rule, length: int = 1) -> dict[str, sp.Expr]:
    """They hold almost surely given survival, where no symbolic probability vanishes."""
    if length < 1:
        raise InvalidInput("words have at least one letter; give -m 1 or more")
    rule = rule.support()
    letters, field = _lasting_letters(rule), spectral_field(rule)
    eigenvalue = perron(rule, letters, field)
    if eigenvalue.sample.compare(RealRoot.at(1)) <= 0 and eigenvalue.minimal.variables() == {Z}:
        raise NotAvailable("the words of this rule do not grow, so they have no limiting frequencies")
    if length == 1:
        words, matrix = list(letters), mean_entries(rule, letters, field)
    else:
        columns = _induced_rule(rule, letters, length, field)
        words = sorted(columns)
        matrix = [[columns[u].get(v, field.zero) for u in words] for v in words]
    z, coefficients = field.generators[Z], eigenvalue.minimal.coefficients(Z)
    require_steps(
        len(words) ** 3 * 20 * (max(coefficients) ** 4 + 9) ** (1 + bool(rule.symbols)) / 10,
        "these frequencies",
        "choose a smaller -m",
    )
    if max(coefficients) == 1:
        z = -coefficients[0] / coefficients[1]
    # With the first entry fixed at 1, the remaining equations are regular at the Perron eigenvalue.
    system = [[z * int(a == b) - matrix[a][b] for b in range(1, len(words))] for a in range(1, len(words))]
    vector = [field.one, *solve(system, [row[0] for row in matrix[1:]])]
    total = sum(vector, field.zero)
    result = {word: eigenvalue.evaluate(entry / total) for word, entry in zip(words, vector)}
    return {a: result.get(a, sp.S.Zero) for a in rule.letters} if length == 1 else result


def _lasting_letters(rule: Rule) -> str:
    """The primitive class that the word ends up made of."""
    letters = rule.occurring()
    if is_primitive(rule, letters):
        return letters
    closed = [g for g in classes(rule, letters) if all(b in g for a in g for b in rule.children(a))]
    if rule.constant_length() is not None and len(closed) == 1 and is_primitive(rule, closed[0]):
        return closed[0]  # every other class leaks into this one, so it grows more slowly
    raise NotAvailable("the rule is not primitive, so its frequencies may oscillate or be random; see mean")


def _induced_rule(rule: Rule, letters: str, length: int, field: Field) -> dict[str, WordLaw]:
    """For each legal word u: the expected number of windows v that start in the image of u's first letter."""
    require_steps(1e3 * length * capped_power(1.3, length), "these frequencies", "choose a smaller -m")
    images = {a: image_law(rule, a, field) for a in letters}
    if any("" in law for law in images.values()):
        raise NotAvailable("with an empty image, distant letters become neighbours; only -m 1 is derived")
    columns: dict[str, WordLaw] = {}

    def windows(word: str) -> WordLaw:
        require_steps(len(columns) ** 3 * 20, "these frequencies", "choose a smaller -m")
        tails: WordLaw = {"": field.one}
        for letter in word[1:]:
            longer: WordLaw = {}
            for tail, chance in tails.items():
                for image, other in images[letter].items():
                    _add(longer, (tail + image)[: length - 1], chance * other)
            tails = longer
        column = columns[word] = {}
        for head, chance in images[word[0]].items():
            for tail, other in tails.items():
                for start in range(len(head)):
                    _add(column, (head + tail)[start : start + length], chance * other)
        return column

    reachable([_legal_word(images, length)], windows)
    return columns


def _legal_word(images: dict[str, WordLaw], length: int) -> str:
    """Some word of this length that occurs: each letter keeps its longest descendant."""
    longest = {letter: letter for letter in images}
    while len(word := max(longest.values(), key=len)) < length:
        longest = {a: max(("".join(map(longest.__getitem__, w)) for w in images[a]), key=len) for a in images}
    return word[:length]


def _add(law: WordLaw, word: str, chance: RationalFunction) -> None:
    law[word] = law[word] + chance if word in law else chance
