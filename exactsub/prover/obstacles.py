"""What interrupts the work in a region. `cases.in_each` catches each of these."""

from collections.abc import Callable
from functools import cached_property

import sympy as sp

from exactsub.prover.atoms import Value
from exactsub.prover.regions import Region


class Undecidable(Exception):
    """This method cannot tell. The message becomes the verdict's reason."""


class Infinite(Undecidable):
    """A limit is infinite, with this `sign`. That can be compared only if it is a whole side."""

    def __init__(self, sign: int) -> None:
        super().__init__("an infinite limit stands where a number is needed")
        self.sign = sign


class Undefined(Exception):
    """The formula has no real value anywhere in the region. The message follows the words "one side"."""


class DividesByZero(Undefined):
    def __init__(self) -> None:
        super().__init__("divides by zero")


class NoDerivativeFound(Undefined):
    """Unlike its parent, it may be wrong: the rules fail at some points that do have a derivative."""

    def __init__(self) -> None:
        super().__init__("has no derivative, or none that is found,")


class EmptyRegion(Exception):
    """The region's assumptions contradict each other."""


class OutOfVariables(Exception):
    """Start again with more."""


class Split(Exception):
    """The answer differs between parts of the region, so the work starts again in each.

    The `regions` cover it, and the answer varies with the `symbols`. There are no regions if one of those is
    the index of a sum. A `bound` says that the answer is settled once the one whole symbol reaches it,
    and a `modulus` that the regions are its residues.
    """

    def __init__(
        self,
        make_regions: Callable[[], list[Region]],  # most splits are only asked about, and never made
        symbols: set[sp.Symbol],
        bound: int | None = None,
        modulus: int | None = None,
    ) -> None:
        self._make_regions = make_regions
        self.symbols = symbols
        self.bound = bound
        self.modulus = modulus

    @cached_property
    def regions(self) -> list[Region]:
        return self._make_regions()


class SplitInASum(Split):
    """The sign of `polynomial` varies with the index of a sum, whose range may be cut where it is zero."""

    def __init__(self, symbols: set[sp.Symbol], polynomial: Value) -> None:
        super().__init__(list, symbols)
        self.polynomial = polynomial
