"""The outcome of comparing two formulas, and how it is shown."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Literal

import sympy as sp

from exactsub.notation.numbers import Approximation
from exactsub.notation.reading.reader import Reading
from exactsub.notation.writing.as_written import TreeWriter, is_faithful
from exactsub.notation.writing.latex import LINE_WIDTH, aligned, escape, formula
from exactsub.notation.writing.line_breaking import break_lines
from exactsub.notation.writing.printer import Printer, TextPrinter, exact_string, text
from exactsub.prover.domain import NO_VARIABLES
from exactsub.prover.proof_steps import ProofStep
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.prover.writing.breakable import breakable
from exactsub.prover.writing.outcomes import counterexample_step, link_step, remark_step
from exactsub.prover.writing.proofs import Proof
from exactsub.prover.writing.wording import EQUALS, at_point, latex_sign, short, text_sign
from exactsub.support.keywords import methods_check_keywords

NOTHING_CLAIMED = "nothing is claimed "


class Values(dict[sp.Symbol, sp.Expr]):
    """A counterexample: a dict in which a symbol finds its value by name, whatever it assumes.

    >>> import exactsub as es
    >>> import sympy as sp
    >>> x = sp.Symbol("x", real=True)
    >>> es.verify(abs(x), x).counterexample[x]
    -1
    """

    def __missing__(self, symbol: sp.Symbol) -> sp.Expr:
        for known, value in self.items():
            if str(known) == str(symbol):
                return value
        raise KeyError(symbol)


@dataclass(frozen=True)
class Written:
    """A formula that sympy would have changed, as it was written: as `text`, as `code` and as `latex`.

    >>> import exactsub as es
    >>> verdict = es.verify("sqrt(p)^2", "p")
    >>> verdict.read_as, verdict.written[0].text
    (p, '(sqrt(p))**2')
    """

    text: str
    code: str
    latex: str

    @classmethod
    def of(cls, reading: Reading) -> Written | None:
        """None if sympy's value of the `reading` is faithful to what was written."""
        if is_faithful(reading.tree, reading.value):
            return None
        return cls(
            text=TreeWriter(TextPrinter()).write(reading.tree),
            code=TreeWriter(Printer()).write(reading.tree),
            latex=aligned(break_lines(breakable(reading.tree, LINE_WIDTH), LINE_WIDTH)),
        )


