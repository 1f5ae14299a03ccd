"""What the check found about one equation, and about each of its links."""

from dataclasses import asdict, dataclass

from exactsub.manuscripts.documents.numbering import EquationNumber
from exactsub.manuscripts.reports.wording import joined, one_line, printable
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.verdicts import Verdict
from exactsub.support.keywords import methods_check_keywords

COLUMNS = ("file", "line", "equation", "verdict", "reason", "detail", "assuming", "edit", "inline", "cell")
_LONGEST_CORRECTION = 200  # characters; one this long is left out


@dataclass(frozen=True)
class Edit:
    """One small change that makes a false link provable: write `new` for `old`, which gives `side`.

    >>> import exactsub as es
    >>> print(es.Edit(old="3", new="2", side="1 + 2x + x^2"))
    write 2 for 3, which gives 1 + 2x + x^2
    """

    old: str
    new: str
    side: str

    def __str__(self) -> str:
        old, new, side = map(one_line, (self.old, self.new, self.side))
        if not old:
            change = f"insert {new}"
        elif not new:
            change = f"delete {old}"
        else:
            change = f"write {new} for {old}"
        return change if side in ("", new) else f"{change}, which gives {side}"


@methods_check_keywords
@dataclass(frozen=True)
class CheckedLink:
    """One step of a chain: `left` `relation` `right`, in LaTeX with macros expanded.

    - `file`, `line`: where `right` starts.
    - `verdict`, `reason`, `detail`, `assuming`, `outcome`: as for a whole equation, but of this step alone.
    - `edit`: an `Edit` that makes a false link provable, or None.
    - `inherits`: the "file:line" of an earlier slip that this link only carries on, or None.

    >>> import exactsub as es
    >>> print(es.CheckedLink("draft.tex", 7, "x + x", "=", "2x", es.VerdictKind.PROVED))
    x + x = 2x
    """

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
    inherits: str | None = None
    outcome: Verdict | None = None

    def __str__(self) -> str:
        return one_line(f"{self.left} {self.relation} {self.right}")

    def as_json(self) -> dict[str, object]:
        """The fields, ready for `json.dumps`. In place of `outcome` stand the keys of its own `as_json`.

        >>> import exactsub as es
        >>> record = es.CheckedLink("draft.tex", 7, "x + x", "=", "2x", es.VerdictKind.PROVED).as_json()
        >>> record["line"], record["verdict"], record["edit"]
        (7, 'proved', None)
        """
        return _shared_json(self) | {
            "left": self.left,
            "relation": self.relation,
            "right": self.right,
            "edit": None if self.edit is None else asdict(self.edit),
            "inherits": self.inherits,
        }


@methods_check_keywords
@dataclass(frozen=True)
class CheckedEquation:
    r"""One equation of a manuscript. In a chain a = b = c each link is checked, and the weakest is reported.

    - `file`, `line`: where the link that fails stands, or else the first.
    - `equation`: its printed number, such as 3 or "2.1a", or its tag. It is None if there is neither.
    - `verdict`: a `VerdictKind`: proved, numeric-agreement, definition, refuted, suspect, undecided or
      not-checked.
    - `reason`: one of a few fixed phrases that say why it is suspect, undecided or not checked. Otherwise "".
    - `detail`: more in words, such as the counterexample, or "".
    - `outcome`: the prover's `Verdict` on that link, or None. In it definitions may be written out, and
      symbols stand in for terms that are not understood.
    - `links`: a `CheckedLink` for each link. `assuming`: what the verdict took for granted.
    - `inline`: whether it stands within a sentence. `cell`: its cell, in a notebook.
    - `latex`: the equation, with macros expanded. `excerpt`: the source line of the weakest link.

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

    def __str__(self) -> str:
        remedy = [f"{name}: {text}" for name, text in remedies(self)]
        assuming = f"assuming {', '.join(self.assuming)}" if self.assuming else ""
        said = joined(stated_reason(self), self.detail, *remedy, assuming)
        head = f"{place(self)}: {self.verdict} {label(self)}".rstrip()
        return printable(f"{head}: {said}" if said else head)

    def as_row(self) -> list[str]:
        r"""Its cells in a table: file, line, equation, verdict, reason, detail, assuming, edit, inline, cell.

        The detail ends with the domain.

        >>> import exactsub as es, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draft = pathlib.Path(folder, "draft.tex")
        ...     _ = draft.write_text(r"\begin{equation} E(X_1) = k p \end{equation}")
        ...     report = es.check(draft)
        >>> report.claims[0].as_row()[:6]
        ['...draft.tex', '1', '1', 'proved', '', 'for whole k >= 2, 0 < p < 1']
        """
        return [
            self.file,
            str(self.line),
            str(self.equation or ""),
            str(self.verdict),
            self.reason,
            joined(self.detail, "" if self.outcome is None else self.outcome.scope()),
            joined(*self.assuming),
            joined(*(str(link.edit) for link in self.links if link.edit)),
            str(self.inline).lower(),
            str(self.cell or ""),
        ]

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
        return _shared_json(self) | {
            "equation": self.equation,
            "inline": self.inline,
            "cell": self.cell,
            "latex": self.latex,
            "excerpt": self.excerpt,
            "links": [link.as_json() for link in self.links],
        }


def _shared_json(checked: CheckedEquation | CheckedLink) -> dict[str, object]:
    record = {} if checked.outcome is None else checked.outcome.as_json()
    return record | {
        "verdict": str(checked.verdict),
        "file": checked.file,
        "line": checked.line,
        "reason": checked.reason,
        "detail": checked.detail,
        "assuming": list(checked.assuming),
    }


def place(checked: CheckedEquation | CheckedLink) -> str:
    return f"{checked.file}:{checked.line}"


def label(claim: CheckedEquation) -> str:
    """What helps to find it besides its line, such as "(2.1)" or "[inline, cell 4]", or ""."""
    kinds = ["inline"] * claim.inline + [f"cell {claim.cell}"] * (claim.cell is not None)
    number = "" if claim.equation is None else f"({claim.equation})"
    return f"{number} [{', '.join(kinds)}]".strip() if kinds else number


def stated_reason(checked: CheckedEquation | CheckedLink) -> str:
    return "" if checked.reason == checked.verdict else checked.reason


def remedies(checked: CheckedEquation | CheckedLink) -> list[tuple[str, str]]:
    """The prover's hint and correction for a refutation, each with its name."""
    outcome = checked.outcome
    if checked.verdict != VerdictKind.REFUTED or outcome is None:
        return []
    correct = "" if outcome.correction is None else outcome.sides()[1]
    found = [("hint", outcome.hint or ""), ("correct", correct)]
    return [(name, text) for name, text in found if 0 < len(text) < _LONGEST_CORRECTION]
