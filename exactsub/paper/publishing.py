"""Build the report's files apart, and only then put them in place."""

import json
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from exactsub.models.export import macros
from exactsub.paper import document, report
from exactsub.plots import figures
from exactsub.support.errors import InvalidInput
from exactsub.support.files import unwritable
from exactsub.support.progress import track

_ENGINES = ("pdflatex", "xelatex", "lualatex")


def publish(folder: Path, announce: Callable[[str], None]) -> tuple[report.Findings, list[str], list[str]]:
    """The findings, the names written, and any warnings."""
    _check_writable(folder)
    findings = report.investigate(announce)
    blocks = report.blocks(findings)
    texts = {
        "report.md": document.as_markdown(report.TITLE, blocks),
        "report.tex": document.as_latex(report.TITLE, blocks),
        "results.json": json.dumps(report.as_json(findings), indent=2) + "\n",
        "macros.tex": macros({f"es{name}": value for name, value in findings.results.items()}),
    }
    files = {name: text.encode() for name, text in texts.items()}
    announce("Drawing the figures")
    pictures = [block.name for block in blocks if isinstance(block, document.Picture)]
    for name in track(pictures, "figures", len(pictures)):
        drawn = figures.figure(name)
        files |= {f"figures/{name}.{kind}": figures.rendered(drawn, kind) for kind in ("png", "pdf")}
    warnings = []
    if engine := next(filter(shutil.which, _ENGINES), None):
        announce("Typesetting")
        if pdf := typeset(engine, files):
            files["report.pdf"] = pdf
        else:
            warnings.append(
                f"{engine} could not typeset report.tex; it needs amsmath, booktabs, geometry, "
                "graphicx and longtable"
            )
    else:
        warnings.append("No TeX engine was found, so there is no new report.pdf")
    if "report.pdf" not in files and (folder / "report.pdf").exists():
        warnings.append("The report.pdf in that folder is from an earlier run")
    install(folder, files)
    return findings, list(dict.fromkeys(name.partition("/")[0] for name in files)), warnings


def _check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise unwritable(folder, error) from None


def _write_all(folder: Path, files: dict[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)


def typeset(engine: str, files: dict[str, bytes]) -> bytes | None:
    with tempfile.TemporaryDirectory() as scratch:
        _write_all(Path(scratch), files)
        command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
        try:
            subprocess.run(
                command, cwd=scratch, stdin=subprocess.DEVNULL, capture_output=True, timeout=300, check=True
            )
            return (Path(scratch) / "report.pdf").read_bytes()
        except (OSError, subprocess.SubprocessError):
            return None


def install(folder: Path, files: dict[str, bytes]) -> None:
    """Everything is written before anything is replaced, and the renames cannot be interrupted."""
    if blocked := [name for name in files if (folder / name).is_dir()]:
        raise InvalidInput(f"{folder / blocked[0]} is a folder; move it, or choose another --out")
    try:
        with tempfile.TemporaryDirectory(prefix=".new-", dir=folder) as staging, ExitStack() as stack:
            _write_all(Path(staging), files)
            for name in files:
                (folder / name).parent.mkdir(exist_ok=True)
            if threading.current_thread() is threading.main_thread():
                for number in (signal.SIGINT, signal.SIGTERM):
                    stack.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN))
            for name in files:
                (Path(staging) / name).replace(folder / name)
    except OSError as error:
        raise unwritable(folder, error) from None
