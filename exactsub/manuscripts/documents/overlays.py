"""Mathematics as beamer's slides show it. Markup becomes spaces, so that positions stay."""

import re
from typing import NamedTuple

from exactsub.manuscripts.documents.tex_arguments import argument, blanked

SPECIFICATION = r"<(?:[-+.,|()\d\s]|[a-z]+[:@])+>"
_OVERLAY = re.compile(
    r"\\(only|alt|temporal|invisible|uncover|visible|onslide|alert|structure|action|pause|ensuremath)"
    rf"(?![A-Za-z])(?:(?<=onslide)[*+]|(?<=pause)\[\d+\])?(?:\s*({SPECIFICATION}))?"
    rf"|\\(?:color|textcolor|textbf|textit|emph|label|\\)({SPECIFICATION})"
)
_ALTERNATIVES = {"only": 1, "invisible": 1, "alt": 2, "temporal": 3}
_LAST_SLIDE = 40
_SLIDES = frozenset(range(1, _LAST_SLIDE + 1))


class _Span(NamedTuple):
    start: int
    end: int
    slides: frozenset[int]  # that show it


def readings(text: str) -> list[str]:
    """One for each slide that shows something which no fuller slide does. Most often there is just one."""
    spans: list[_Span] = []
    step = 0  # what + stands for
    for mark in _OVERLAY.finditer(text):
        if mark[3]:
            text = blanked(text, *mark.span(3))
            continue
        command, specification, position = mark[1], mark[2] or "", mark.end()
        text = blanked(text, *mark.span())
        if command == "pause" or (command == "onslide" and not text[position:].lstrip().startswith("{")):
            continue
        step += "+" in specification
        shown = _slides(re.sub(r"[+.]", str(step), specification))
        for slides in _alternatives(command, shown):
            start = position
            text, position = _unbraced(text, position)
            if command in _ALTERNATIVES:
                spans.append(_Span(start, position, slides))
    hidden = list(dict.fromkeys(_hidden_on(slide, spans) for slide in sorted(_SLIDES))) if spans else []
    fullest = [those for those in hidden if not any(others < those for others in hidden)]
    return [_without(text, those) for those in fullest] or [text]


def _slides(specification: str) -> frozenset[int]:
    for_slides = re.sub(r"(?:handout|trans|article):[^|>]*|\(-?\d+\)|\s", "", specification)
    shown: set[int] = set()
    for first, dash, last in re.findall(r"(?=[\d-])(\d{0,4})(-?)(\d{0,4})", for_slides):
        shown.update(range(int(first or 1), int((last or _LAST_SLIDE) if dash else first) + 1))
    return _SLIDES & shown or _SLIDES


def _alternatives(command: str, shown: frozenset[int]) -> list[frozenset[int]]:
    """The slides that show each of its arguments."""
    rest = _SLIDES - shown
    if command == "temporal":
        before = frozenset(slide for slide in rest if slide < min(shown))
        return [before, shown, rest - before]
    return {"alt": [shown, rest], "invisible": [rest]}.get(command, [shown])


def _unbraced(text: str, position: int) -> tuple[str, int]:
    """The braces stay if the argument is a subscript or a superscript."""
    given, end = argument(text, position)
    if given is None or text[end - 1] != "}" or text[:position].rstrip().endswith(("^", "_")):
        return text, end
    start = end - len(given) - 2
    return f"{text[:start]} {given} {text[end:]}", end


def _hidden_on(slide: int, spans: list[_Span]) -> frozenset[_Span]:
    return frozenset(span for span in spans if slide not in span.slides)


def _without(text: str, spans: frozenset[_Span]) -> str:
    for span in spans:
        text = blanked(text, span.start, span.end)
    return text
