"""Rules from text, files, mappings and preset names."""

import os
import re
from collections.abc import Collection, Mapping, Set
from pathlib import Path
from typing import NamedTuple, TypeAlias

import sympy as sp

from exactsub.notation.reading.arguments import Number, exact
from exactsub.notation.reading.reader import read
from exactsub.notation.symbols import INTEGER_NAMES, k, p, q
from exactsub.rules.rule import Production, Rule, bernoulli, percolation, require_not_negative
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


class _Statement(NamedTuple):
    """One letter's rule, and the line on which it begins."""

    line: int
    text: str


class _Image(NamedTuple):
    """A word as it was written, with its probability if it was given one."""

    word: str
    chance: object = None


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

_ARROW = re.compile(r"[-−–—]+>|=>|[→↦⟶⟼⇒]|\\(?:to|(?:long)?(?:mapsto|rightarrow))")
_EMPTY = {"ε", "ϵ", "∅", r"\epsilon", r"\varepsilon", r"\emptyset", '""', "''", "()", "_", "-"}
_NAMES_OF_EMPTY = {"eps", "epsilon", "empty"}  # unless the rule's letters spell them
_COMMENT = re.compile(r"(#|//|(^|\s)%).*")
# What comes along when a rule is copied from LaTeX: spacing, $, &, a row's end and angle brackets.
_DECORATION = re.compile(r"\\[,;! ]|[$&\u200b]|\\\\\s*$|\\[lr]angle|[⟨⟩]")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_NUMBERED_NAME = re.compile(r"(?<![\w.])[A-Za-z][0-9]+")
_LONE_LETTER = re.compile(r"\b[A-Za-z]\b")
_USUAL_PARAMETERS = "pqrstuvw"


def load_rule(source: RuleSource) -> Rule:
    if isinstance(source, Mapping):
        return _build({str(a): _mapped_images(str(a), images) for a, images in source.items()})
    if isinstance(source, os.PathLike):
        return _parse(read_text(Path(source)))
    if not isinstance(source, str):
        raise RuleError(f"a rule is text, a path or a mapping, not {type(source).__name__}")
    name = source.strip().lower().replace("_", "-")
    if name in _PRESETS_IN_K_AND_P:
        return _PRESETS_IN_K_AND_P[name](k, p)
    if name in _WRITTEN_PRESETS:
        preset = _WRITTEN_PRESETS[name]
        return _parse(preset.text).counting(preset.letter, preset.start)
    if os.path.isfile(source):
        return _parse(read_text(Path(source)))
    if _ARROW.search(source):
        return _parse(source)
    raise RuleError(
        f"{quoted(source)} is no file, preset or rule; write a rule like 'a -> ab | ba; b -> a', "
        f"or choose from {', '.join(PRESETS)}"
    )


def _statements(text: str) -> list[_Statement]:
    """The text, split at lines and semicolons. A bar on either side of a break continues a statement."""
    statements: list[_Statement] = []
    for number, line in enumerate(text.replace("\ufeff", "").splitlines(), 1):
        plain = _DECORATION.sub(" ", _COMMENT.sub("", line)).replace(r"\mid", "|")
        for part in filter(None, map(str.strip, plain.split(";"))):
            if statements and _continues(statements[-1].text, part):
                previous = statements.pop()
                joined = previous.text.rstrip("|") + "|" + part.lstrip("|")
                statements.append(_Statement(previous.line, joined))
            else:
                statements.append(_Statement(number, part))
    return statements


def _continues(previous: str, part: str) -> bool:
    return (previous.endswith("|") or part.startswith("|")) and not _ARROW.search(part)


def _parse(text: str) -> Rule:
    rules: dict[str, list[_Image]] = {}
    for number, statement in _statements(text):
        letter, *bodies = (part.strip() for part in _ARROW.split(statement))
        if len(bodies) != 1:
            raise RuleError(
                f"line {number}: {quoted(statement)} needs exactly one arrow; "
                "write one letter's rule per line, or end each with a semicolon"
            )
        if letter in rules:
            raise RuleError(f"line {number}: letter {letter} has a second rule; join its images with |")
        rules[letter] = [_written_image(image) for image in bodies[0].split("|")]
    return _build(rules)


