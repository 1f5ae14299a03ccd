"""What the paper says of Figures 3 and 4: the peaks of the law at i = 7."""

from collections.abc import Iterator

from exactsub.paper.audit.common import is_falling, listed
from exactsub.paper.checks import exactly, numerically
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.prose import passage
from exactsub.paper.subjects import K_TWO

_ITERATIONS = 7
_FIGURE_3_PANELS = ("0.5", "0.8", "0.9", "0.99")
_FIGURE_4_PANELS = ("0.9", "0.92", "0.94", "0.96")
_QUOTED_PEAKS = (18, 30, 54, 85)
_NEAR = 2  # how far a mode may lie from a quoted peak
_LISTED_ABOVE = 12  # lower modes are near no quoted peak


def claims() -> Iterator[Claim]:
    yield _peak_at_zero()
    yield _further_peaks()
    modes_at_one = K_TWO.subs(p=1).modes(_ITERATIONS)
    yield Claim("Figure 4", "At $p = 1$ one peak is left.", exactly(len(modes_at_one) == 1))


def _peak_at_zero() -> Claim:
    panels = [K_TWO.subs(p=chance) for chance in _FIGURE_3_PANELS]
    always_a_peak = all(0 in panel.modes(_ITERATIONS) for panel in panels)
    heights = [panel.extinction(_ITERATIONS, digits=3) for panel in panels]
    shown = ", ".join(f"${float(height):.2g}$" for height in heights)
    return Claim(
        "Figure 3",
        "At $i = 7$ the law has a peak at 0, which falls as $p$ grows.",
        numerically(always_a_peak and is_falling(heights), f"heights {shown} in the four panels"),
    )


def _further_peaks() -> Claim:
    all_modes: set[int] = set()
    evidence = []
    for chance in _FIGURE_4_PANELS:
        modes = K_TWO.subs(p=chance).modes(_ITERATIONS)
        all_modes.update(modes)
        shown = listed(mode for mode in modes if mode > _LISTED_ABOVE)
        evidence.append(f"at $p = {chance}$ the modes above {_LISTED_ABOVE} are {shown}")
    nearest = [_nearest(all_modes, quoted) for quoted in _QUOTED_PEAKS]
    all_near = all(abs(mode - quoted) <= _NEAR for mode, quoted in zip(nearest, _QUOTED_PEAKS))
    method = f"certified modes, allowing a distance of {_NEAR}"
    return Claim(
        "Figure 4",
        "Further peaks lie near 18, 30, 54 and 85.",
        numerically(all_near, "; ".join(evidence), method, i=_ITERATIONS),
        Slip.OVERSTATED,
        passage("corrections.further-peaks", modes=listed(nearest)),
    )


def _nearest(modes: set[int], target: int) -> int:
    """The lower one, if two are equally near."""
    return min(sorted(modes), key=lambda mode: abs(mode - target))
