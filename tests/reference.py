"""Values from a separate implementation, or from the sources that the data names."""

import json
from pathlib import Path

DATA = Path(__file__).parent / "data"
_VALUES = json.loads((DATA / "reference-values.json").read_text(encoding="utf-8"))
COMPUTED = _VALUES["computed"]
FORMULAS = json.loads((DATA / "formula-cases.json").read_text(encoding="utf-8"))


def published(source):
    return [entry["value"] for entry in _VALUES["published"] if source in entry["source"]]


def significant(text):
    return len(text.partition("e")[0].replace(".", "").lstrip("0"))
