"""What the check of a manuscript found, and how it is shown."""

from collections import Counter
from dataclasses import dataclass

from exactsub.manuscripts.documents.numbering import EquationNumber
from exactsub.prover.verdict_kinds import VerdictKind, strength
from exactsub.prover.verdicts import Verdict
from exactsub.support.keywords import methods_check_keywords

_LONGEST_CORRECTION = 200  # characters; one this long is left out of the line


@dataclass(frozen=True)
class Edit:
    """One small change that makes a false link provable: write `new` for `old`, which gives `side`."""

    old: str
    new: str
    side: str


@dataclass(frozen=True)
class CheckedLink:
    """One step of a chain, `left` `relation` `right` in LaTeX. `line` is where `right` starts."""

    file: str
    line: int
    left: str
    relation: str
    right: str
    verdict: VerdictKind
    reason: str = ""
    detail: str = ""
    assuming: tuple[str, ...] = ()
    edit: Edit | None = None
    inherits: str | None = None  # "file:line" of the slip that this link only carries on
    outcome: Verdict | None = None


@methods_check_keywords
@dataclass(frozen=True)
class CheckedEquation:
    r"""One equation of a manuscript. In a chain a = b = c each link is checked, and the weakest is reported.

    - `file`, `line`: where the refuted link stands, or else the first.
    - `equation`: its printed number, such as 3 or "2.1a", or its tag. It is None if there is neither.
    - `verdict`: a `VerdictKind`: proved, refuted, undecided, numeric-agreement, not-checked or definition.
    - `reason`: if it is not checked or undecided, one of a few fixed phrases that say why. Otherwise "".
    - `detail`: more in words, such as the counterexample, or "".
    - `outcome`: the prover's `Verdict` on that link, if it is proved, refuted or undecided. Otherwise None.
    - `links`: the result for each link. `assuming`: what the verdict took for granted.
    - `inline`: whether it stands within a sentence. `cell`: its cell, in a notebook.
    - `latex`: the equation, with macros expanded. `excerpt`: the source line.

    >>> import exactsub as es, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     draft = pathlib.Path(folder, "draft.tex")
    ...     _ = draft.write_text(r"\begin{equation} E(X_1) = k p^2 \end{equation}")
    ...     report = es.check(draft)
    >>> (claim,) = report.claims
    >>> claim.line, claim.equation, claim.verdict, claim.outcome.correction
    (1, 1, 'refuted', k*p)
    """

    file: str
    line: int
    equation: EquationNumber
    verdict: VerdictKind
    reason: str
    detail: str
    outcome: Verdict | None
    links: tuple[CheckedLink, ...] = ()
    assuming: tuple[str, ...] = ()
    inline: bool = False
    latex: str = ""
    excerpt: str = ""
    cell: int | None = None

    @property
    def _scope(self) -> str:
        return "" if self.outcome is None else self.outcome.scope()

    def __str__(self) -> str:
        head = f"{self.file}:{self.line}: {self.verdict}"
        if self.equation is not None:
            head += f" ({self.equation})"
        reason = "" if self.reason == self.verdict else self.reason
        said = _joined(reason, self.detail, self._remedy(), self._scope)
        return f"{head}: {said}" if said else head

    def _remedy(self) -> str:
        if self.verdict != VerdictKind.REFUTED or self.outcome is None:
            return ""
        _, correct = self.outcome.sides()
        correction = f"correct: {correct}" if len(correct) < _LONGEST_CORRECTION else ""
        return _joined(self.outcome.hint or "", correction)

    def as_row(self) -> list[str]:
        r"""Its cells in a table: file, line, equation, verdict, reason, and the detail with the domain.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\begin{equation} E(X_1) = k p \end{equation}")
        ...     report = es.check(draft)
        >>> report.claims[0].as_row()
        ['...draft.tex', '1', '1', 'proved', '', 'for whole k >= 2, 0 < p < 1']
        """
        detail = _joined(self.detail, self._scope)
        return [self.file, str(self.line), str(self.equation or ""), str(self.verdict), self.reason, detail]

    def as_json(self) -> dict[str, object]:
        r"""The fields, ready for `json.dumps`. In place of `outcome` stand the keys of its own `as_json`.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\begin{equation} E(X_1) = k p^2 \end{equation}")
        ...     report = es.check(draft)
        >>> record = report.claims[0].as_json()
        >>> record["equation"], record["verdict"], record["correction"]
        (1, 'refuted', 'k*p')
        """
        record = {} if self.outcome is None else self.outcome.as_json()
        return record | {
            "equation": self.equation,
            "verdict": str(self.verdict),
            "file": self.file,
            "line": self.line,
            "reason": self.reason,
            "detail": self.detail,
        }


@methods_check_keywords
@dataclass(frozen=True)
class ManuscriptReport:
    r"""What `check` found. It prints as a line for each equation and each warning, and then the summary.

    - `claims`: a `CheckedEquation` for each displayed equation, in the manuscript's order.
    - `warnings`: what may make the report incomplete or its numbers wrong, such as a missing input.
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
        r"""The claims that are refuted. If there are none, the rest may still be unchecked.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) = k p^2 \]")
        ...     report = es.check(draft)
        >>> [claim.outcome.read_as for claim in report.refuted]
        [k*p**2]
        """
        return tuple(claim for claim in self.claims if claim.verdict == VerdictKind.REFUTED)

    def summary(self) -> str:
        r"""How many equations have each verdict, and then how many were not checked for each reason.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) < k \]")
        ...     report = es.check(draft)
        >>> print(report.summary())
        2 equations: 1 proved, 1 not-checked, 0 refuted
          1 not checked: not an equation
        """
        counts = Counter(claim.verdict for claim in self.claims)
        kinds = sorted({*counts, VerdictKind.PROVED, VerdictKind.REFUTED}, key=strength, reverse=True)
        totals = ", ".join(f"{counts[kind]} {kind}" for kind in kinds)
        reasons = Counter(claim.reason for claim in self.claims if claim.verdict == VerdictKind.NOT_CHECKED)
        lines = [f"{len(self.claims)} equations: {totals}"]
        lines += [f"  {count} not checked: {reason}" for reason, count in reasons.most_common()]
        return "\n".join(lines)

    def __str__(self) -> str:
        warnings = [f"warning: {warning}" for warning in self.warnings]
        return "\n".join([*map(str, self.claims), *warnings, self.summary()])

    __repr__ = __str__

    def as_json(self) -> dict[str, object]:
        r"""The "claims", each by its own `as_json`, and the "warnings", ready for `json.dumps`.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\[ E(X_1) = k p \] \[ E(X_1) = k p^2 \]")
        ...     report = es.check(draft)
        >>> [claim["verdict"] for claim in report.as_json()["claims"]]
        ['proved', 'refuted']
        """
        return {"claims": [claim.as_json() for claim in self.claims], "warnings": list(self.warnings)}


def _joined(*parts: str) -> str:
    return "; ".join(part for part in parts if part)
