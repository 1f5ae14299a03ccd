"""The distribution of X_i as users meet it: the whole law, one entry, the generating function, the modes."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, SupportsIndex, TypeVar, overload

import sympy as sp
from flint import arb, arb_poly, ctx, fmpz
from sympy.printing.printer import Printer

from exactsub.kernels.balls import PRECISION_LOCK, bits_for, to_digits
from exactsub.kernels.trees import text_bytes
from exactsub.notation.field import require_terms
from exactsub.notation.numbers import Approximation, certified
from exactsub.notation.writing.display import preview
from exactsub.quantities.ball_laws import ball_law
from exactsub.quantities.law_costs import LawSize, exact_bytes
from exactsub.quantities.laws import (
    USE_DIGITS,
    ExactLaw,
    RationalLaw,
    TreeLaw,
    entry_count,
    exact_law,
    joint_law,
    nested_generating_function,
)
from exactsub.quantities.linear_fractional import LinearFractional
from exactsub.quantities.single_type import SingleType
from exactsub.rules.rule import Rule
from exactsub.support import costs
from exactsub.support.errors import InvalidInput, NeedsIteration, NotAvailable
from exactsub.support.limits import capped, capped_power, expect_steps, require_memory, require_steps
from exactsub.support.progress import track

_BYTES_PER_SYMBOLIC_TERM = 1500  # each is a few Python objects, and all of them may be printed
_STEPS_PER_DERIVED_TERM = 1000  # in sympy
_LONG_TEXT_BYTES = 3e6
_TEXT_BYTES_PER_STEP = 150  # of `text_bytes`, to expand the entries and write their digits
_NOT_IN_Q = "the form in p and q is for the paper's rule with symbolic p; leave out -p and --rule"

Height = TypeVar("Height", arb, fmpz)


class Distribution(Sequence[sp.Expr]):
    """The law of the count X_i: entry x is P(X_i = x). A model's `distribution` returns one.

    It is a read-only sequence, with an entry for each x from 0 to the greatest count, and `iterations` is
    its i. An entry becomes a sympy object only when it is read, so a few entries of a huge law are cheap.
    A slice is a list, and the law equals any sequence with the same entries.

    >>> import exactsub as es
    >>> law = es.Percolation(k=2, p="1/2").distribution(2)
    >>> law[0], law[-1], sum(law)
    (25/64, 1/64, 1)
    >>> sum(law[3:])  # P(X_2 >= 3)
    5/64
    """

    iterations: int

    def __init__(
        self, iterations: int, length: int, entry: Callable[[int], sp.Expr], text_bytes: float = 0
    ) -> None:
        self.iterations = iterations
        self._length = length
        self._entry = entry
        self._text_bytes = text_bytes

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, x: SupportsIndex) -> sp.Expr: ...

    @overload
    def __getitem__(self, x: slice) -> list[sp.Expr]: ...

    def __getitem__(self, x: SupportsIndex | slice) -> sp.Expr | list[sp.Expr]:
        counts = range(self._length)
        if isinstance(x, slice):
            return [self._entry(count) for count in counts[x]]
        return self._entry(counts[x])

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

    def __reduce__(self) -> tuple[type["Distribution"], tuple[int, int, Callable[[int], sp.Expr]]]:
        """FLINT's tables cannot be pickled, so every entry is read."""
        return type(self), (self.iterations, self._length, list(self).__getitem__)

    def __deepcopy__(self, memo: object) -> "Distribution":
        return self  # it cannot change

    def _sympyrepr(self, printer: Printer) -> str:
        return printer._print(list(self))

    def __repr__(self) -> str:
        return f"<Distribution of X_{self.iterations}, for x = 0..{self._length - 1}>"

    def _repr_latex_(self) -> str:
        return preview(self._length, lambda x: (f"P(X_{{{self.iterations}}} = {x})", self._entry(x)))


class LongLaw(Distribution):
    """An exact law with so long a text that its entries are made as they are written, on all cores."""


def first_entries(rule: Rule, iterations: int, last: int, in_q: bool = False) -> Distribution:
    """The law's entries up to x = `last`."""
    _require_room_up_to(last)
    if rule.open_law and not in_q and not LinearFractional.of(rule):
        entries = SingleType(rule).exact_entries(iterations, last + 1)
        return Distribution(iterations, last + 1, entries.__getitem__)
    if rule.open_law or rule.length_symbols:
        return Distribution(
            iterations, last + 1, lambda x: probability(rule, sp.Integer(iterations), sp.Integer(x), in_q)
        )
    law = _law_to_write(rule, iterations, last, entry_count(rule, iterations, last))
    return Distribution(iterations, last + 1, _entries(law, in_q=in_q))


def _law_to_write(rule: Rule, iterations: int, last: int, entries: float) -> ExactLaw:
    job = f"writing the exact law of X_{iterations}"
    expect_steps(LawSize.of(rule, iterations).writing_steps(entries), job, USE_DIGITS)
    return exact_law(rule, iterations, last)


