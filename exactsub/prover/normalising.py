"""What the methods for sums, limits and coefficients may ask of the normal form that calls them."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Protocol

import sympy as sp

from exactsub.notation.tree import Node
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.proof_steps import ProofStep


class Normalising(Protocol):
    algebra: Algebra
    methods: set[str]

    def of(self, node: Node) -> Value:
        """The normal form. It may raise any of the `obstacles`."""

    def binding(self, values: Mapping[str, Value]) -> AbstractContextManager[None]:
        """While these names have these values."""

    def inverse(self, value: Value) -> Value:
        """1/value, where the formula itself divides by it."""

    def substituted(self, value: Value, symbol: sp.Symbol, by: Value) -> Value:
        """With `by` for the symbol, inside atoms too."""

    def record(self, step: Callable[[], ProofStep]) -> None:
        """Add a step to the proof. It is written out only if the proof succeeds in this region."""

    def tentatively(self) -> AbstractContextManager[None]:
        """If what is tried here fails, its steps are taken back."""
