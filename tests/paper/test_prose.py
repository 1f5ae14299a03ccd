"""The templates against the code that uses them. The code is read, so branches that never run count too."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

from exactsub.paper import prose

PAPER = Path(prose.__file__).parent
TEMPLATES = sorted((PAPER / "templates").iterdir())


def calls():
    """The address and the keywords of each call of `passage`."""
    for source in PAPER.rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "passage":
                yield ast.literal_eval(node.args[0]), {keyword.arg for keyword in node.keywords}


def passages():
    return {
        f"{template.stem}.{name}": passage
        for template in TEMPLATES
        for name, passage in prose.passages_of(template.stem).items()
    }


def test_the_code_uses_every_passage_and_no_other():
    assert {address for address, _ in calls()} == set(passages())


def test_each_call_gives_exactly_the_placeholders_of_its_passage():
    known = passages()
    for address, keywords in calls():
        assert keywords == set(known[address].get_identifiers()), address


def test_each_passage_is_well_formed():
    for address, passage in passages().items():
        assert passage.template and passage.is_valid(), address
        assert passage.template.count("$") % 2 == 0, address


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.name)
def test_no_text_of_a_template_is_lost(template):
    """It would be if it stood before the first name, or under a name that comes again."""
    lines = template.read_text(encoding="utf-8").splitlines()
    lines = [line.strip() for line in lines if line.strip() and not line.startswith("%")]
    names = [line for line in lines if re.fullmatch(r"\[.*\]", line)]
    assert names[:1] == lines[:1] != []
    assert names == [f"[{name}]" for name in prose.passages_of(template.stem)]


def test_the_templates_are_package_data():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    patterns = project["tool"]["setuptools"]["package-data"]["exactsub"]
    packaged = {path for pattern in patterns for path in PAPER.parent.glob(pattern)}
    assert set(TEMPLATES) <= packaged


def test_a_value_that_is_not_given_is_an_error():
    with pytest.raises(KeyError, match="last"):
        prose.passage("evidence.rising-crossover", first="0.8")
