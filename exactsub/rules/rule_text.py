"""Rules from text, files, mappings and preset names."""

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias

import sympy as sp

from exactsub.notation.reading.arguments import Number, exact
from exactsub.notation.symbols import INTEGER_NAMES, k, p
from exactsub.rules.completing import completed
from exactsub.rules.images import Image, mapped_images, written_images
from exactsub.rules.production import Production
from exactsub.rules.rule import Rule, bernoulli, percolation
from exactsub.rules.spelling import Alphabet, UnknownLetter, name_of_letter
from exactsub.rules.typeset_rules import looks_like_rule, statements_in
from exactsub.rules.validation import require_not_negative
from exactsub.support.errors import InvalidInput, RuleError, quoted
from exactsub.support.files import read_text
from exactsub.support.mappings import AnyMapping

# A letter's image; equally likely images; or images with their probabilities.
LetterImages: TypeAlias = str | Collection[str | tuple[str, Number]] | Mapping[str, Number]
# Rule text, a preset's name, a file, or a mapping from letters to their images.
RuleSource: TypeAlias = str | os.PathLike[str] | AnyMapping[str | int, LetterImages]


class _Preset(NamedTuple):
    text: str
    start: str
    letter: str


_PRESETS_IN_K_AND_P = {"percolation": percolation, "bernoulli": bernoulli}
# The paper's own rules start where it starts them, and count ones.
_WRITTEN_PRESETS = {
    "cantor": _Preset("1 -> 101; 0 -> 000", start="1", letter="1"),
    "fibonacci": _Preset("0 -> 1; 1 -> 10", start="0", letter="1"),
    "thue-morse": _Preset("0 -> 01; 1 -> 10", start="0", letter="1"),
    "random-fibonacci": _Preset("a -> ab: p | ba: 1-p; b -> a", start="a", letter="a"),
    "random-period-doubling": _Preset("a -> ab: p | ba: 1-p; b -> aa", start="a", letter="a"),
    "random-thue-morse": _Preset("a -> ab: p | ba: 1-p; b -> ba: p | ab: 1-p", start="a", letter="a"),
}
PRESETS = (*_PRESETS_IN_K_AND_P, *_WRITTEN_PRESETS)
MAX_LETTERS = 26
_MAX_DEGREE = 1000

_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_NUMBERED_NAME = re.compile(r"(?<![\w.])[A-Za-z][0-9]+")
_LONE_LETTER = re.compile(r"\b[A-Za-z]\b")
_USUAL_PARAMETERS = "pqrstuvw"


def load_rule(source: RuleSource, *, normalise: bool = False) -> Rule:
    """With `normalise`, probabilities whose sum is a number are divided by it."""
    if isinstance(source, Mapping):
        images = {name_of_letter(str(a)): mapped_images(str(a), given) for a, given in source.items()}
        return _build(images, normalise)
    if isinstance(source, os.PathLike):
        return _parse(read_text(Path(source)), normalise)
    if not isinstance(source, str):
        raise RuleError(f"a rule is text, a path or a mapping, not {type(source).__name__}")
    name = source.strip().lower().replace("_", "-")
    if name in _PRESETS_IN_K_AND_P:
        return _PRESETS_IN_K_AND_P[name](k, p)
    if name in _WRITTEN_PRESETS:
        preset = _WRITTEN_PRESETS[name]
        return _parse(preset.text, normalise).counting(preset.letter, preset.start)
    if os.path.isfile(source):
        return _parse(read_text(Path(source)), normalise)
    if looks_like_rule(source):
        return _parse(source, normalise)
    raise RuleError(
        f"{quoted(source)} is no file, preset or rule; write a rule like 'a -> ab | ba; b -> a', "
        f"or choose from {', '.join(PRESETS)}"
    )


def _parse(text: str, normalise: bool) -> Rule:
    statements = [(name_of_letter(a), x) for x in statements_in(text) for a in x.letters]
    alphabet = Alphabet(tuple(dict.fromkeys(name for name, _ in statements)))
    rules: dict[str, list[Image]] = {}
    for name, statement in statements:
        images = [*rules.get(name, ()), *written_images(statement.images, alphabet)]
        if name in rules and any(image.chance is None for image in images):
            raise RuleError(f"line {statement.line}: letter {name} has a second rule; join its images with |")
        rules[name] = images
    return _build(rules, normalise)


def _build(rules: dict[str, list[Image]], normalise: bool) -> Rule:
    if not 0 < len(rules) <= MAX_LETTERS:
        raise RuleError(f"a rule needs from 1 to {MAX_LETTERS} letters; write it like 'a -> ab | ba; b -> a'")
    alphabet = Alphabet(tuple(rules))
    letters = alphabet.letters
    productions = tuple(_production(name, images, alphabet) for name, images in rules.items())
    names = alphabet.names if letters != "".join(rules) else ()
    rule = Rule(letters, productions, start=letters[0], letter=letters[0], long_names=names)
    if reserved := [x for x in rule.parameters if x.name in INTEGER_NAMES]:
        raise RuleError(
            f"{reserved[0]} stands for a whole number; give the parameter another name, such as r"
        )
    return completed(rule, normalise=normalise)


def _production(letter: str, images: list[Image], alphabet: Alphabet) -> Production:
    given = [image.chance is not None for image in images]
    if any(given) and not all(given):
        raise RuleError(f"letter {letter} has probabilities on only some images; give all of them, or none")
    pieces: dict[str, sp.Expr] = {}
    for image in images:
        word = _word(letter, image.word, alphabet)
        chance = sp.Rational(1, len(images)) if image.chance is None else _chance(letter, image.chance)
        pieces[word] = pieces.get(word, 0) + chance
    return Production(tuple(pieces.items()))


def _word(letter: str, written: str, alphabet: Alphabet) -> str:
    try:
        return alphabet.word(written)
    except UnknownLetter as unknown:
        problem = f"letter {unknown.name}, in an image of {letter}, has no rule; add {unknown.name} -> ..."
    except RuleError as error:
        advice = "" if ";" in str(error) else "; write images like 'ab: 1/2 | ba: 1/2', or like {ab, ba}"
        problem = f"in an image of letter {letter}, {error}{advice}"
    raise RuleError(problem)


def _chance(letter: str, given: object) -> sp.Expr:
    try:
        chance = _read_chance(given) if isinstance(given, str) else exact(given, "a probability")
    except InvalidInput as error:
        raise RuleError(f"cannot read the probability {quoted(given)} of letter {letter}: {error}") from None
    if chance.is_Matrix or _has_huge_power(chance):
        raise RuleError(
            f"a probability of letter {letter} must be one formula, of degree at most {_MAX_DEGREE}"
        )
    require_not_negative(chance, f"letter {letter}")
    return chance.xreplace({x: exact(x, "a probability") for x in chance.atoms(sp.Float)})


def _read_chance(written: str) -> sp.Expr:
    from exactsub.notation.reading.reader import read  # the paper's rule starts sooner without it

    text = _DECIMAL_COMMA.sub(".", written.strip()).replace("%", "/100")
    names = {*_NUMBERED_NAME.findall(text), *_USUAL_PARAMETERS, *_LONE_LETTER.findall(text)}
    return read(text, variables=names, only_arithmetic=True).value


def _has_huge_power(formula: sp.Expr) -> bool:
    return any(power.exp.is_Integer and abs(power.exp) > _MAX_DEGREE for power in formula.atoms(sp.Pow))
