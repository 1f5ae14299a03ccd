"""What a verdict rests on, ready to be shown."""

from dataclasses import dataclass

from exactsub.prover.proof_steps import ProofStep
from exactsub.prover.writing.plain import as_record, as_text
from exactsub.prover.writing.typeset import as_latex
from exactsub.support.keywords import methods_check_keywords


@methods_check_keywords
@dataclass(frozen=True)
class Proof:
    """What a referee needs to check a verdict by hand. It prints as numbered steps.

    Each of its `steps` has a `kind`, a `sentence` that names its `formulas`, a `verdict`, and the `steps`
    that it rests on: step 2 rests on 2.1, 2.2 and so on.

    >>> import exactsub as es
    >>> es.verify("2^n", "2n").steps()
    1. At n = 3 the left side is 8, and the right 6. So the statement is false.
    """

    steps: tuple[ProofStep, ...]

    def __str__(self) -> str:
        return as_text(self.steps)

    __repr__ = __str__

    def latex(self) -> str:
        r"""The steps as paragraphs, with long formulas broken across lines. It needs amsmath.

        >>> import exactsub as es
        >>> print(es.verify("2^n", "2n").steps().latex())
        \par\begingroup...
        \leftskip=0em \textbf{1.} At $\displaystyle {n = 3}$ the left side is ...
        \endgroup
        """
        return as_latex(self.steps)

    def as_json(self) -> list[dict[str, object]]:
        """For each step, its "kind", "text", "verdict", "formulas" in sympy's syntax, and "steps".

        >>> import exactsub as es
        >>> (step,) = es.verify("2^n", "2n").steps().as_json()
        >>> step["kind"], step["formulas"]
        ('counterexample', {'point_1': 'Eq(n, 3)', 'left': '8', 'right': '6'})
        """
        return list(map(as_record, self.steps))
