"""Random samples as text, CSV or JSON."""

import json
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt

from exactsub.models.formats import Format
from exactsub.support.tables import csv_lines


def listed(values: Sequence[str | int], header: tuple[str, str], seed: int, form: Format) -> str:
    """`header` names a value's index, and the value."""
    if form is Format.JSON:
        return json.dumps({"value": values, "seed": seed})
    if form is Format.CSV:
        return csv_lines([header, *([str(index), str(value)] for index, value in enumerate(values))])
    return "".join(f"{value}\n" for value in values)


def grid(cells: npt.NDArray[np.uint8], seed: int, form: Format) -> str:
    if form is Format.JSON:
        return json.dumps({"value": cells.tolist(), "seed": seed})
    side = len(cells)
    rows = [(row + ord("0")).tobytes().decode() for row in cells.reshape(-1, side)]
    header = ("row", "word")
    if form is Format.CSV:
        return listed(rows, header, seed, form)
    # A blank line separates the layers of a cube.
    layers = (rows[first : first + side] for first in range(0, len(rows), side))
    return "\n".join(listed(layer, header, seed, form) for layer in layers)
