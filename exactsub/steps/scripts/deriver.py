"""A writer that knows the request, and gives each quantity's label a checked meaning."""

from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.request import Request
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.symbols import Label, i
from exactsub.prover.verdicts import Verdict
from exactsub.steps.checks.first_values import first_values
from exactsub.steps.checks.sequences import CheckedSequence
from exactsub.steps.derivation import Meaning, Writer

Index: TypeAlias = sp.Expr | int
_ITERATED = 200  # past it, a term with symbols is too long as a polynomial


class Deriver(Writer):
    def __init__(self, request: Request) -> None:
        super().__init__(request.rule)
        self.request = request
        self._sequences: dict[tuple[str, int | None], CheckedSequence] = {}
        self._closed_forms: dict[tuple[str, int | None], tuple[sp.Expr, Verdict]] = {}

    def _asking(self, name: str, index: Index, m: int | None, x: int | None = None) -> Request:
        other = self.request.other if name == "covariance" else None
        count = None if x is None else sp.Integer(x)
        return replace(self.request, i=sp.sympify(index, strict=True), m=m, x=count, other=other)

    def value(self, name: str, index: Index = i, m: int | None = None, x: int | None = None) -> sp.Expr:
        """As the package computes it. No step may take it on trust."""
        return lookup(name).evaluate(self._asking(name, index, m, x))

    def label(self, name: str, index: Index = i, m: int | None = None, x: int | None = None) -> Label:
        return lookup(name).label(self._asking(name, index, m, x))

    def sequence(self, name: str, m: int | None = None) -> CheckedSequence:
        if (name, m) not in self._sequences:
            request, propose = self._asking(name, i, m), lookup(name).sequence
            assert propose is not None
            proposal = propose(request)
            c = RationalFunction(proposal.transform.den).coefficients(0)
            weights = [
                proposal.field.factored(-c.get(n, proposal.field.zero) / c[max(c)]) for n in range(max(c))
            ]
            self._sequences[name, m] = CheckedSequence(self.rule, first_values(name, request), weights)
        return self._sequences[name, m]

    def _closed_form(self, name: str, m: int | None) -> tuple[sp.Expr, Verdict]:
        if (name, m) not in self._closed_forms:
            form = self.value(name, m=m)
            self._closed_forms[name, m] = form, self.sequence(name, m).closed_form(form)
        return self._closed_forms[name, m]

    def term(self, name: str, index: Index = i, m: int | None = None) -> Label:
        """The label of a quantity that obeys a linear recurrence, at any finite iteration."""
        label = self.label(name, index, m)
        self.meanings[label] = self._meaning(name, sp.sympify(index, strict=True), m)
        return label

    def _meaning(self, name: str, index: sp.Expr, m: int | None) -> Meaning:
        sequence = self.sequence(name, m)
        if index.is_Integer and index <= sequence.values.order_bound + sequence.order:
            return Meaning(sequence.direct(int(index)), route=sequence.values.route)
        if index.is_Integer and (not self.rule.symbols or self._is_written_out(name, index, m)):
            return Meaning(
                sequence.by_recurrence(int(index)), sequence.recurrence, "the recurrence, run to that i"
            )
        form, check = self._closed_form(name, m)
        return Meaning(form if index == i else form.subs(i, index), check)

    def _is_written_out(self, name: str, index: sp.Expr, m: int | None) -> bool:
        """Whether the package gives this term as a polynomial, rather than from its closed form."""
        return index <= _ITERATED and self.value(name, index, m) != self._closed_form(name, m)[0].subs(
            i, index
        )

    def finish(self, name: str, m: int | None = None) -> None:
        """From the closed form to the iteration that was asked for."""
        index = self.request.i
        if index == sp.oo:
            value = self.value(name, index, m)
            self.start(self.label(name, index, m), value, "in the limit", self.sequence(name, m).limit)
        elif index != i:
            value = self.value(name, index, m)
            self.start(self.term(name, index, m), value, "at the given iteration")
