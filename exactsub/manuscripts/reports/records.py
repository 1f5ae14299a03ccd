"""What the check of a manuscript found, and the forms in which it can be had."""

from dataclasses import dataclass

from exactsub.manuscripts.reports.equations import CheckedEquation, CheckedLink, Edit
from exactsub.manuscripts.reports.summary import summary
from exactsub.manuscripts.reports.text import write_text
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.keywords import methods_check_keywords

__all__ = ["CheckedEquation", "CheckedLink", "Edit", "ManuscriptReport"]


@methods_check_keywords
@dataclass(frozen=True)
class ManuscriptReport:
    r"""What `check` found. It prints as its `text`.

    - `claims`: a `CheckedEquation` for each displayed equation, and for each inline chain that could be
      checked, in the manuscript's order.
    - `warnings`: advice, and what may make the report incomplete or its numbers wrong, such as a lost input.
    - `unchecked_inline`: how many chains within sentences could not be checked. They have no record.

    >>> import exactsub as es, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     draft = pathlib.Path(folder, "draft.tex")
    ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) = k p^2 \]")
    ...     report = es.check(draft)
    >>> [claim.verdict for claim in report.claims], report.warnings
    (['proved', 'refuted'], ())
    """

    claims: tuple[CheckedEquation, ...]
    warnings: tuple[str, ...]
    unchecked_inline: int = 0

    @property
    def refuted(self) -> tuple[CheckedEquation, ...]:
        r"""The claims that are refuted. If there are none, the rest may still be suspect or unchecked.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) = k p^2 \]")
        ...     report = es.check(draft)
        >>> [claim.outcome.read_as for claim in report.refuted]
        [k*p**2]
        """
        return tuple(claim for claim in self.claims if claim.verdict == VerdictKind.REFUTED)

    @property
    def suspect(self) -> tuple[CheckedEquation, ...]:
        r"""The claims that are no identities and look like slips, though the text might justify them.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) = k p^2 \]")
        ...     report = es.check(draft)
        >>> len(report.refuted), len(report.suspect)
        (1, 0)
        """
        return tuple(claim for claim in self.claims if claim.verdict == VerdictKind.SUSPECT)

    def summary(self) -> str:
        r"""How many displays have each verdict, and why some were not checked. Inline chains count apart.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ a + b \]")
        ...     report = es.check(draft)
        >>> print(report.summary())
        2 equations: 1 proved, 1 not-checked, 0 refuted
          1 not checked: ...
        """
        return summary(self.claims, self.unchecked_inline)

    def text(self, *, all: bool = False) -> str:
        r"""The problems and notes in full, a line for each other equation, the warnings and the summary.

        An equation that is not checked gets its line only if `all` is true.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ a + b \]")
        ...     report = es.check(draft)
        >>> "draft.tex:1: not-checked" in report.text(), "draft.tex:1: not-checked" in report.text(all=True)
        (False, True)
        """
        return write_text(self.claims, self.warnings, self.summary(), list_all=all)

    def __str__(self) -> str:
        return self.text()

    __repr__ = __str__

    def html(self) -> str:
        r"""One page with each equation typeset and marked. It has no script, and needs no other file.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \]")
        ...     report = es.check(draft)
        >>> print(report.html())
        <!DOCTYPE html>
        ...
        """
        from exactsub.manuscripts.reports.page import write_page  # its library takes time to load

        return write_page(self.claims, self.warnings, self.unchecked_inline)

    def as_json(self) -> dict[str, object]:
        r"""The fields, ready for `json.dumps`, with each of the "claims" by its own `as_json`.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) = k p^2 \]")
        ...     report = es.check(draft)
        >>> [claim["verdict"] for claim in report.as_json()["claims"]]
        ['proved', 'refuted']
        """
        return {
            "claims": [claim.as_json() for claim in self.claims],
            "warnings": list(self.warnings),
            "unchecked_inline": self.unchecked_inline,
        }
