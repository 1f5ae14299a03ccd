import json

import pytest

import exactsub as es

NOTES = r"""---
title: $t$
---
# On $n$
About 50% of `$c$` is *so* that
$a = 50%$, and
$$
b = 1
- 2
$$
```python
$$ no $$
```
```math
c = 3
```
> - \( d \) and \[ e = 4 \]
>   $$
>   f
>   $$

\begin{align} g \\
h \end{align}
"""


def mathematics(found):
    return [part for part in found.outline if isinstance(part, list) or part[0] == part[-1] == "$"]


@pytest.mark.parametrize("name", ["a.md", "a.qmd", "a.Rmd", "a.markdown"])
def test_mathematics_with_its_lines(read, name):
    found = read(NOTES, name)
    assert mathematics(found) == ["$n$", r"$a=50\%$", ["b=1-2"], ["c=3"], "$d$", ["e=4"], ["f"], ["g", "h"]]
    assert found.lines == [4, 6, 8, 15, 17, 17, 19, 22, 23]
    assert found.outline[:5] == ["HEADING", "On", "$n$", "PARAGRAPH", "About 50% of is so that"]
    assert found.warnings == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It costs $5 and $10, or \\$3.", []),
        ("It costs $5 each, and $ x = 1 $ or $2 a$.", ["$x=1$", "$2a$"]),
        (r"See \[1\] and C:\input {", []),
        ("$\\newcommand{\\v}{1}$\n\n$$\\v$$", [["1"]]),
        ("\\newcommand{\\v}{1}\n\n$\\v$", ["$1$"]),
        (r"$$\begin{align*} a \\ b \end{align*}$$", [["a", "b"]]),
        ("| a | b |\n|-|-|\n| $|x|$ | $y$ |", ["$|x|$", "$y$"]),
        ("<div>\n$a<b$ <!-- $c$ --> <code>$d$</code>\n</div>", ["$a<b$"]),
        ("$`a`$ $b$$c$ $a*b*c_1$", ["$a$", "$b$", "$c$", "$a*b*c_1$"]),
        ("$$ a % why\n= b $$", [["a=b"]]),
        ("$$\na\n\n= b\n$$", [["a=b"]]),
    ],
)
def test_what_is_mathematics(read, text, expected):
    assert mathematics(read(text, "a.md")) == expected


def test_comments(read):
    found = read(
        "<!-- exactsub: skip -->\n% exactsub: assume a_1 > 0\n$$a$$\n\n$$b$$ <!-- exactsub: k=2 -->\n\n"
        "$$c % exactsub: k=3\n$$\n\n`<!-- exactsub: reset -->` $$d$$",
        "a.md",
    )
    assert [part for part in found.outline if isinstance(part, tuple)] == [("assume", "a_1 > 0")]
    assert found.annotations == ["skip", "k=2", "k=3", None]


def test_an_unclosed_display_swallows_nothing(read):
    found = read("$$ a\n\nSo\n\n$$ b $$", "a.md")
    assert found.texts == ["b"] and "a.md:1: this $$ is never closed" in found.warnings[0]


def notebook(*cells, indent=1):
    cells = [{"cell_type": kind, "metadata": {"source": "x"}, "source": source} for kind, source in cells]
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}, indent=indent)


def test_a_notebook_is_read_through_its_markdown_cells(read):
    text = notebook(
        ("markdown", ["$\\def\\v{1}$\n", "```"]),
        ("code", ["'$$ no $$'"]),
        ("markdown", ["So\n", "$$\\v = \\frac22$$"]),
        ("markdown", "Then\n$b$"),
    )
    found = read(text, "a.ipynb")
    assert mathematics(found) == [[r"1=\frac22"], "$b$"]
    assert [origin.cell for origin in found.origins] == [3, 4]
    first, second = (text.split("\n")[line - 1] for line in found.lines)
    assert "frac22" in first and "$b$" in second
    assert found.document.source_line(found.origins[0]) == r"$$\v = \frac22$$"


@pytest.mark.parametrize("text", ["", "{", "[]", "{}", '{"nbformat": 4}', '{"nbformat": 9, "cells": []}'])
def test_a_broken_notebook_is_refused(read, text):
    with pytest.raises(es.InvalidInput, match="is not a Jupyter notebook"):
        read(text, "a.ipynb")