def _require_room_up_to(last: int) -> None:
    require_memory(_BYTES_PER_SYMBOLIC_TERM * capped(last), "this many entries", "choose a smaller x")


def _require_last_entry(rule: Rule) -> None:
    if rule.open_law:
        rule.offspring_function(sp.S.Zero)  # a law that is known only by its moments has no entries at all
        raise InvalidInput(f"under {rule.law} the count has no greatest value; give -x for the last entry")


def distribution(rule: Rule, iterations: int, in_q: bool = False, read_all: bool = False) -> Distribution:
    """With `read_all`, a law too large to read is refused before it is computed."""
    _require_last_entry(rule)
    length = rule.greatest_count(iterations) + 1
    size = _bytes_to_read(rule, iterations, capped(length))
    if read_all:
        _require_room_for_all(size, LawSize.of(rule, iterations).writing_steps(capped(length)), iterations)
    return Distribution(iterations, length, _entries(exact_law(rule, iterations), in_q=in_q), size)


def distribution_for_printing(rule: Rule, iterations: int, in_q: bool = False) -> Distribution:
    """Its entries are fit only for a printer."""
    if in_q or rule.length_symbols or not (rule.percolation and rule.percolation[1].is_Symbol):
        return distribution(rule, iterations, in_q, read_all=True)
    length = rule.greatest_count(iterations) + 1
    # An entry is a fifth to two fifths of the longest, and the text is held beside the table.
    size = min(
        text_bytes(int(rule.percolation[0]), iterations), _bytes_to_read(rule, iterations, capped(length))
    )
    _require_room_for_all(size, size / _TEXT_BYTES_PER_STEP, iterations)
    law = exact_law(rule, iterations)
    assert isinstance(law, TreeLaw)
    kind = LongLaw if size > _LONG_TEXT_BYTES else Distribution
    return kind(iterations, length, law.for_printing)


def _require_room_for_all(size: float, steps: float, iterations: int) -> None:
    job, cheaper = f"the whole exact law of X_{iterations}", USE_DIGITS + ", or -x for one entry"
    require_memory(size, job, cheaper)
    expect_steps(steps, job, cheaper)


def _bytes_to_read(rule: Rule, iterations: int, entries: float) -> float:
    law = exact_bytes(rule, iterations, entries)
    if not rule.parameters:
        return law * 2
    symbolic_terms = entries * entries if rule.percolation else 0
    return symbolic_terms * _BYTES_PER_SYMBOLIC_TERM + law / 2


def _entries(law: ExactLaw, *, in_q: bool) -> Callable[[int], sp.Expr]:
    if not in_q:
        return law.entry
    if not isinstance(law, TreeLaw):
        raise NotAvailable(_NOT_IN_Q)
    return law.in_p_and_q


def distribution_digits(rule: Rule, iterations: int, digits: int, last: int | None = None) -> Distribution:
    """An entry that is all but halfway between two decimals takes either; its error says so."""
    if last is None:
        _require_last_entry(rule)
        length = rule.greatest_count(iterations) + 1
    else:
        length = last + 1
        _require_room_up_to(last)
    rounding = costs.WRITTEN_ENTRY + costs.decimal_steps(bits_for(digits))
    expect_steps(capped(length) * rounding, "writing every entry", "ask for one probability, with -x")
    law = entry_balls(rule, iterations, bits_for(digits) + 12, last)

    def entry(x: int) -> Approximation:
        with PRECISION_LOCK:
            if law[x].rel_accuracy_bits() >= bits_for(digits) + 6:
                return Approximation.of(to_digits(law[x], digits))
            return probability_digits(rule, iterations, x, digits)

    return Distribution(iterations, length, entry)


def entry_balls(rule: Rule, iterations: int, bits: int, last: int | None = None) -> arb_poly:
    """Enclosures of the entries. A law with no greatest count needs a `last` one."""
    if not rule.open_law:
        return ball_law(rule, iterations, bits, last)
    assert last is not None
    with ctx.workprec(bits + 32 + 2 * iterations.bit_length()):
        if closed := LinearFractional.of(rule):
            return arb_poly([closed.probability_ball(iterations, x) for x in range(last + 1)])
        return arb_poly(SingleType(rule).entry_balls(iterations, last + 1, bits))


def probability(rule: Rule, iterations: sp.Expr, x: sp.Expr, in_q: bool = False) -> sp.Expr:
    """P(X_i = x). With `in_q`, it is written in p and q = 1 - p."""
    if rule.law:
        if in_q:
            raise NotAvailable(_NOT_IN_Q)
        if (value := _of_offspring_law(rule, iterations, x)) is not None:
            return value
    symbolic = iterations.free_symbols or x.free_symbols or rule.length_symbols
    if symbolic and (binomial := _binomial(rule, iterations)):
        n, chance = binomial
        value = sp.binomial(n, x) * chance**x * (1 - chance) ** (n - x)
        at_start = sp.Piecewise((1, sp.Eq(x, rule.start.count(rule.letter))), (0, True))
        return sp.piecewise_fold(sp.Piecewise((at_start, sp.Eq(iterations, 0)), (value, True)))
    if iterations.free_symbols:
        raise NeedsIteration("this probability has no closed form in i; give -i")
    if x.free_symbols:
        raise InvalidInput("this probability has no closed form in x; give -x")
    if rule.length_symbols:
        return _by_differentiating(rule, int(iterations), int(x))
    if x > rule.greatest_count(int(iterations)):
        return sp.S.Zero
    return _entries(_law_to_write(rule, int(iterations), int(x), 1), in_q=in_q)(int(x))


