"""Turn one formula into MathML that holds mathematics and nothing else."""

import re
import unicodedata
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from exactsub.manuscripts.documents.tex_arguments import group_end
from exactsub.manuscripts.reports.wording import printable

# The converter passes on links, styles and classes, so only what is listed here is copied from it.
_TOKENS = {"mi", "mn", "mo", "mtext"}
_CHILDREN = {
    "mfrac": 2,
    "mroot": 2,
    "msub": 2,
    "msup": 2,
    "munder": 2,
    "mover": 2,
    "msubsup": 3,
    "munderover": 3,
}
_ELEMENTS = {*_TOKENS, *_CHILDREN, *"mrow msqrt mstyle mspace mphantom menclose mtable mtr mtd".split()}
_FLAG, _LENGTH = "true|false", r"0|\d?\.\d+(em|ex)|\d(em|ex)"
_ATTRIBUTES = {
    **dict.fromkeys(("accent", "displaystyle", "fence", "largeop", "movablelimits", "stretchy"), _FLAG),
    **dict.fromkeys(("linethickness", "lspace", "rspace", "maxsize", "minsize", "width"), _LENGTH),
    "columnalign": "left|center|right",
    "form": "prefix|infix|postfix",
    "mathvariant": "normal",
    "notation": "box|updiagonalstrike|downdiagonalstrike",
    "scriptlevel": "[012]",
}
_DEFINITION = re.compile(r"\\(?:def|(?:re)?new(?:command|environment)|DeclareMathOperator)(?![A-Za-z])")
_SIZED = re.compile(r"\\(?:left|right|middle)(?![A-Za-z])\s*(\.?)")
_CHARACTER = re.compile(r"&#x0*([0-9A-Fa-f]{1,5});")
_INVISIBLE_OPERATORS = "\u2061\u2062\u2063\u2064"
_TAKE_LIMITS = {*"∑∏⋃⋂", "lim", "max", "min", "sup", "inf", "lim\u2006sup", "lim\u2006inf"}
_WITH_LIMITS = {"msub": "munder", "msup": "mover", "msubsup": "munderover"}
_LETTERLIKE = {"fraktur": "BLACK-LETTER"}


class NotTypeset(Exception):
    """The formula must be shown as its source."""


def mathml(latex: str) -> Element:
    """An mrow."""
    # A definition could grow without bound, and the converter would quietly close an open brace.
    if _DEFINITION.search(latex) or group_end(f"{{{latex}}}", 0) != len(latex) + 2:
        raise NotTypeset
    try:
        return _converted(latex)
    except NotTypeset:  # perhaps a \left has its \right in another cell, or nowhere
        return _converted(_SIZED.sub(lambda match: " " if match[1] else r"\big", latex))


def _converted(latex: str) -> Element:
    try:
        (row,) = convert_to_element(latex, display="block") if latex.strip() else [Element("mrow")]
        return _copy(row)
    except Exception as error:  # the converter's errors have no common base
        raise NotTypeset from error


def _copy(source: Element) -> Element:
    if len(source) != _CHILDREN.get(source.tag, len(source)):
        raise NotTypeset
    is_token = source.tag in _TOKENS and len(source) == 0
    copy = Element(source.tag if is_token or source.tag in _ELEMENTS - _TOKENS else "mrow")
    for name, value in source.items():
        if name in _ATTRIBUTES and re.fullmatch(_ATTRIBUTES[name], value):
            copy.set(name, value)
    if is_token:
        text = _CHARACTER.sub(lambda match: chr(int(match[1], 16)), source.text or "")
        copy.text = "".join(_shown(character, source.get("mathvariant")) for character in text)
        _mend(copy, copy.text)
    copy.extend([_copy(child) for child in source])
    if copy.tag in _WITH_LIMITS and copy[0].text in _TAKE_LIMITS:
        copy.tag = _WITH_LIMITS[copy.tag]
        copy[0].set("movablelimits", "true")
    return copy


def _mend(token: Element, text: str) -> None:
    if token.tag == "mi" and re.fullmatch(r"\\[A-Za-z]+", text):
        token.set("class", "unknown")
    elif token.tag == "mi" and text in (":", ";", "±", "∣"):  # the converter takes these for letters
        token.tag = "mo"
    elif token.tag == "mi" and text == "~":
        token.tag, token.text = "mo", "∼"
    elif token.tag == "mo" and text in ("∞", "∂", "∅"):
        token.tag = "mi"
    elif token.tag == "mo" and text in ("/", "."):
        token.attrib.update(lspace="0", rspace="0")
    elif text.isalpha() and len(text) > 1 and token.tag != "mtext":  # a name such as log or Var
        token.tag = "mo"
        token.attrib.update(lspace="0.1em", rspace="0.1em")


def _shown(character: str, variant: str | None) -> str:
    """Browsers ignore most of mathvariant, but have a character for each letter in each alphabet."""
    if character.isspace() or character in _INVISIBLE_OPERATORS:
        return character if unicodedata.category(character) != "Cc" else " "
    if variant is None or not character.isalnum():
        return printable(character)
    letter = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(character, ""))
    alphabet = variant.upper().replace("BOLD-", "BOLD ").replace("-ITALIC", " ITALIC")
    for name in (f"MATHEMATICAL {alphabet} {letter}", f"{_LETTERLIKE.get(variant, alphabet)} {letter}"):
        try:
            return unicodedata.lookup(name)
        except KeyError:
            continue
    return character
