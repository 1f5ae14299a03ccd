"""The distribution of X_i as users meet it: the whole law, one entry, the generating function, the modes."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp
from flint import arb

from exactsub.kernels.balls import PRECISION_LOCK, bits_for, to_digits
from exactsub.notation.field import require_terms
from exactsub.notation.numbers import Approximation, certified
from exactsub.notation.symbols import s
from exactsub.notation.writing.display import preview
from exactsub.quantities.laws import (
    USE_DIGITS,
    TreeLaw,
    ball_law,
    exact_bytes,
    exact_law,
    joint_law,
    nested_generating_function,
)
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NeedsIteration, NotAvailable
from exactsub.support.limits import capped, require_memory, require_steps
from exactsub.support.progress import track


class Distribution(Sequence[sp.Expr]):
    """P(X_i = x) for x = 0, 1, ... An entry becomes a sympy object only when it is read.

    >>> import exactsub as es
    >>> law = es.Percolation(k=2, p="1/2").distribution(2)
    >>> law[0], sum(law)
    (25/64, 1)
    """

    def __init__(
        self, iterations: int, length: int, entry: Callable[[int], sp.Expr], text_bytes: float = 0
    ) -> None:
        self.iterations, self._length, self._entry, self._text_bytes = iterations, length, entry, text_bytes

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, x: Any) -> Any:
        found = range(self._length)[x]
        return [self._entry(n) for n in found] if isinstance(found, range) else self._entry(found)

    def __iter__(self) -> Iterator[sp.Expr]:
        require_memory(
            self._text_bytes, f"reading all of the law of X_{self.iterations}", "ask for one entry, with -x"
        )
        return map(self._entry, track(range(self._length), "reading the law", self._length))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Sequence)
            and len(self) == len(other)
            and all(a == b for a, b in zip(self, other))
        )

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"<Distribution of X_{self.iterations}, for x = 0..{self._length - 1}>"

    def _repr_latex_(self) -> str:
        return preview(self._length, lambda x: (f"P(X_{{{self.iterations}}} = {x})", self._entry(x)))


def distribution(rule: Rule, iterations: int, in_q: bool = False, read_all: bool = False) -> Distribution:
    """With `read_all`, a law too large to read is refused before it is computed."""
    length = rule.greatest_count(iterations) + 1
    # Each term of a symbolic entry is a few Python objects, and all of them may be printed.
    terms = capped(length) * capped(length) * 1500 if rule.parameters and rule.percolation else 0
    size = terms + exact_bytes(rule, iterations, capped(length)) * (0.5 if rule.parameters else 2)
    if read_all:
        require_memory(size, f"the whole exact law of X_{iterations}", USE_DIGITS + ", or -x for one entry")
    return Distribution(iterations, length, _entries(exact_law(rule, iterations), in_q), size)


def _entries(law: Any, in_q: bool) -> Callable[[int], sp.Expr]:
    if in_q and not isinstance(law, TreeLaw):
        raise NotAvailable(
            "the form in p and q is for the paper's rule with symbolic p; leave out -p and --rule"
        )
    return law.in_p_and_q if in_q else law.entry


def distribution_digits(rule: Rule, iterations: int, digits: int) -> Distribution:
    """An entry that is all but halfway between two decimals takes either; its error says so."""
    law = ball_law(rule, iterations, bits_for(digits) + 12)

    def entry(x: int) -> Approximation:
        with PRECISION_LOCK:
            if law[x].rel_accuracy_bits() >= bits_for(digits) + 6:
                return Approximation.of(to_digits(law[x], digits))
            return probability_digits(rule, iterations, x, digits)

    return Distribution(iterations, rule.greatest_count(iterations) + 1, entry)


def probability(rule: Rule, iterations: sp.Expr, x: sp.Expr, in_q: bool = False) -> sp.Expr:
    symbolic = iterations.free_symbols or x.free_symbols or rule.length_symbols
    if symbolic and (closed := _binomial(rule, iterations)):
        n, chance = closed
        value = sp.binomial(n, x) * chance**x * (1 - chance) ** (n - x)
        at_start = sp.Piecewise((1, sp.Eq(x, rule.start.count(rule.letter))), (0, True))
        return sp.piecewise_fold(sp.Piecewise((at_start, sp.Eq(iterations, 0)), (value, True)))
    if iterations.free_symbols:
        raise NeedsIteration("this probability has no closed form in i; give -i")
    if x.free_symbols:
        raise InvalidInput("this probability has no closed form in x; give -x")
    if rule.length_symbols:
        require_steps(1e3 * 2.0 ** min(int(x * iterations), 900), "a probability with symbolic k", "give -k")
        mark = sp.Dummy()
        slope = nested_generating_function(rule, int(iterations), mark)
        for order in range(1, int(x) + 1):
            slope = sp.powsimp(slope.diff(mark), combine="exp") / order
        return slope.subs(mark, 0)
    if x > rule.greatest_count(int(iterations)):
        return sp.S.Zero
    return _entries(exact_law(rule, int(iterations), int(x)), in_q)(int(x))


def probability_digits(rule: Rule, iterations: int, x: int, digits: int) -> Approximation:
    if x > rule.greatest_count(iterations):
        return Approximation("0", "0")
    return certified(lambda bits: ball_law(rule, iterations, bits, x)[x], digits)


def _binomial(rule: Rule, iterations: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(n, chance) if the word's letters are independent and alike."""
    sources = rule.start if iterations == 1 else rule.occurring()
    production, *others = {rule[letter] for letter in sources}
    if others or any(len(word) != 1 for word, _ in production.pieces):
        return None
    chance = sp.Add(*(chance for word, chance in production.pieces if word == rule.letter))
    return len(rule.start) * production.draws**iterations, chance


def generating_function(rule: Rule, iterations: int) -> sp.Expr:
    """E[s^X]; in z, if the rule has a parameter called s."""
    mark = sp.Symbol("z") if s in rule.parameters else s
    if rule.length_symbols:
        return nested_generating_function(rule, iterations, mark)
    require_terms(capped(rule.greatest_count(iterations)))
    return sp.Add(*(entry * mark**x for x, entry in enumerate(distribution(rule, iterations, read_all=True))))


def joint_distribution(rule: Rule, iterations: int) -> dict[tuple[int, ...], sp.Expr]:
    field, law = joint_law(rule, iterations)
    return {counts: field.expanded(chance) for counts, chance in law.items()}


def modes(rule: Rule, iterations: int) -> list[int]:
    """Counts that are likelier than both neighbours. Every point of a flat top is one."""
    rule.require_numbers("finding modes")
    values: list[Any] = ball_law(rule, iterations, 64).coeffs()
    if any(a.overlaps(b) and not (a.is_exact() and b.is_exact()) for a, b in itertools.pairwise(values)):
        law = exact_law(rule, iterations)
        values = [law.raw(x) for x in range(len(values))]
    zero = arb(0) if isinstance(values[0], arb) else 0
    padded, start = [zero, *values, zero], None
    found: list[int] = []
    for x, (before, here) in enumerate(itertools.pairwise(padded)):
        if here > before:
            start = x
        elif here < before and start is not None:
            found += range(start, x)
            start = None
    return found
