"""Set aside the factors whose signs are plain, and cut the region where that makes more of them so."""

from contextlib import suppress

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.prover.atoms import PowerAtom, Value
from exactsub.prover.inequalities.case import Case
from exactsub.prover.inequalities.goals import Proof, Showing
from exactsub.prover.inequalities.places import Place
from exactsub.prover.obstacles import Undecidable
from exactsub.prover.proof_steps import ProofStep, StepKind

BY_SIGNS = "the signs of factors"


def case_of(place: Place, value: Value, *, strict: bool) -> Case:
    """The value's denominator must have no zero."""
    algebra = place.algebra
    if algebra.is_zero(value):
        return Case(place, algebra.zero, algebra.zero, strict)
    constant, factors = algebra.factors(value)
    core = algebra.one if constant > 0 else -algebra.one
    plain = []
    for polynomial, power in factors:
        factor = RationalFunction(polynomial)
        zero_is_harmless = not strict or power < 0
        if sign := _plain_sign(place, factor, may_vanish=zero_is_harmless):
            plain.append((factor * sign, ">" if place.sign(factor) else ">="))
            core *= sign ** abs(power)
        elif power % 2:
            core *= factor
        elif not zero_is_harmless:
            core *= factor**2
    return Case(place, value, core, strict, tuple(plain))


def _plain_sign(place: Place, factor: Value, *, may_vanish: bool) -> int | None:
    if sign := place.sign(factor):
        return sign
    return next((sign for sign in (1, -1) if may_vanish and place.is_never_negative(factor * sign)), None)


def why_core_is_enough(case: Case) -> Proof:
    place, algebra = case.place, case.place.algebra
    if not case.value or (case.core / case.value).constant() is not None:
        return Proof()
    if not case.is_short:
        sentence = "Its factors, which are too long to show, are taken one by one."
        return Proof((ProofStep(StepKind.SIGN, sentence),)).by(BY_SIGNS)
    constant, factors = algebra.factors(case.value)
    turned = [-factor for factor, _ in case.plain]
    powers = []
    for polynomial, power in factors:
        factor = RationalFunction(polynomial)
        sign = -1 if factor in turned else 1
        constant *= sign ** abs(power)
        powers.append((factor * sign, power))
    signs = {
        f"sign{n}": tree.Comparison(place.written(factor), operator, tree.ZERO)
        for n, (factor, operator) in enumerate(case.plain)
    }
    conditions = " and ".join(f"{{{name}}}" for name in signs)
    if len(powers) == 1 and powers[0][1] == 1 and signs:
        return Proof().under(StepKind.SIGN, f"Here {conditions}.", signs).by(BY_SIGNS)
    sentence = (
        f"In factors it is {{product}}, where {conditions}." if signs else "In factors it is {product}."
    )
    formulas = {"product": place.trees.product(constant, powers), **signs}
    return Proof().under(StepKind.SIGN, sentence, formulas).by(BY_SIGNS)


def is_settled(case: Case) -> bool:
    """Whether the core is a number of the right sign."""
    number = case.core.constant()
    return number is not None and (number > 0 or (number == 0 and not case.strict))


def split_further(case: Case) -> None:
    """Raise `Split` if a sign changes that the other rules need to be fixed."""
    place, algebra = case.place, case.place.algebra
    algebra.split_parity(case.core.variables())
    atoms = [algebra.atoms[n] for n in sorted(case.core.variables())]
    bases = [x.base for x in atoms if isinstance(x, PowerAtom) and x.base is not None and not x.positive]
    factors = [RationalFunction(factor) for factor, _ in algebra.factors(case.core)[1]]
    polynomials = [x for x in factors if all(map(algebra.is_symbol, x.variables()))]
    simple = [x for x in polynomials if len(x.variables()) == 1 or len(polynomials) < len(factors)]
    closed_ends = [value for value, operator in place.known if operator == ">="]
    for value in (*bases, *simple, *closed_ends):
        with suppress(Undecidable):
            algebra.sign(value)


def by_factors(case: Case, show: Showing) -> Proof | None:
    """Each factor has one sign, and an even number of them are negative."""
    place = case.place
    constant, factors = place.algebra.factors(case.core)
    if sum(power for _, power in factors) < 2:
        return None
    proof = Proof()
    is_positive = constant > 0
    for polynomial, power in factors:
        factor = RationalFunction(polynomial)
        if found := show(case.goal(place.written(factor))):
            proof = proof.then(found)
        elif found := show(case.goal(place.written(-factor))):
            proof = proof.then(found)
            is_positive ^= power % 2 == 1
        else:
            return None
    if not is_positive:
        return None
    formulas = {"claim": case.claim(case.core)}
    return proof.under(StepKind.SIGN, "{claim}, by the signs of its factors.", formulas).by(BY_SIGNS)
