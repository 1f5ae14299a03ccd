"""Run the notebooks, and store their outputs without timings, so that only real changes show."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

for path in sorted(Path(__file__).parent.glob("*.ipynb")):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False).execute()
    notebook.metadata.pop("language_info", None)
    nbformat.write(notebook, path)
