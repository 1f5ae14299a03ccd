"""Estimate how wide LaTeX mathematics will be, and break it into lines."""

import re

GAP = "\x00"  # marks where a line may break

# Widths in digits, from the metrics of Computer Modern.
_WIDTHS = {"+": 2.45, "-": 2.45, "=": 2.7, "(": 0.8, ")": 0.8, ",": 0.9, "i": 0.7, " ": 0, GAP: 0, "&": 2}
_WIDTHS |= {
    r"\log": 3.3,
    r"\ln": 2.4,
    r"\sum": 3.3,
    r"\cdot": 1.5,
    r"\times": 2.45,
    r"\sqrt": 2,
    r"\min": 3.7,
}
_WIDTHS |= dict.fromkeys([r"\left", r"\right", r"\biggl", r"\biggr"], 0.8) | {r"\bigl": 0.2, r"\bigr": 0.2}
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\?.", re.DOTALL)


def width_of(source: str) -> float:
    tokens = _TOKEN.findall(source)[::-1]

    def item() -> float:
        token = tokens.pop() if tokens else " "
        if token == "{":
            total = 0.0
            while tokens and tokens[-1] != "}":
                total += item()
            del tokens[-1:]
            return total
        if token in (r"\frac", r"\binom"):
            return max(item(), item()) + (0.5 if token == r"\frac" else 3)
        if token in "^_":
            return 0.8 * item() + 0.1
        return _WIDTHS.get(token, 1 if token.isdigit() else 1.15)

    total = 0.0
    while tokens:
        total += item()
    return total


def break_lines(source: str, width: float) -> list[str]:
    """Fill lines, breaking before an operator and inside as few brackets as will do."""
    pieces = source.split(GAP)
    widths = [width_of(piece) for piece in pieces]
    depths = [0]
    for piece in pieces:
        depths.append(depths[-1] + piece.count("(") - piece.count(")"))
    lines: list[str] = []
    start = 0
    while start < len(pieces):
        end, used, choices = start + 1, widths[start] + 4 * bool(lines), []
        while end < len(pieces) and used + widths[end] <= width:
            if used > 0.55 * width:
                choices.append(end)
            used, end = used + widths[end], end + 1
        if end < len(pieces):
            end = min([*choices, end], key=lambda n: (2 * depths[n] + 3 * (not _signed(pieces[n])), -n))
        line = "".join(pieces[start:end]).strip()
        joined = not lines or _signed(line) or line.startswith(r"\cdot")
        lines.append(line if joined else r"\times " + line)
        start = end
    return lines


def _signed(piece: str) -> bool:
    return piece.lstrip().startswith(("+", "-"))
