"""Verify a formula against a named quantity of a rule."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.settings import given_values, make_request
from exactsub.prover.assumptions import Assumed
from exactsub.prover.comparing import verify
from exactsub.prover.inputs import as_reading
from exactsub.prover.scoping import Setting
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable


def verify_quantity(
    formula: str,
    name: str,
    rule: Rule,
    settings: Mapping[str, Any],
    syntax: str | None = None,
    assume: Assumed = None,
) -> Verdict:
    quantity, request = lookup(name), make_request(rule, settings)
    values, parameters = given_values(request, settings), request.family.parameters
    claim = as_reading(formula, syntax, [x.name for x in parameters]).tree
    if quantity.exact is None:
        raise NotAvailable(
            f"{quantity.name} is known to certified digits only, so no formula is proved for it; use derive"
        )
    truth = quantity.evaluate(request)
    if isinstance(truth, Mapping):
        truth = (
            truth.get(request.rule.letter)
            if quantity.name == "frequencies" and request.m in (None, 1)
            else None
        )
    if truth is None or isinstance(truth, bool):
        raise NotAvailable(f"{quantity.name} is not one formula; derive it, and give an entry to compare")
    allowed = {
        "i",
        "k",
        "p",
        *map(str, (*values, *parameters, *as_reading(truth, variables=["q"]).tree.free_names)),
    }
    if unknown := sorted(
        x for x in claim.free_names if x not in allowed and x.replace("_", "") not in allowed
    ):
        raise InvalidInput(
            f"{quantity.name} does not depend on {unknown[0]}; write the formula in i, k and the "
            "rule's parameters"
        )
    if quantity.finds_parameter:
        values.pop(sp.Symbol("p"), None)
    setting = Setting([x.name for x in parameters], request.rule.chances, fixed_ranges=True)
    return verify(formula, truth, syntax, assume, values, setting)
