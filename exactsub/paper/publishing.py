"""Build the report's files apart, and only then put them in place."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from exactsub.models.export import macros
from exactsub.paper import report
from exactsub.paper.document.blocks import Block
from exactsub.paper.document.latex import as_latex
from exactsub.paper.document.markdown import as_markdown
from exactsub.paper.findings import Findings, investigate
from exactsub.paper.installing import Files, check_writable, install
from exactsub.paper.typesetting import find_engine, typeset
from exactsub.plots import figures
from exactsub.support.forks import in_background
from exactsub.support.progress import track

_PACKAGES = "amsmath, booktabs, geometry, graphicx and longtable"
_FIGURES = (*figures.OF_THE_PAPER, "fit", "percolation")


class Publication(NamedTuple):
    findings: Findings
    written: list[str]  # the names at the top of the folder
    warnings: list[str]


def publish(folder: Path, announce: Callable[[str], None]) -> Publication:
    check_writable(folder)
    with in_background(_figures) as drawn:
        findings = investigate(announce)
        files = _texts(findings, report.as_blocks(findings))
        announce("Drawing the figures")
        files |= drawn()

    warnings = []
    if engine := find_engine():
        announce("Typesetting")
        if pdf := typeset(engine, files):
            files["report.pdf"] = pdf
        else:
            warnings.append(f"{engine} could not typeset report.tex; it needs {_PACKAGES}")
    else:
        warnings.append("No TeX engine was found, so there is no new report.pdf")
    if "report.pdf" not in files and (folder / "report.pdf").exists():
        warnings.append("The report.pdf in that folder is from an earlier run")

    install(folder, files)
    written = dict.fromkeys(name.partition("/")[0] for name in files)
    return Publication(findings, list(written), warnings)


def _texts(findings: Findings, blocks: Sequence[Block]) -> Files:
    texts = {
        "report.md": as_markdown(report.TITLE, blocks),
        "report.tex": as_latex(report.TITLE, blocks),
        "results.json": json.dumps(report.as_json(findings), indent=2) + "\n",
        "macros.tex": macros({f"es{name}": value for name, value in findings.formulas.by_name().items()}),
    }
    return {name: text.encode() for name, text in texts.items()}


def _figures() -> Files:
    files = {}
    for name in track(_FIGURES, "figures", len(_FIGURES)):
        figure = figures.figure(name)
        files[f"figures/{name}.png"] = figures.rendered(figure, "png")
        files[f"figures/{name}.pdf"] = figures.rendered(figure, "pdf")
    return files
