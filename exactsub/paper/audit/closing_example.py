"""The numbers of the paper's closing example. It names no iteration; they fit i = 10."""

from collections.abc import Iterator

from exactsub.paper.checks import numerically
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.prose import passage
from exactsub.paper.subjects import K_TWO, as_number

_PLACE = "closing example"
_ITERATIONS = 10
_SYMBOLS = {"variance": "VAR", "entropy": "H"}
_TWO_DECIMALS = 0.005  # the tolerance for a number that is printed with as many


def claims() -> Iterator[Claim]:
    yield _quoted("variance", "0.85", 8700, tolerance=100)
    yield _quoted("variance", "0.99", 8700, tolerance=100)
    yield _quoted("entropy", "0.85", 0.67, tolerance=_TWO_DECIMALS)
    yield _quoted("entropy", "0.99", 0.41, tolerance=_TWO_DECIMALS)
    yield _quoted("variance", "0.79", 3368, tolerance=1)
    yield _quoted("variance", "0.99", 8741, tolerance=1)
    partner = K_TWO.same_entropy(_ITERATIONS, "0.99", digits=6)
    yield Claim(
        _PLACE,
        "The entropies at $p = 0.79$ and $0.99$ are similar.",
        numerically(abs(float(partner) - 0.79) <= _TWO_DECIMALS, f"they are equal at $p = {partner}$"),
    )


def _quoted(quantity: str, chance: str, value: float, tolerance: float) -> Claim:
    ours = as_number(K_TWO.subs(p=chance).derive(quantity, _ITERATIONS, digits=6))
    evidence = passage("evidence.quoted-value", value=ours.decimal)
    return Claim(
        _PLACE,
        rf"${_SYMBOLS[quantity]}({chance}) \approx {value}$.",
        numerically(abs(float(ours) - value) <= tolerance, evidence, i=_ITERATIONS, p=chance),
        Slip.MISPRINT,
        f"It is ${ours}$.",
    )
