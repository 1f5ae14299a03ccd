"""Check a few lines of LaTeX, as if they were a manuscript."""

import pathlib
import tempfile

import exactsub as es


def checked(text, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "draft.tex")
        path.write_text(text, encoding="utf-8")
        report = es.check(path, **options)
    faults = [
        link.detail for claim in report.claims for link in claim.links if "internal error" in link.reason
    ]
    assert not faults
    return report


def last(text, **options):
    """The record of the last equation. Text with no delimiters is one display."""
    is_bare = not any(mark in text for mark in ("\\[", "$", r"\begin{align", r"\begin{equation"))
    return checked(rf"\[ {text} \]" if is_bare else text, **options).claims[-1]


def verdicts(text, **options):
    return [str(claim.verdict) for claim in checked(text, **options).claims]


def assumes(claim, phrase):
    return any(phrase in assumption for assumption in claim.assuming)
