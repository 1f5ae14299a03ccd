"""The rule that the options describe."""

from exactsub.rules.rule import Rule
from exactsub.rules.rule_text import load_rule
from exactsub.support.errors import InvalidInput


def rule_of(text: str | None, offspring: str | None, normalise: bool) -> Rule:
    if offspring is None:
        return load_rule("percolation" if text is None else text, normalise=normalise)
    if text is not None:
        raise InvalidInput("--rule and --offspring each give a model; leave one out")
    from exactsub.rules.offspring_text import load_offspring  # it loads the reader of formulas

    return load_offspring(offspring, normalise=normalise)