def _written_image(text: str) -> _Image:
    word, colon, chance = text.partition(":")
    return _Image(word, chance) if colon else _Image(word)


def _mapped_images(letter: str, images: object) -> list[_Image]:
    """The images in a mapping's value, which should be `LetterImages`."""
    if isinstance(images, str):
        return [_Image(images)]
    if isinstance(images, Mapping):
        images = list(images.items())
    if isinstance(images, Set):
        images = sorted(images, key=str)  # a set's own order changes from run to run
    if not isinstance(images, Collection) or not len(images):
        raise _not_images(letter)
    return [_mapped_image(letter, image) for image in images]


def _mapped_image(letter: str, image: object) -> _Image:
    if isinstance(image, str):
        return _Image(image)
    if isinstance(image, list | tuple) and len(image) == 2 and isinstance(image[0], str):
        return _Image(*image)
    raise _not_images(letter)


def _not_images(letter: str) -> RuleError:
    return RuleError(f"letter {letter} needs a word, a list of words, or a mapping of words to probabilities")


def _build(rules: dict[str, list[_Image]]) -> Rule:
    if not 0 < len(rules) <= MAX_LETTERS:
        raise RuleError(f"a rule needs from 1 to {MAX_LETTERS} letters; write it like 'a -> ab | ba; b -> a'")
    for letter in rules:
        if len(letter) != 1 or not letter.isalnum() or letter in _EMPTY:
            raise RuleError(f"{quoted(letter)} is not a letter; use one letter or digit before each arrow")
    letters = "".join(rules)
    productions = tuple(_production(letter, images, letters) for letter, images in rules.items())
    rule = Rule(letters, productions, start=letters[0], letter=letters[0])
    if reserved := [x for x in rule.parameters if x.name in INTEGER_NAMES]:
        raise RuleError(
            f"{reserved[0]} stands for a whole number; give the parameter another name, such as r"
        )
    try:
        return rule.validated()
    except RuleError:
        if q not in rule.parameters:
            raise
    return rule.at({q: 1 - p}).validated()  # q is a parameter of its own only if the sums allow it


def _production(letter: str, images: list[_Image], letters: str) -> Production:
    given = [image.chance is not None for image in images]
    if any(given) and not all(given):
        raise RuleError(f"letter {letter} has probabilities on only some images; give all of them, or none")
    pieces: dict[str, sp.Expr] = {}
    for image in images:
        word = _word(letter, image.word, letters)
        chance = sp.Rational(1, len(images)) if image.chance is None else _chance(letter, image.chance)
        pieces[word] = pieces.get(word, 0) + chance
    return Production(tuple(pieces.items()))


def _word(letter: str, written: str, letters: str) -> str:
    word = "".join(written.split())
    if word in _EMPTY or (word in _NAMES_OF_EMPTY and not set(word) <= set(letters)):
        return ""
    for character in word:
        if not character.isalnum():
            raise RuleError(
                f"an image of letter {letter} holds {character!r}; write images like 'ab: 1/2 | ba: 1/2'"
            )
    return word


def _chance(letter: str, given: object) -> sp.Expr:
    try:
        chance = _read_chance(given) if isinstance(given, str) else exact(given, "a probability")
    except InvalidInput as error:
        raise RuleError(f"cannot read the probability {quoted(given)} of letter {letter}: {error}") from None
    if chance.is_Matrix or _has_huge_power(chance):
        raise RuleError(
            f"a probability of letter {letter} must be one formula, of degree at most {_MAX_DEGREE}"
        )
    require_not_negative(chance, letter)
    return chance.xreplace({x: exact(x, "a probability") for x in chance.atoms(sp.Float)})


def _read_chance(written: str) -> sp.Expr:
    text = _DECIMAL_COMMA.sub(".", written.strip()).replace("%", "/100")
    names = {*_NUMBERED_NAME.findall(text), *_USUAL_PARAMETERS, *_LONE_LETTER.findall(text)}
    return read(text, variables=names, only_arithmetic=True).value


def _has_huge_power(formula: sp.Expr) -> bool:
    return any(power.exp.is_Integer and abs(power.exp) > _MAX_DEGREE for power in formula.atoms(sp.Pow))