def _of_offspring_law(rule: Rule, iterations: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """None where the law has no way of its own."""
    process = SingleType(rule)
    if closed := LinearFractional.of(rule):
        return closed.probability(iterations, x)
    if iterations == 1 and x.free_symbols:
        return process.law.chance_of_total(sp.Integer(process.ancestors), x)
    if not rule.open_law:
        return None
    rule.offspring_function(x)  # the moments alone give no probabilities, for any i
    if iterations.is_Integer and x.is_Integer:
        return process.exact_entries(int(iterations), int(x) + 1)[int(x)]
    return None


def _by_differentiating(rule: Rule, iterations: int, x: int) -> sp.Expr:
    """The generating function's x-th Taylor coefficient: the way that a symbolic k allows."""
    terms = capped_power(2, x * iterations)  # the chain rule doubles them at each level, for each order
    require_steps(_STEPS_PER_DERIVED_TERM * terms, "a probability with symbolic k", "give -k")
    mark = sp.Dummy()
    derivative = nested_generating_function(rule, iterations, mark)
    for order in range(1, x + 1):
        derivative = sp.powsimp(derivative.diff(mark), combine="exp") / order
    return derivative.subs(mark, 0)


def probability_digits(rule: Rule, iterations: int, x: int, digits: int) -> Approximation:
    if rule.open_law and (closed := LinearFractional.of(rule)):
        return certified(
            lambda bits: closed.probability_ball(iterations, x), digits, 2 * iterations.bit_length()
        )
    if not rule.open_law and x and x > rule.greatest_count(iterations):
        return Approximation("0", "0")
    return certified(lambda bits: entry_balls(rule, iterations, bits, x)[x], digits)


class _Binomial(NamedTuple):
    trials: sp.Expr
    chance: sp.Expr


def _binomial(rule: Rule, iterations: sp.Expr) -> _Binomial | None:
    """The law, if the word's letters are independent and alike."""
    if rule.law:
        return None
    sources = rule.start if iterations == 1 else rule.occurring()
    production, *others = {rule[letter] for letter in sources}
    if others or any(len(word) != 1 for word, _ in production.pieces):
        return None
    chance = sp.Add(*(chance for word, chance in production.pieces if word == rule.letter))
    return _Binomial(len(rule.start) * production.draws**iterations, chance)


def generating_function(rule: Rule, index: sp.Expr) -> sp.Expr:
    """E[s^X], with the rule's `generating_variable` for s."""
    mark = rule.generating_variable
    if closed := LinearFractional.of(rule):
        return closed.generating_function(index, mark)
    if not index.is_Integer:
        raise NeedsIteration("this quantity has no closed form in i; give a whole number with -i")
    iterations = int(index)
    if rule.length_symbols or rule.open_law:
        return nested_generating_function(rule, iterations, mark)
    require_terms(capped(rule.greatest_count(iterations)))
    law = distribution(rule, iterations, read_all=True)
    return sp.Add(*(entry * mark**x for x, entry in enumerate(law) if entry != 0))


def joint_distribution(rule: Rule, iterations: int) -> dict[tuple[int, ...], sp.Expr]:
    field, law = joint_law(rule, iterations)
    return {counts: field.expanded(chance) for counts, chance in law.items()}


def modes(rule: Rule, iterations: int) -> list[int]:
    """Counts that are likelier than both neighbours. Every point of a flat top is one."""
    rule.require_numbers("finding modes")
    rule.greatest_count(iterations)  # it refuses a law that has none
    balls = ball_law(rule, iterations, 64).coeffs()
    if all(_are_comparable(a, b) for a, b in itertools.pairwise(balls)):
        return _peaks([arb(0), *balls, arb(0)])
    law = exact_law(rule, iterations)
    assert isinstance(law, RationalLaw)  # the rule has no symbols
    return _peaks([fmpz(0), *map(law.raw, range(len(balls))), fmpz(0)])


def _are_comparable(a: arb, b: arb) -> bool:
    return not a.overlaps(b) or (a.is_exact() and b.is_exact())


def _peaks(padded: list[Height]) -> list[int]:
    """The places of the local maxima in a list, not counting the zero that pads each end."""
    found: list[int] = []
    last_rise = None
    for x, (before, here) in enumerate(itertools.pairwise(padded)):
        if here > before:
            last_rise = x
        elif here < before and last_rise is not None:
            found += range(last_rise, x)
            last_rise = None
    return found
