"""Programs written for the last release keep working. The interface may grow, but never shrink."""

from itertools import takewhile

import pytest
import surface

RELEASED = surface.released()
# What a released `**arguments` stood for.
SPELT_OUT = {"**arguments": ["x=None", "m=None", "digits=None", "letter=None", "other=None", "in_q=False"]}


def accepts_every_call(new, old):
    """Whether the parameters `new` take each call that `old` took, with the same defaults."""
    if new is None:
        return False
    needed = [
        spelt for parameter in old if parameter != "*" for spelt in SPELT_OUT.get(parameter, [parameter])
    ]
    old_positional, new_positional = (
        list(takewhile(lambda parameter: not parameter.startswith("*"), each)) for each in (old, new)
    )
    added = [parameter for parameter in new if parameter not in needed]
    return (
        new_positional[: len(old_positional)] == old_positional
        and all(parameter in new for parameter in needed)
        and all("=" in parameter or parameter.startswith("*") for parameter in added)
    )


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        (["a", "b=1", "*", "c=2"], True),
        (["a", "b=1", "c=2", "*", "d=3"], True),
        (["a", "*", "b=1", "c=2"], False),
        (["a", "d=3", "b=1", "*", "c=2"], False),
        (["a", "b=2", "*", "c=2"], False),
        (["a", "b=1"], False),
        (["a", "b=1", "*", "c=2", "d"], False),
        (None, False),
    ],
)
def test_the_comparison_of_signatures(new, accepted):
    assert accepts_every_call(new, ["a", "b=1", "*", "c=2"]) == accepted


def test_names_and_signatures():
    current = surface.names()
    assert [name for name in RELEASED["names"] if name not in current] == []
    functions = {name: old for name, old in RELEASED["names"].items() if old is not None}
    assert [name for name, old in functions.items() if not accepts_every_call(current[name], old)] == []


def lost(released, current):
    return [
        (name, entry) for name, entries in released.items() for entry in entries if entry not in current[name]
    ]


def test_base_classes():
    assert lost(RELEASED["bases"], surface.bases()) == []


def test_commands_options_and_quantities():
    assert lost(RELEASED["options"], surface.options()) == []
    assert lost(RELEASED["arguments"], {"quantities": surface.quantities()}) == []
    assert set(RELEASED["options"]) <= set(surface.options())


@pytest.mark.parametrize("command", RELEASED["json"])
def test_json_keys(command):
    assert set(RELEASED["json"][command]) <= set(surface.json_keys(command))
