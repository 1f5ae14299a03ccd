"""The statements of the benchmark, and the ranges of their letters. Nothing here uses exactsub."""

import ast
import json
from dataclasses import dataclass
from pathlib import Path

DATA = Path(__file__).parents[1] / "tests" / "data"
CORPORA = ("identities.json", "more-identities.json", "hard-identities.json")

# The usual ranges, as docs/verdicts.md gives them. Any other letter is real.
LEAST_WHOLE = {"i": 1, "n": 1, "k": 2, "j": 0, "m": 0, "x": 0}
CHANCES = ("p", "s")
CONSTANTS = ("oo", "Pi")


@dataclass(frozen=True)
class Statement:
    """The sides and the assumptions are in Python's syntax."""

    kind: str
    left: str
    relation: str
    right: str
    assumptions: tuple[str, ...]
    is_true: bool

    def __str__(self):
        return f"{self.left} {'=' if self.relation == '==' else self.relation} {self.right}"

    def letters(self):
        """Those that are free in it."""
        return sorted(_free(parsed(self.left)) | _free(parsed(self.right)))


def parsed(formula):
    return ast.parse(formula, mode="eval").body


def _free(node):
    match node:
        case ast.Name(name):
            return set() if name in CONSTANTS else {name}
        case ast.Call(ast.Name("Sum" | "Product" | "Integral"), [body, ast.Tuple([index, low, high])]):
            return (_free(body) - {index.id}) | _free(low) | _free(high)
        case ast.Call(ast.Name("Limit"), [body, variable, point]):
            return (_free(body) - {variable.id}) | _free(point)
        case ast.Call(_, arguments):
            return set().union(*map(_free, arguments))
    return set().union(*map(_free, ast.iter_child_nodes(node)))


def statements(corpus):
    """Each true statement, followed by its false variant."""
    for entry in json.loads((DATA / corpus).read_text(encoding="utf-8"))["identities"]:
        relation = entry.get("relation", "==")
        assumptions = tuple(entry["assume"].split(", ")) if "assume" in entry else ()
        for (left, right), is_true in (((entry["left"], entry["right"]), True), (entry["false"], False)):
            yield Statement(entry["kind"], left, relation, right, assumptions, is_true)
