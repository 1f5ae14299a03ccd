"""The rule and the model that the options describe."""

from exactsub.cli.options import assignments
from exactsub.models.model import Model
from exactsub.rules.rule import Rule
from exactsub.rules.rule_text import load_rule


def rule_of(text: str | None) -> Rule:
    return load_rule("percolation" if text is None else text)


def model_of(rule: str | None, sets: list[str] | None, **settings: str | None) -> Model:
    return Model(rule_of(rule), settings | assignments(sets))
