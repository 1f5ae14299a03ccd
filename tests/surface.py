"""The public interface of the exactsub that is imported: names, signatures, options and JSON keys.

Run as a script, it prints what tests/data/released-interface.json records at a release.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import shlex
import tempfile
from pathlib import Path

import typer

import exactsub as es
from exactsub.cli.main import app, run

DATA = Path(__file__).parent / "data"
MANUSCRIPT = DATA / "manuscript.tex"
JSON_COMMANDS = [
    "derive mean",
    "derive entropy -k 2 -i 2 -p 1/2 --digits 5",
    "derive distribution -k 2 -i 1 -p 1/3 --digits 5",
    "derive variance-maximum -k 2 -i 2",
    "derive entropy-maximum -k 2 -i 2",
    "derive extinction -k 7 -i oo",
    "derive joint-distribution -k 2 -i 1",
    "derive mean-matrix",
    "derive primitive",
    "derive mean --steps",
    "verify variance '(1-p)/(1-k*p) * (k*p)^i * (1-(k*p)^i)'",
    "verify mean 'k*p^i'",
    "compare 'sqrt(p)' 'log(1+p)'",
    "compare 'Sum(1/j^3, (j, 1, oo))' 'Sum(8/7/(2*j - 1)^3, (j, 1, oo))'",
    "check MANUSCRIPT",
    "fit -k 2 --iterations 1..5",
    "fit -k 2,3 --iterations 1..5",
    "sample -k 2 -p 1/2 -i 2 --seed 1",
]


def released():
    return json.loads((DATA / "released-interface.json").read_text(encoding="utf-8"))


def public_objects():
    found = {name: getattr(es, name) for name in es.__all__}
    return found | {f"plots.{name}": getattr(es.plots, name) for name in es.plots.__all__}


def public_classes():
    """With the classes that have no public name, but whose objects users are handed."""
    classes = {name: value for name, value in public_objects().items() if inspect.isclass(value)}
    classes["Derivation.steps[0]"] = type(es.Percolation().steps("mean").steps[0])
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.tex")
        draft.write_text(r"\[ E(X_i) = (kp)^i \]")
        classes["ManuscriptReport.claims[0]"] = type(es.check(draft).claims[0])
    return classes


def members(cls):
    """What this package gives a class, without what sympy's machinery adds."""
    found = {}
    for owner in reversed(cls.__mro__):
        if owner.__module__.startswith("exactsub"):
            found |= vars(owner)
    if dataclasses.is_dataclass(cls):
        found |= {field.name: field for field in dataclasses.fields(cls)}
    is_sympys = ("_", "is_", "default_assumptions")
    return {name: member for name, member in found.items() if not name.startswith(is_sympys)}


def parameters(function):
    """As they would be written in a `def`, without annotations."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    written = [str(each) for each in bare if each.name not in ("self", "cls")]
    kinds = [each.kind for each in bare if each.name not in ("self", "cls")]
    if inspect.Parameter.KEYWORD_ONLY in kinds:
        written.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    return written


def names():
    """Each public name, with its parameters if it can be called, and otherwise None."""
    found = {}
    for name, value in public_objects().items():
        users_call_it = inspect.isfunction(value) or value in (es.Percolation, es.Bernoulli, es.Substitution)
        found[name] = parameters(value) if users_call_it else None
    for name, cls in public_classes().items():
        for member in members(cls):
            value = getattr(cls, member, None)
            found[f"{name}.{member}"] = parameters(value) if inspect.isroutine(value) else None
    return found


def bases():
    """The classes that `except` and `isinstance` can name for each public class."""
    nameable = {*public_classes().values(), ValueError, TypeError}
    return {
        name: sorted(base.__name__ for base in cls.__mro__[1:] if base in nameable)
        for name, cls in public_classes().items()
    }


def options():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(flag for option in command.params for flag in option.opts if flag.startswith("-"))
        for name, command in commands.items()
    }


def key_paths(value, above=""):
    if isinstance(value, list):
        return {path for entry in value for path in key_paths(entry, f"{above}[]")}
    if isinstance(value, dict):
        own = {f"{above}.{key}" for key in value}
        return own | {path for key, entry in value.items() for path in key_paths(entry, f"{above}.{key}")}
    return set()


def json_keys(command):
    words = [str(MANUSCRIPT) if word == "MANUSCRIPT" else word for word in shlex.split(command)]
    with contextlib.redirect_stdout(io.StringIO()) as output:
        run([*words, "--format", "json"])
    return sorted(key_paths(json.loads(output.getvalue())))


def report_keys(folder):
    """Those of results.json."""
    return sorted(key_paths(json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))))


def quantities():
    with contextlib.redirect_stdout(io.StringIO()) as output:
        run(["quantities"])
    return [line.split()[0] for line in output.getvalue().splitlines()]


def describe():
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        run(["paper", "--out", folder])
        report = {"keys": report_keys(folder)}
    return {
        "names": names(),
        "bases": bases(),
        "options": options(),
        "arguments": {"quantities": quantities()},
        "json": {command: json_keys(command) for command in JSON_COMMANDS},
        "report": report,
    }


if __name__ == "__main__":
    sections = []
    for title, section in describe().items():  # one entry on each line, so that a change reads as a diff
        rows = ",\n".join(f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in section.items())
        sections.append(f' "{title}": {{\n{rows}\n }}')
    print("{\n" + ",\n".join(sections) + "\n}")
