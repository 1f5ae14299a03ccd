"""Exact, symbolic work on random substitutions.

The names in `__all__`, and those in `exactsub.plots.__all__`, are the public interface.
They load on first use, so that the command line starts without sympy.
"""

import typing as _typing
from importlib import import_module as _import_module

__version__ = "0.2.0"

_HOMES = {
    "models.model": ("Bernoulli", "Branching", "Model", "Percolation", "Substitution"),
    "models.functions": ("check", "fit", "parse", "prove", "verify"),
    "models.export": ("latex", "macros", "show"),
    "models.sweeps.sweep": ("sweep",),
    "notation.numbers": ("Approximation",),
    "notation.root_nodes": ("LeastRoot", "Resultant"),
    "notation.symbols": ("i", "k", "p", "q", "s"),
    "notation.undetermined": ("Undetermined",),
    "manuscripts.reports.records": ("CheckedLink", "Edit", "ManuscriptReport"),
    "steps.derivation": ("Derivation",),
    "prover.verdict_kinds": ("VerdictKind",),
    "prover.verdicts": ("Verdict",),
    "prover.writing.proofs": ("Proof",),
    "quantities.asymptotics": ("Fit",),
    "quantities.bounds": ("Bounds",),
    "quantities.distribution": ("Distribution",),
    "quantities.entropy": ("binary_entropy",),
    "support.errors": (
        "ExactsubError",
        "FormulaError",
        "InvalidInput",
        "NotAvailable",
        "RuleError",
        "TooLarge",
        "UnknownKeyword",
    ),
    "support.limits": ("limits",),
}

__all__ = [
    "Approximation",
    "Bernoulli",
    "Bounds",
    "Branching",
    "CheckedLink",
    "Derivation",
    "Distribution",
    "Edit",
    "ExactsubError",
    "Fit",
    "FormulaError",
    "InvalidInput",
    "LeastRoot",
    "ManuscriptReport",
    "Model",
    "NotAvailable",
    "Percolation",
    "Proof",
    "Resultant",
    "RuleError",
    "Substitution",
    "TooLarge",
    "Undetermined",
    "UnknownKeyword",
    "Verdict",
    "VerdictKind",
    "binary_entropy",
    "check",
    "fit",
    "i",
    "k",
    "latex",
    "limits",
    "macros",
    "p",
    "parse",
    "prove",
    "q",
    "s",
    "show",
    "sweep",
    "verify",
]

if _typing.TYPE_CHECKING:
    from exactsub import plots as plots
    from exactsub.manuscripts.reports.records import CheckedLink, Edit, ManuscriptReport
    from exactsub.models.export import latex, macros, show
    from exactsub.models.functions import check, fit, parse, prove, verify
    from exactsub.models.model import Bernoulli, Branching, Model, Percolation, Substitution
    from exactsub.models.sweeps.sweep import sweep
    from exactsub.notation.numbers import Approximation
    from exactsub.notation.root_nodes import LeastRoot, Resultant
    from exactsub.notation.symbols import i, k, p, q, s
    from exactsub.notation.undetermined import Undetermined
    from exactsub.prover.verdict_kinds import VerdictKind
    from exactsub.prover.verdicts import Verdict
    from exactsub.prover.writing.proofs import Proof
    from exactsub.quantities.asymptotics import Fit
    from exactsub.quantities.bounds import Bounds
    from exactsub.quantities.distribution import Distribution
    from exactsub.quantities.entropy import binary_entropy
    from exactsub.steps.derivation import Derivation
    from exactsub.support.errors import (
        ExactsubError,
        FormulaError,
        InvalidInput,
        NotAvailable,
        RuleError,
        TooLarge,
        UnknownKeyword,
    )
    from exactsub.support.limits import limits
else:  # a type checker that saw this function would accept any name

    def __getattr__(name: str) -> object:
        if name == "plots":
            return _import_module("exactsub.plots")
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(_import_module(f"exactsub.{home}"), name))
        raise AttributeError(f"module 'exactsub' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "plots"]
