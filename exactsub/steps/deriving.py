"""Which quantities have a derivation in steps, and for which rules."""

from collections.abc import Callable

import sympy as sp

from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.registry import QUANTITIES
from exactsub.catalogue.request import Request
from exactsub.catalogue.shapes import Value
from exactsub.steps.derivation import Derivation
from exactsub.steps.scripts import law_steps, limit_steps, moment_steps
from exactsub.steps.scripts.deriver import Deriver
from exactsub.support.errors import InvalidInput, NotAvailable

Script = Callable[[Deriver], None]


def _either(finite: Script, limit: Script) -> Script:
    return lambda d: limit(d) if d.request.i == sp.oo else finite(d)


_SINGLE_TYPE: dict[str, Script] = {
    "matrix": law_steps.distribution,
    "distribution": law_steps.distribution,
    "extinction": _either(law_steps.extinction, limit_steps.extinction),
    "mean": moment_steps.mean,
    "moment": moment_steps.moment,
    "variance": moment_steps.variance,
    "variance-derivative": moment_steps.variance_derivative,
    "dimension": limit_steps.dimension,
}
_ANY_RULE: dict[str, Script] = {
    "dispersion": moment_steps.dispersion,
    "entropy": _either(law_steps.entropy, limit_steps.entropy),
    "runs": moment_steps.runs,
    "variance-maximum-series": limit_steps.variance_maximum_series,
}


def derive_steps(quantity: Quantity[Value], request: Request) -> Derivation:
    if request.digits is not None:
        raise InvalidInput("steps are exact; leave out --digits")
    request.check_arguments(quantity.name, quantity.takes)
    scripts = _ANY_RULE | _SINGLE_TYPE if request.rule.single_type else _ANY_RULE
    deriver = Deriver(request)
    if quantity.name in scripts:
        scripts[quantity.name](deriver)
    elif quantity.sequence:
        moment_steps.by_recurrence(deriver, quantity)
    else:
        names = [q.name for q in QUANTITIES.values() if q.sequence or q.name in scripts]
        raise NotAvailable(
            f"{quantity.name} has no derivation in steps for this rule; these have: {', '.join(names)}"
        )
    return deriver.done()
