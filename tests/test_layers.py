"""Imports point down the table in docs/architecture.md, and the tests mirror the package."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "exactsub"
# From the bottom up. Folders on one row do not import each other.
ROWS = [
    ["support"],
    ["kernels"],
    ["notation"],
    ["rules", "prover"],
    ["quantities"],
    ["catalogue"],
    ["manuscripts", "steps"],
    ["models"],
    ["plots"],
    ["paper"],
    ["cli"],
]
HEIGHT = {folder: height for height, row in enumerate(ROWS) for folder in row}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


MODULES = {module_name(path): path for path in PACKAGE.glob("*/**/*.py")}


def imported_by(path):
    """Every import: also those inside functions, and those that are named in a string to load lazily."""
    names = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            inside = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in MODULES else node.module for name in inside}
        elif isinstance(node, ast.Constant) and node.value in MODULES:
            names.add(node.value)
    return names


IMPORTS = {name: imported_by(path) for name, path in MODULES.items()}


def folder_of(module):
    return module.split(".")[1]


def folders_used_by(folder):
    inside = (imported for name, imported in IMPORTS.items() if folder_of(name) == folder)
    return {folder_of(name) for imported in inside for name in imported if name in MODULES} - {folder}


def test_the_table_has_every_folder_as_the_manual_shows_it():
    assert {folder_of(name) for name in MODULES} == set(HEIGHT)
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    layers = manual.split("## Layers")[1].split("\n#")[0]
    cells = re.findall(r"^\| (`.*?) \|", layers, re.MULTILINE)
    assert [re.findall(r"`(\w+)/`", cell) for cell in reversed(cells)] == ROWS


@pytest.mark.parametrize("folder", HEIGHT)
def test_imports_point_down(folder):
    assert [used for used in folders_used_by(folder) if HEIGHT[used] >= HEIGHT[folder]] == []


def test_the_prover_knows_no_rule():
    assert folders_used_by("prover") == {"notation", "kernels", "support"}


def test_no_modules_import_each_other():
    order = graphlib.TopologicalSorter({name: imported & set(MODULES) for name, imported in IMPORTS.items()})
    assert len(list(order.static_order())) == len(MODULES)  # a cycle raises an error that names it


def test_kernels_and_support_do_without_sympy():
    low = {name: imported for name, imported in IMPORTS.items() if folder_of(name) in ("kernels", "support")}
    assert low and [name for name, imported in low.items() if any("sympy" in x for x in imported)] == []


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_does_without_sympy(flag):
    code = (
        f"import sys; from exactsub.cli.main import run; sys.exit(run([{flag!r}]) or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_the_tests_mirror_the_package():
    tested = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").glob("*/**/test_*.py")}
    assert [folder for folder in tested if not (PACKAGE / folder / "__init__.py").exists()] == []
    assert {folder.parts[0] for folder in tested} == set(HEIGHT)
