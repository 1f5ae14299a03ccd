import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from exactsub.catalogue.registry import QUANTITIES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SESSIONS = [
    session
    for page in PAGES
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    for session in re.findall(r"^\$ exactsub (.*)\n((?:[^$\n].*\n)*)", block, re.MULTILINE)
]


@pytest.mark.parametrize(("command", "shown"), SESSIONS, ids=[command[:40] for command, _ in SESSIONS])
def test_commands_in_the_docs_print_what_is_shown(cli, tmp_path, monkeypatch, command, shown):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs", "docs")
    _, out, err = cli(*shlex.split(command))
    assert re.fullmatch(".*".join(map(re.escape, shown.split("..." + "\n"))), out + err, re.DOTALL), out + err


def test_every_quantity_is_documented_and_every_link_leads_somewhere():
    manual = (ROOT / "docs" / "quantities.md").read_text(encoding="utf-8")
    assert [name for name in QUANTITIES if f"`{name}`" not in manual] == []
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\(([\w./-]+\.(?:md|png))", page.read_text(encoding="utf-8"))
    ]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_source_file_that_the_manual_names_exists():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    named = set(re.findall(r"`([a-z_]+/[a-z_/]*(?:\.py|\.lark))`", manual))
    assert (
        named and [x for x in named if not (ROOT / x).exists() and not (ROOT / "exactsub" / x).exists()] == []
    )


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_run_and_their_stored_results_are_current(path):
    def results(notebook):
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        shown = (output.data for output in outputs if output.output_type == "execute_result")
        return [data.get("text/latex") or data["text/plain"] for data in shown]

    notebook = nbformat.read(path, as_version=4)
    stored = results(notebook)
    NotebookClient(notebook, timeout=300).execute()
    assert stored and results(notebook) == stored and path.stat().st_size < 200_000
