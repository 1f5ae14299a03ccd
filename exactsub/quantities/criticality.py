"""The parameter value at which survival becomes possible."""

import sympy as sp

from exactsub.kernels.linear_algebra import characteristic_polynomial
from exactsub.kernels.rational_functions import univariate
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.numbers import sign
from exactsub.notation.symbols import algebraic_number
from exactsub.quantities.rule import Rule
from exactsub.quantities.spectrum import Z, classes, is_primitive, mean_entries, spectral_field
from exactsub.support.errors import NotAvailable


def critical_probability(rule: Rule) -> sp.Expr:
    """Where the letters that produce the counted one just replace themselves, on average."""
    if len(rule.parameters) != 1:
        raise NotAvailable("a critical probability needs a rule with exactly one symbolic parameter")
    (parameter,) = rule.parameters
    live, field = rule.support().ancestors(rule.letter), spectral_field(rule)
    groups = classes(rule, live)
    if len(groups) != 1 or not is_primitive(rule, groups[0]):
        raise NotAvailable("the letters that produce the counted one form no single primitive class")
    if rule.percolation:
        growth = field.expanded(mean_entries(rule, live, field)[0][0])
        return sp.solve(growth - 1, parameter)[0]
    at_one = characteristic_polynomial(mean_entries(rule, groups[0], field), field.generators[Z]).substitute(
        Z, field.one
    )
    found = []
    if at_one and at_one.variables() == {field.index[parameter]}:
        for root in real_roots(
            univariate(at_one.num, field.index[parameter]), RealRoot.at(0), RealRoot.at(1)
        ):
            value = algebraic_number(root)
            if all(chance.subs(parameter, value) >= 0 for chance in rule.chances) and _is_perron(
                rule, groups[0], value
            ):
                found.append(value)
    if len(found) != 1:
        raise NotAvailable(
            f"the growth rate equals 1 at {len(found) or 'no'} values inside (0, 1), so none is critical"
        )
    return found[0]


def _is_perron(rule: Rule, letters: str, value: sp.Expr) -> bool:
    """1 is the Perron eigenvalue exactly when the proper leading minors of I - M are positive."""
    field = spectral_field(rule)
    entries = mean_entries(rule, letters, field)
    for size in range(1, len(letters)):
        block = [row[:size] for row in entries[:size]]
        minor = characteristic_polynomial(block, field.generators[Z]).substitute(Z, field.one)
        if sign(field.expanded(minor).subs(rule.parameters[0], value)) != 1:
            return False
    return True
