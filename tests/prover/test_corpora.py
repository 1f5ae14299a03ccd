"""Statements from outside the project, each with a false variant."""

import json
from pathlib import Path

import pytest

import exactsub as es

DATA = Path(__file__).parents[1] / "data"


def entries(corpus):
    return json.loads((DATA / corpus).read_text(encoding="utf-8"))["identities"]


def verdict(entry, left, right):
    relation = entry.get("relation", "==")
    return es.prove(f"{left} {relation} {right}", assume=entry.get("assume")).verdict


@pytest.mark.parametrize(
    "entry",
    entries("identities.json") + entries("more-identities.json"),
    ids=lambda entry: entry["left"][:50],
)
def test_each_is_proved_and_its_variant_refuted(entry):
    if entry["kind"] == "integrals":
        with pytest.raises(es.FormulaError, match="integrals are out of scope"):
            verdict(entry, entry["left"], entry["right"])
    else:
        assert verdict(entry, entry["left"], entry["right"]) == "proved"
        assert verdict(entry, *entry["false"]) == "refuted"
