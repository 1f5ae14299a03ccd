"""The value of a limit, within one region."""

from exactsub.notation import tree
from exactsub.prover.atoms import Value
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Undecidable


def limit_of(normaliser: Normalising, node: tree.Limit) -> Value:
    raise Undecidable("no method finds this limit")
