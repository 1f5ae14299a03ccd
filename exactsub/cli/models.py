"""The model that the options describe. It is apart from the rule, which needs far fewer imports."""

from exactsub.cli.options import assignments
from exactsub.models.model import Model
from exactsub.rules.rule import Rule


def model_of(rule: Rule, sets: list[str] | None, **settings: str | None) -> Model:
    return Model(rule, settings | assignments(sets))
