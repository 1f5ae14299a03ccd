"""Turn report.tex into a PDF, in a scratch folder."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from exactsub.paper.installing import Files, write_all

_ENGINES = ("pdflatex", "xelatex", "lualatex")
_TIMEOUT_SECONDS = 300


def find_engine() -> str | None:
    return next((engine for engine in _ENGINES if shutil.which(engine)), None)


def typeset(engine: str, files: Files) -> bytes | None:
    """The PDF, or None if the engine fails."""
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
    with tempfile.TemporaryDirectory() as scratch:
        write_all(Path(scratch), files)
        try:
            subprocess.run(
                command,
                cwd=scratch,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_TIMEOUT_SECONDS,
                check=True,
            )
            return (Path(scratch) / "report.pdf").read_bytes()
        except (OSError, subprocess.SubprocessError):
            return None
