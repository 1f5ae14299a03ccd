"""The report's prose, which is kept as plain text in `templates/`.

A template holds passages, each under a line `[its-name]`. A passage is one paragraph, however its lines are
broken. In it, `$...$` is mathematics, `@name` or `@{name}` stands for a computed value, and `@@` is an at
sign. A line that starts with `%` is a comment.
"""

import re
from functools import cache
from importlib import resources
from string import Template

TEMPLATES = resources.files("exactsub.paper") / "templates"


class Passage(Template):
    delimiter = "@"  # LaTeX has taken the dollar sign


@cache
def passages_of(template: str) -> dict[str, Passage]:
    text = (TEMPLATES / f"{template}.txt").read_text(encoding="utf-8")
    text = re.sub(r"^%.*", "", text, flags=re.MULTILINE)
    _, *parts = re.split(r"^\[([\w-]+)\] *$", text, flags=re.MULTILINE)
    names, bodies = parts[::2], parts[1::2]
    return {name: Passage(" ".join(body.split())) for name, body in zip(names, bodies)}


def passage(address: str, /, **values: str | int) -> str:
    """The passage at `address`, which is "template.passage", with `values` for its placeholders.

    >>> passage("evidence.rising-crossover", first="0.8", last="0.99")
    'it rises from $0.8$ at $i = 1$ to $0.99$ at $i = 100$'
    """
    template, name = address.split(".")
    return passages_of(template)[name].substitute(values)