@methods_check_keywords
@dataclass(frozen=True)
class Verdict:
    """The outcome of comparing a formula with another. It is true in an `if` only when proved.

    - `verdict`: a `VerdictKind`, which equals its word, such as "proved", "refuted" or "undecided".
    - `method`: how it was reached.
    - `read_as`, `compared_with`: the formula and the other one, in sympy.
    - `domain`: the ranges of the symbols and the conditions on them, in words.
    - `counterexample`: if refuted, a rational value for each symbol, at which the statement fails.
    - `values`: what the formula and the other give there, exactly or as certified digits.
    - `hint`: if refuted, perhaps how the formula is nearly right. A hint is itself proved.
    - `reason`: if undecided, where the proof stopped. It also says when two matrices differ in shape.
    - `singularities`: if proved, where a side is 0/0 and tends to the other.
    - `notes`: the conventions that were applied, and any points at which nothing is claimed.
    - `written`: each side as it was written, or None if sympy did not change it. `sides` shows these.
    - `relation`: what is claimed between the two: "==", "<", "<=", ">", ">=" or "!=".
    - `links`: for a chain such as a <= b < c, the verdict on each link. The chain repeats the
      `counterexample`, `values` and `reason` of the link that decides it.
    - `proof`: if proved, what the proof consists of. `steps` writes it out.

    >>> import exactsub as es
    >>> verdict = es.verify("sqrt(x^2)", "x", assume="x real")
    >>> verdict.verdict, verdict.domain, verdict.counterexample, verdict.values
    ('refuted', 'real x', {x: -1}, (1, -1))
    >>> bool(es.verify("sqrt(x^2)", "x", assume="x real, x >= 0"))
    True
    """

    verdict: VerdictKind
    method: str
    read_as: sp.Expr
    compared_with: sp.Expr
    domain: str
    counterexample: dict[sp.Symbol, sp.Expr] | None = None
    values: tuple[sp.Expr, sp.Expr] | None = None
    hint: str | None = None
    reason: str | None = None
    singularities: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    written: tuple[Written | None, Written | None] = field(default=(None, None), compare=False)
    relation: str = EQUALS
    links: tuple[Verdict, ...] = ()
    proof: tuple[ProofStep, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return self.verdict == VerdictKind.PROVED

    @property
    def correction(self) -> sp.Expr | None:
        """What a refuted formula should have been, which is `compared_with`.

        It is None for any other verdict, and for an inequality or a chain.

        >>> import exactsub as es
        >>> es.verify("1 + p^2", "(1 + p)^2").correction
        (p + 1)**2
        """
        return self.compared_with if self.verdict == VerdictKind.REFUTED and self._is_equation() else None

    def _is_equation(self) -> bool:
        return self.relation == EQUALS and not self.links

    def _in_deciding_link(self, clause: str) -> str:
        """The `clause`, led by the number of the first link that has the chain's verdict."""
        numbers = [number for number, link in enumerate(self.links, 1) if link.verdict == self.verdict]
        return f"in link {numbers[0]}, {clause}" if numbers and clause else clause

    def witness(self) -> str:
        """The counterexample and both values, in one line. Without one, it is the `reason`, or "".

        >>> import exactsub as es
        >>> es.verify("2^n", "2n").witness()
        'at n = 3 it gives 8, not 6'
        """
        if self.counterexample is None or self.values is None:
            return self._in_deciding_link(self.reason or "")
        left, right = map(short, self.values)
        if self._is_equation():
            return at_point(self.counterexample, f"it gives {left}, not {right}")
        both = f"the left side is {left}, and the right {right}"
        return self._in_deciding_link(at_point(self.counterexample, both))

    def scope(self) -> str:
        """Where the verdict applies, as the end of a sentence, or "" if there are no variables.

        >>> import exactsub as es
        >>> es.verify("Sum(p^j, (j, 0, oo))", "1/(1 - p)").scope()
        'for 0 < p < 1'
        >>> es.verify("log(a^3)", "3*log(a)").scope()
        'for real a, wherever both sides have a value'
        """
        if self.domain == NO_VARIABLES:
            return ""
        if self._exceptions():
            return f"for {self.domain}, wherever both sides have a value"
        return f"for {self.domain}"

    def _exceptions(self) -> list[str]:
        return [note for note in self.notes if note.startswith(NOTHING_CLAIMED)]

    def sides(self, form: Literal["text", "code", "latex"] = "text") -> list[str]:
        r"""The formula and the other one, each as it was written if sympy would have changed it.

        `form` is "text" for reading, "code" for sympy's syntax, or "latex".

        >>> import exactsub as es
        >>> verdict = es.verify("sqrt(p)^2", "p")
        >>> verdict.sides()
        ['(sqrt(p))**2', 'p']
        >>> es.verify("p/2", "p - p/2").sides("latex")[0]
        '\\frac{p}{2}'
        """
        write = {"text": text, "code": exact_string, "latex": formula}[form]
        pairs = zip(self.written, (self.read_as, self.compared_with))
        return [asdict(written)[form] if written else write(value) for written, value in pairs]

    def steps(self) -> Proof:
        """The proof, or the counterexample with both values, or a remark that there is neither.

        It prints as numbered steps, and has `latex` and `as_json`.

        >>> import exactsub as es
        >>> es.verify("(1 + p)^2", "1 + p^2").steps()
        1. At p = 1/2 the left side is 9/4, and the right 5/4. So the statement is false.
        """
        if self and self.proof:
            return Proof(self.proof)
        if self.links:
            links = enumerate(self.links, 1)
            return Proof(tuple(link_step(number, x.verdict, x.steps().steps) for number, x in links))
        if self.counterexample is not None and self.values is not None:
            return Proof((counterexample_step(self.counterexample, self.values),))
        return Proof((remark_step(self.verdict, self.method, self.reason),))

    def _statement(self) -> str:
        links = self.links or (self,)
        rest = (f"{text_sign(link.relation)} {link.sides()[1]}" for link in links)
        return " ".join([links[0].sides()[0], *rest])

    def __str__(self) -> str:
        read_as, other = self.sides() if self._is_equation() else (self._statement(), "")
        rows = [("read as", read_as), *(("note", note) for note in self.notes)]
        if not self and self.domain != NO_VARIABLES:
            rows.append(("domain", self.domain))
        if not self:
            for number, link in enumerate(self.links, 1):
                rows.append((f"link {number}, {link.verdict}", link._statement()))
        if self.verdict == VerdictKind.REFUTED:
            rows += [("counterexample", self.witness()), ("correct", other), ("hint", self.hint or "")]
        else:
            rows += [("compared with", other), ("reason", self._in_deciding_link(self.reason or ""))]
        rows += [("method", self.method), *(("removable singularity", where) for where in self.singularities)]
        head = f"{self.verdict} {self.scope()}".strip() if self else self.verdict
        return "\n".join([head, *(f"  {label}: {value}" for label, value in rows if value)])

    __repr__ = __str__

    def latex(self) -> str:
        r"""The statement as a display, and then the verdict as a sentence. It needs amsmath.

        >>> import exactsub as es
        >>> print(es.verify("2^n", "2n").latex())
        \begin{gather*}
        2^n \\
        \ne 2 n
        \end{gather*}
        Refuted for whole n \ensuremath{>}= 1; at n = 3 it gives 8, not 6.
        """
        links = self.links or (self,)
        rest = (f"{latex_sign(link.relation, link.verdict)} {link.sides('latex')[1]}" for link in links)
        display = " \\\\\n".join([links[0].sides("latex")[0], *rest])
        clauses = [
            f"{self.verdict.capitalize()} {self.scope()}".strip(),
            self.witness(),
            *self._exceptions(),
            *(f"a removable singularity at {where}" for where in self.singularities),
        ]
        sentence = "; ".join(clause for clause in clauses if clause)
        return f"\\begin{{gather*}}\n{display}\n\\end{{gather*}}\n{escape(sentence)}."

    def as_json(self) -> dict[str, object]:
        """The fields, ready for `json.dumps`. Formulas and numbers are strings in sympy's syntax.

        Only a refutation has "counterexample", "values", "hint" and "correction", with "errors" if a value is
        rounded. "reason" is there if there is one. An inequality has "relation". A chain has "links", a
        record for each with its "relation".

        >>> import exactsub as es
        >>> record = es.verify("2^n", "2n").as_json()
        >>> record["verdict"], record["counterexample"], record["values"]
        ('refuted', {'n': '3'}, ['8', '6'])
        """
        read_as, other = self.sides("code")
        record: dict[str, object] = {
            "verdict": str(self.verdict),
            "read_as": read_as,
            "compared_with": other,
            "method": self.method,
            "domain": self.domain,
            "singularities": list(self.singularities),
            "notes": list(self.notes),
        }
        if self.verdict == VerdictKind.REFUTED:
            point = self.counterexample or {}
            values = self.values or ()
            record["counterexample"] = {str(symbol): exact_string(value) for symbol, value in point.items()}
            record["values"] = [exact_string(value) for value in values]
            if any(isinstance(value, Approximation) for value in values):
                record["errors"] = [x.error if isinstance(x, Approximation) else "0" for x in values]
            record["hint"] = self.hint
            record["correction"] = other if self._is_equation() else None
        if self.reason:
            record["reason"] = self.reason
        if self.links:
            record["links"] = [link.as_json() | {"relation": link.relation} for link in self.links]
        elif self.relation != EQUALS:
            record["relation"] = self.relation
        return record
