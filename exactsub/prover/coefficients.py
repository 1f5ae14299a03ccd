"""A coefficient of a power series, within one region."""

from exactsub.notation import tree
from exactsub.prover.atoms import Value
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Undecidable


def coefficient_of(normaliser: Normalising, node: tree.Coefficient) -> Value:
    raise Undecidable("no method finds this coefficient")
