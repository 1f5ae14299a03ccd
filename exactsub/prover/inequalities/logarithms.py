"""The logarithm increases, so two positive numbers are in the same order as their logarithms."""

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.atoms import LogAtom, PowerAtom
from exactsub.prover.inequalities.case import Case
from exactsub.prover.inequalities.goals import Proof, Showing
from exactsub.prover.proof_steps import StepKind

_METHOD = "the logarithm increases"
_MAX_WEIGHT_BITS = 6


def by_taking_logarithms(case: Case, show: Showing) -> Proof | None:
    """For a product of powers against one or two others. The new goal says that both sides are positive."""
    place, algebra = case.place, case.place.algebra
    atoms = {n: algebra.atoms[n] for n in sorted(case.core.variables())}
    powers = [n for n, x in atoms.items() if isinstance(x, PowerAtom) and place.letters(x.exponent)]
    groups = case.core.by_powers(powers)
    if any(isinstance(x, LogAtom) and x.meaning.free_symbols for x in atoms.values()):
        return None
    if len(groups) != 2 and not (len(groups) == 3 and len(powers) > 1):
        return None
    totals = {1: algebra.zero, -1: algebra.zero}
    for degrees, term in groups.items():
        for n, degree in zip(powers, degrees):
            term *= algebra.generators[n] ** degree
        if not (sign := place.sign(term)):
            return None
        totals[sign] += term * sign
    larger, smaller = totals[1], totals[-1]
    sides = place.written(larger), place.written(smaller)
    proof = show(case.goal(tree.minus(*map(_log, sides))))
    if proof is None:
        return None
    claim = tree.Comparison(sides[0], ">" if case.strict else ">=", sides[1])
    sentence = "{claim}, since both sides are positive and their logarithms are in that order."
    return proof.under(StepKind.MONOTONIC, sentence, {"claim": claim}).by(_METHOD)


def _log(node: Node) -> Node:
    return tree.Call(Function.LOG, (node,))


def by_undoing_logarithms(case: Case, show: Showing) -> Proof | None:
    """For a constant plus rational multiples of logarithms."""
    place, algebra = case.place, case.place.algebra
    rest = case.core
    powers: list[Node] = []
    for n in sorted(case.core.variables()):
        if isinstance(atom := algebra.atoms[n], LogAtom):
            weight = case.core.derivative(n).constant()
            if weight is None or weight.height_bits() > _MAX_WEIGHT_BITS:
                return None
            powers.append(tree.Power(place.written(atom.argument), tree.Number(weight)))
            rest -= algebra.generators[n] * weight
    if not powers or place.letters(rest):
        return None
    if rest:
        powers.append(tree.Power(tree.E, place.written(rest)))
    product = tree.Multiply(tuple(powers)) if len(powers) > 1 else powers[0]
    proof = show(case.goal(tree.minus(product, tree.ONE)))
    if proof is None:
        return None
    formulas = {"claim": case.claim(case.core), "product": product}
    return proof.under(StepKind.MONOTONIC, "{claim}, since it is the logarithm of {product}.", formulas).by(
        _METHOD
    )
