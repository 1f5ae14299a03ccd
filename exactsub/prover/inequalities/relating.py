from exactsub.prover.atoms import Value
from exactsub.prover.normal_form import Normaliser


def with_sums_related(normaliser: Normaliser, value: Value) -> Value:
    return value
