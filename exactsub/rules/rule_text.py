"""Rules from text, files, mappings and preset names."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import sympy as sp

from exactsub.notation.reading.arguments import Number, exact
from exactsub.notation.reading.reader import read
from exactsub.notation.symbols import INTEGER_NAMES, k, p, q
from exactsub.rules.rule import Production, Rule, bernoulli, percolation
from exactsub.support.errors import FormulaError, InvalidInput, RuleError, quoted
from exactsub.support.files import read_text

# A letter's image; equally likely images; or images with their probabilities.
LetterImages: TypeAlias = str | Sequence[str] | Sequence[tuple[str, Number]] | Mapping[str, Number]
# Rule text, a preset's name, a file, or a mapping from letters to their images.
RuleSource: TypeAlias = str | os.PathLike[str] | Mapping[str, LetterImages] | Mapping[int, LetterImages]

# Text, start and counted letter. The paper's own rules start where it starts them, and count ones.
_WRITTEN_PRESETS = {
    "cantor": ("1 -> 101; 0 -> 000", "1", "1"),
    "fibonacci": ("0 -> 1; 1 -> 10", "0", "1"),
    "thue-morse": ("0 -> 01; 1 -> 10", "0", "1"),
    "random-fibonacci": ("a -> ab: p | ba: 1-p; b -> a", "a", "a"),
    "random-period-doubling": ("a -> ab: p | ba: 1-p; b -> aa", "a", "a"),
    "random-thue-morse": ("a -> ab: p | ba: 1-p; b -> ba: p | ab: 1-p", "a", "a"),
}
PRESETS = ("percolation", "bernoulli", *_WRITTEN_PRESETS)
MAX_LETTERS = 26
_ARROW = re.compile(r"[-−–—]+>|=>|[→↦⟶⟼⇒]|\\(?:to|(?:long)?(?:mapsto|rightarrow))")
_EMPTY = {"ε", "ϵ", "∅", r"\epsilon", r"\varepsilon", r"\emptyset", '""', "''", "()", "_", "-"}
_MAX_DEGREE = 1000
Images = list[tuple[str, Any]]  # each with its probability, or None


def load_rule(source: RuleSource) -> Rule:
    if isinstance(source, Mapping):
        return _build({str(a): _mapped_images(str(a), images) for a, images in source.items()})
    if isinstance(source, os.PathLike):
        return _parse(read_text(Path(source)))
    if not isinstance(source, str):
        raise RuleError(f"a rule is text, a path or a mapping, not {type(source).__name__}")
    name = source.strip().lower().replace("_", "-")
    if name in ("percolation", "bernoulli"):
        return (percolation if name == "percolation" else bernoulli)(k, p)
    if name in _WRITTEN_PRESETS:
        text, start, letter = _WRITTEN_PRESETS[name]
        return _parse(text).counting(letter, start)
    if os.path.isfile(source):
        return _parse(read_text(Path(source)))
    if _ARROW.search(source):
        return _parse(source)
    raise RuleError(
        f"{quoted(source)} is no file, preset or rule; write a rule like 'a -> ab | ba; b -> a', "
        f"or choose from {', '.join(PRESETS)}"
    )


def _parse(text: str) -> Rule:
    lines = [re.sub(r"(#|//|(^|\s)%).*", "", line) for line in text.replace("\ufeff", "").splitlines()]
    statements: list[tuple[int, str]] = []
    for number, line in enumerate(lines, 1):
        line = re.sub(r"\\[,;! ]|[$&\u200b]|\\\\\s*$|\\[lr]angle|[⟨⟩]", " ", line).replace(r"\mid", "|")
        for part in filter(None, map(str.strip, line.split(";"))):
            continued = statements and (part.startswith("|") or statements[-1][1].endswith("|"))
            if continued and not _ARROW.search(part):
                statements[-1] = (statements[-1][0], statements[-1][1].rstrip("|") + "|" + part.lstrip("|"))
            else:
                statements.append((number, part))
    rules: dict[str, Images] = {}
    for number, statement in statements:
        letter, *bodies = (part.strip() for part in _ARROW.split(statement))
        if len(bodies) != 1:
            raise RuleError(
                f"line {number}: {quoted(statement)} needs exactly one arrow; write one letter's rule "
                "per line, or end each with a semicolon"
            )
        if letter in rules:
            raise RuleError(f"line {number}: letter {letter} has a second rule; join its images with |")
        images = (image.partition(":") for image in bodies[0].split("|"))
        rules[letter] = [(word, chance if colon else None) for word, colon, chance in images]
    return _build(rules)


def _mapped_images(letter: str, images: Any) -> Images:
    if isinstance(images, str):
        return [(images, None)]
    if isinstance(images, Mapping):
        images = list(images.items())
    if isinstance(images, list | tuple) and images:
        pairs = [(image, None) if isinstance(image, str) else image for image in images]
        if all(isinstance(x, list | tuple) and len(x) == 2 and isinstance(x[0], str) for x in pairs):
            return pairs
    raise RuleError(f"letter {letter} needs a word, a list of words, or a mapping of words to probabilities")


def _build(rules: dict[str, Images]) -> Rule:
    if not 0 < len(rules) <= MAX_LETTERS:
        raise RuleError(f"a rule needs from 1 to {MAX_LETTERS} letters; write it like 'a -> ab | ba; b -> a'")
    for letter in rules:
        if len(letter) != 1 or not letter.isalnum() or letter in _EMPTY:
            raise RuleError(f"{quoted(letter)} is not a letter; use one letter or digit before each arrow")
    letters = "".join(rules)
    productions = tuple(_production(letter, images, letters) for letter, images in rules.items())
    rule = Rule(letters, productions, letters[0], letters[0])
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


def _production(letter: str, images: Images, letters: str) -> Production:
    given = [chance is not None for _, chance in images]
    if any(given) and not all(given):
        raise RuleError(f"letter {letter} has probabilities on only some images; give all of them, or none")
    pieces: dict[str, sp.Expr] = {}
    for image, chance in images:
        word = "".join(image.split())
        if word in _EMPTY or word in ("eps", "epsilon", "empty") and not set(word) <= set(letters):
            word = ""
        if stray := [b for b in word if not b.isalnum()]:
            raise RuleError(
                f"an image of letter {letter} holds {stray[0]!r}; write images like 'ab: 1/2 | ba: 1/2'"
            )
        value = sp.Rational(1, len(images)) if chance is None else _chance(letter, chance)
        pieces[word] = pieces.get(word, 0) + value
    return Production(tuple(pieces.items()))


def _chance(letter: str, chance: Any) -> sp.Expr:
    try:
        if isinstance(chance, str):
            text = re.sub(r"(?<=\d),(?=\d)", ".", chance.strip()).replace("%", "/100")
            names = {
                *re.findall(r"(?<![\w.])[A-Za-z][0-9]+", text),
                *"pqrstuvw",
                *re.findall(r"\b[A-Za-z]\b", text),
            }
            value = read(text, variables=names, only_arithmetic=True).value
        else:
            value = exact(chance, "a probability")
    except (FormulaError, InvalidInput) as error:
        raise RuleError(f"cannot read the probability {quoted(chance)} of letter {letter}: {error}") from None
    if value.is_Matrix or any(x.exp.is_Integer and abs(x.exp) > _MAX_DEGREE for x in value.atoms(sp.Pow)):
        raise RuleError(
            f"a probability of letter {letter} must be one formula, of degree at most {_MAX_DEGREE}"
        )
    if value.is_number and value.is_negative:
        raise RuleError(f"letter {letter} has the negative probability {value}; make it 0 or more")
    return value.xreplace({x: exact(x, "a probability") for x in value.atoms(sp.Float)})
