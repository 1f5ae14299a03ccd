"""A manuscript of any kind as one LaTeX text, ready to be cut into parts."""

from typing import NamedTuple

from exactsub.manuscripts.documents.traced_text import TracedText


class Source(NamedTuple):
    traced: TracedText
    environments: set[str]  # the author's own that hold prose
    warnings: list[str]
