"""Rule out a case of min, max or an absolute value, by proving the inequality that it denies."""

from dataclasses import dataclass, field

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Node
from exactsub.prover.attempts import Attempt
from exactsub.prover.domain import Domain
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.regions import Region
from exactsub.support import clock

_SECONDS = 2  # for all the cases of one comparison


@dataclass
class Contradictions:
    domain: Domain
    deadline: float
    _seconds_left: float = _SECONDS
    _tried: dict[tuple[sp.Expr, int], Attempt | None] = field(default_factory=dict)

    def rule_out(self, region: Region) -> Attempt | None:
        """The proof that the region is empty, if one of its signs holds nowhere in the domain."""
        for expr, sign in region.assumed:
            if expr.is_polynomial():  # z3 has tried these
                continue
            claim = region.shown(expr), sign
            if claim in self._tried:
                if self._tried[claim]:
                    return Attempt()
                continue
            self._tried[claim] = found = self._denial(*claim)
            if found:
                return found
        return None

    def _denial(self, expr: sp.Expr, sign: int) -> Attempt | None:
        from exactsub.prover.inequalities.proving import prove_inequality  # z3 is slow to load

        value = from_sympy(expr)
        if not value.free_names <= set(self.domain.ranges):
            return None
        orders: list[tuple[Node, Node]] = [(tree.ZERO, value)] if sign > 0 else [(value, tree.ZERO)]
        if sign == 0:
            orders.append((tree.ZERO, value))
        for larger, smaller in orders:
            start = clock.now()
            deadline = min(self.deadline, start + self._seconds_left)
            if start >= deadline:
                return None
            found = prove_inequality(larger, smaller, self.domain, strict=sign == 0, deadline=deadline)
            self._seconds_left -= clock.now() - start
            if found.proved:
                fact = tree.Comparison(larger, ">" if sign == 0 else ">=", smaller)
                step = ProofStep(
                    StepKind.SIGN, "A case is ruled out, since {fact}.", {"fact": fact}, found.steps
                )
                return Attempt(methods=set(found.methods), steps=[step])
        return None
