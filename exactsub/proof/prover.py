"""Show that two formulas are equal, region by region. This is the only source of the verdict "proved"."""

import time
from dataclasses import dataclass, field

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction, variables_of
from exactsub.notation.printer import text
from exactsub.proof.algebra import EmptyRegion, OutOfVariables, Split, Undecidable, Undefined, Value
from exactsub.proof.domain import Region, relation
from exactsub.proof.normal_form import Normaliser

_MAX_REGIONS = 1500
_MAX_VARIABLES = 2048


@dataclass
class Attempt:
    proved_in: list[Region] = field(default_factory=list)
    failures: list[tuple[Region, str]] = field(default_factory=list)
    singularities: list[str] = field(default_factory=list)
    outside: list[str] = field(default_factory=list)  # where there is nothing to compare
    methods: set[str] = field(default_factory=set)

    @property
    def proved(self) -> bool:
        return bool(self.proved_in) and not self.failures

    @property
    def method(self) -> str:
        return "normal form: " + ", ".join(["rational functions", *sorted(self.methods)])


def where(region: Region) -> str:
    return " and ".join(region.labels) or "the whole domain"


def prove(
    claim: sp.Expr, truth: sp.Expr, domain: Region, truth_limits_domain: bool = False, patience: float = 20
) -> Attempt:
    """With `truth_limits_domain`, nothing is claimed where `truth` has no value. `patience` is in seconds."""
    deadline = time.monotonic() + patience
    attempt, pending, capacity = Attempt(), [domain], 16
    for _ in range(_MAX_REGIONS):
        if not pending or len(attempt.failures) > 20:
            break
        region = pending.pop()
        try:
            _prove_in(
                region, claim, truth, Normaliser(region, capacity, deadline), attempt, truth_limits_domain
            )
        except Split as split:
            pending += reversed(split.regions)
            if not split.regions:
                attempt.failures.append((region, "the terms of a sum change form along it"))
        except OutOfVariables:
            capacity *= 2
            if capacity > _MAX_VARIABLES:
                attempt.failures.append((region, "the formula has too many distinct parts"))
                break
            pending.append(region)
        except EmptyRegion:
            continue
        except Undecidable as reason:
            attempt.failures.append((region, str(reason)))
        except (ZeroDivisionError, Undefined):
            attempt.failures.append((region, "a denominator may vanish"))
    attempt.failures += [(region, "there are too many cases") for region in pending[:1]]
    attempt.singularities = list(dict.fromkeys(attempt.singularities))
    return attempt


def _prove_in(
    region: Region,
    claim: sp.Expr,
    truth: sp.Expr,
    normaliser: Normaliser,
    attempt: Attempt,
    truth_limits_domain: bool,
) -> None:
    def side(expr: sp.Expr) -> Value | Undefined:
        try:
            return normaliser.of(expr)
        except Undefined as undefined:
            return undefined

    right = side(truth)
    if truth_limits_domain:
        normaliser.divisors.clear()
    left = right if truth_limits_domain and isinstance(right, Undefined) else side(claim)
    if isinstance(left, Undefined) and isinstance(right, Undefined):
        attempt.outside.append(where(region))
    elif isinstance(left, Undefined) or isinstance(right, Undefined):
        undefined, value = (left, right) if isinstance(left, Undefined) else (right, left)
        assert isinstance(undefined, Undefined) and not isinstance(value, Undefined)
        if region.thin == "real" and region.labels or region.thin and undefined.pole:
            true_value = text(sp.factor(normaliser.algebra.expr(value))) if len(value.num) < 12 else ""
            attempt.singularities.append(
                where(region) + f", where the other side is {true_value}" * bool(true_value)
            )
        else:
            attempt.failures.append((region, f"one side {undefined} for {where(region)}"))
    elif normaliser.algebra.is_zero(left - right) or _is_zero_number(normaliser, left - right):
        poles = _poles(normaliser)
        attempt.singularities += [" and ".join([*region.labels, pole]) for pole in poles]
        attempt.proved_in.append(region)
        attempt.methods |= normaliser.methods
    else:
        attempt.failures.append((region, f"the difference does not reduce to zero for {where(region)}"))


def _is_zero_number(normaliser: Normaliser, value: Value) -> bool:
    """Nested radicals of numbers, by their minimal polynomial."""
    algebra = normaliser.algebra
    atoms = [algebra.atoms[n].meaning for n in variables_of(value.num)]
    if (
        not 0 < len(atoms) <= 5
        or len(value.num) > 30
        or not all(a.is_number and a.is_algebraic for a in atoms)
    ):
        return False
    if algebra.known_sign(value) or any(x.exp.q > 4 for a in atoms for x in a.atoms(sp.Pow)):
        return False
    normaliser.methods.add("the minimal polynomial")
    return bool(sp.minimal_polynomial(algebra.expr(value.num)).is_Symbol)


def _poles(normaliser: Normaliser) -> list[str]:
    """The formula's divisors that may vanish in the region."""
    algebra, poles = normaliser.algebra, []
    for divisor in normaliser.divisors:
        try:
            factors = [factor for factor, _ in algebra.factors(RationalFunction(divisor))[1]]
        except Undecidable:
            factors = [divisor]
        for factor in factors:
            if not algebra.known_sign(RationalFunction(factor)) and len(factor) < 50:
                expr = algebra.expr(factor)
                if not _only_zero_at_one(normaliser, expr):
                    poles.append(relation(expr))
    return poles


def _only_zero_at_one(normaliser: Normaliser, expr: sp.Expr) -> bool:
    """b^n - 1 and log b have no zero if b - 1 and n have none."""
    constant, rest = expr.as_coeff_Add()
    if constant == -1 and rest.is_Pow or not constant and isinstance(rest, sp.log):
        parts = [rest.args[0] - 1, *rest.args[1:]]
        positive = normaliser.algebra.known_sign(normaliser.of(rest.args[0])) == 1
        return positive and all(normaliser.algebra.known_sign(normaliser.of(part)) for part in parts)
    return False
