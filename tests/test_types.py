"""The types are true, and catch users' mistakes."""

import ast
import importlib
import inspect
import os
import re
import runpy
import subprocess
import sys
import typing
from pathlib import Path

import pytest
import surface

import exactsub as es

ROOT = Path(__file__).parents[1]
SCRIPT = ROOT / "tests" / "data" / "user_script.py"
STUBS = ROOT / "tests" / "stubs"
# Each matrix sets its own size and is iterated through __getitem__, and only some expressions simplify.
SUPPLIED_OTHERWISE = {"MatrixBase": {"rows", "cols", "__iter__"}, "Expr": {"_eval_simplify"}}


def test_a_type_checker_rejects_the_wrong_calls_in_a_users_script(tmp_path):
    # As the manual tells users to set it up: without this project's stubs.
    settings = tmp_path / "mypy.ini"
    settings.write_text("[mypy]\nfollow_imports = silent\n[mypy-sympy.*]\nfollow_untyped_imports = true\n")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--config-file", settings, "--cache-dir", os.devnull, SCRIPT],
        env=os.environ | {"MYPYPATH": str(ROOT)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    found = re.findall(r":(\d+): error: .*\[([a-z-]+)\]$", done.stdout, re.MULTILINE)
    found = list(dict.fromkeys(found))  # a call that fits no overload can be reported twice
    lines = enumerate(SCRIPT.read_text(encoding="utf-8").splitlines(), 1)
    marked = [(str(number), line.split()[-1]) for number, line in lines if "# rejected:" in line]
    assert marked and found == marked, done.stdout + done.stderr


def test_the_rest_of_that_script_runs():
    assert runpy.run_path(str(SCRIPT))["model"] == es.Percolation(2, "0.9")


def public_functions():
    found = {name: value for name, value in surface.public_objects().items() if inspect.isfunction(value)}
    for name, cls in surface.public_classes().items():
        for member, value in surface.members(cls).items():
            function = value.fget if isinstance(value, property) else getattr(value, "__func__", value)
            if inspect.isfunction(function):
                found[f"{name}.{member}"] = function
    return found


def test_every_public_function_has_types_that_resolve():
    functions = public_functions()
    assert len(functions) > 200
    for name, function in functions.items():
        hints = typing.get_type_hints(function)
        assert {*inspect.signature(function).parameters, "return"} - {"self", "cls"} == set(hints), name
        assert not re.search(r"\bAny\b", str(function.__annotations__)), name


def test_every_public_function_answers_a_keyword_that_it_does_not_have():
    constructors = {"Percolation": es.Percolation, "Bernoulli": es.Bernoulli}
    for name, function in (public_functions() | constructors).items():
        kinds = {parameter.kind for parameter in inspect.signature(function).parameters.values()}
        takes_keywords = set(inspect.signature(function).parameters) - {"self", "cls"}
        if takes_keywords and inspect.Parameter.VAR_KEYWORD not in kinds:
            with pytest.raises(es.UnknownKeyword, match="has no keyword 'zzz'; it takes"):
                function(zzz=1)
                pytest.fail(name)


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        (lambda: es.Percolation(2).variance(3, digit=5), "digits"),
        (lambda: es.Percolation(2).derive("variance", 3, leter="1"), "letter"),
        (lambda: es.Percolation(K=2), "k"),
        (lambda: es.verify("p", "p", asume="p < 1"), "assume"),
        (lambda: es.plots.entropy(rules="fibonacci"), "rule"),
        (lambda: es.Substitution("fibonacci", strat="0"), "start"),
        (lambda: es.Substitution("a -> aa: alpha | a: 1 - alpha").subs(alfa=1), "alpha"),
    ],
)
def test_a_misspelt_keyword_suggests_the_right_one(call, meant):
    with pytest.raises(es.InvalidInput, match=f"did you mean {meant}\\?"):
        call()


def declared_names(body):
    for node in body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.AnnAssign):
            yield node.target.id, node


@pytest.mark.parametrize("stub", sorted(STUBS.rglob("*.pyi")), ids=lambda path: str(path.relative_to(STUBS)))
def test_the_stubs_declare_only_what_the_library_has(stub):
    parts = stub.relative_to(STUBS).with_suffix("").parts
    module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
    missing = []
    for name, node in declared_names(ast.parse(stub.read_text(encoding="utf-8")).body):
        if name.startswith("_"):
            continue
        if not hasattr(module, name):
            missing.append(name)
        elif isinstance(node, ast.ClassDef):
            cls = getattr(module, name)
            present = set(dir(cls)) | SUPPLIED_OTHERWISE.get(name, set())
            methods = (member.name for member in node.body if isinstance(member, ast.FunctionDef))
            missing += [f"{name}.{method}" for method in methods if method not in present]
    assert missing == []
