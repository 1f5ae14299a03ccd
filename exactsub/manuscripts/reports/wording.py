"""Small pieces of text that every form of the report uses."""

from difflib import SequenceMatcher

_LONGEST_EXCERPT = 160  # characters


def printable(text: str) -> str:
    """On one line, with each control character spelt out, so that no terminal obeys it."""
    return "".join(map(_spelt_out, text))


def _spelt_out(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else f"<U+{ord(character):04X}>"


def one_line(text: str) -> str:
    return " ".join(text.split())


def joined(*parts: str) -> str:
    return "; ".join(part for part in parts if part)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def without_middle(text: str) -> str:
    """A formula that is too long to read, cut down to its two ends."""
    text = one_line(text)
    half = _LONGEST_EXCERPT // 2
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[:half]} [...] {text[-half:]}"


def around(formula: str, line: str) -> str:
    """The part of a long source `line` that is most like the `formula`, whose macros may be expanded."""
    line, formula = one_line(line), one_line(formula)[-_LONGEST_EXCERPT:]
    if len(line) <= _LONGEST_EXCERPT:
        return line
    match = SequenceMatcher(None, line, formula, autojunk=False).find_longest_match()
    middle = match.a - match.b + len(formula) // 2
    start = max(0, min(middle - _LONGEST_EXCERPT // 2, len(line) - _LONGEST_EXCERPT))
    stop = start + _LONGEST_EXCERPT
    before, after = "[...] " if start else "", " [...]" if stop < len(line) else ""
    return before + line[start:stop].strip() + after
