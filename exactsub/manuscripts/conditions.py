"""Read the conditions that are written beside an equation, such as k = 3 or i > 1."""

import re
from dataclasses import dataclass, field

_DOTS = r"\\[lc]?dots|\.\.\."
_ON_ITERATION = re.compile(r"i(?P<relation>=|\\geq?|>)(?P<number>\d{1,3})\.?")
_ON_PARAMETER = re.compile(r"(?P<name>[kp])=(?P<value>\d+(?:[./]\d+)?)\.?")
# These say nothing that the checker does not assume anyway.
_HARMLESS = re.compile(
    rf"(\d+|{_DOTS}"
    r"|k=2|k\\geq?[12]"
    r"|0(<|\\leq?)p(<|\\leq?)1|p\\in[\[(]0,1[\])]"
    r"|(kp|2p)\\neq?1|p\\neq?(1/[2k]|\\frac\{1\}\{[2k]\})"
    r")?\.?"
)
_HARMLESS_WORDS = {"for", "all", "every", "any", "each", "and", "forall"}


@dataclass
class Conditions:
    settings: dict[str, str] = field(default_factory=dict)
    least_i: int = 1
    understood: bool = True  # all of them


def read_conditions(texts: list[str]) -> Conditions:
    """Each text is without spaces. A list such as i = 1, 2, ... comes as one text for each item."""
    conditions = Conditions(understood=not _lists_only_some_values(texts))
    for text, following in zip(texts, [*texts[1:], ""]):
        starts_a_list = re.fullmatch(rf"\d+|{_DOTS}", following)
        if match := _ON_ITERATION.fullmatch(text):
            if match["relation"] == "=" and not starts_a_list:
                conditions.settings["i"] = match["number"]
            least = int(match["number"]) + 1 if match["relation"] == ">" else int(match["number"])
            conditions.least_i = max(conditions.least_i, least)
        elif not starts_a_list and (match := _ON_PARAMETER.fullmatch(text)):
            conditions.settings[match["name"]] = match["value"]
        elif not _HARMLESS.fullmatch(text):
            conditions.understood = False
    return conditions


def _lists_only_some_values(texts: list[str]) -> bool:
    has_list = any(text.rstrip(".").isdigit() for text in texts)
    return has_list and not any(re.match(_DOTS, text) for text in texts)


def may_be_a_condition(words: str) -> bool:
    r"""Of a command with its text, such as \text{if}."""
    _command, *said = re.findall("[a-z]+", words.lower())
    return not _HARMLESS_WORDS.issuperset(said)
