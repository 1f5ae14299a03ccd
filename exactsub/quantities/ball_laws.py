"""Enclosures of the law of X_i, at no more precision than they need."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import cast

import sympy as sp
from flint import arb, arb_poly, ctx

from exactsub.kernels.offspring import Truncation, product, products_per_step, step
from exactsub.kernels.settled_series import SettlingSeries
from exactsub.kernels.threads import all_cores
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.quantities.laws import entry_count, iterate
from exactsub.rules.rule import Rule, require_iterations
from exactsub.support.limits import capped, capped_power, expect_steps, limit_steps, require_memory
from exactsub.support.progress import track

_TRIAL_ITERATIONS = 256  # enough to show a loss of bits at every step
_TRIAL_LAST = 16
_ENTRIES_FOR_THREADS = 10_000

# With fewer entries or iterations, waiting for the series to settle saves less than it costs.
_ENTRIES_FOR_SETTLING, _ITERATIONS_FOR_SETTLING = 256, 64
_ITERATIONS_BETWEEN_LOOKS = 8  # a look at the curvature costs about as much as an iteration
_SPARE_BITS_OF_CURVATURE = (8, 48)  # for each attempt to finish; they cover the second derivative

_BITS_PER_BALL = 400  # beside its digits
_BYTES_PER_BIT = 4  # at the peak of a product, which FLINT takes in padded blocks
_BITS_PER_STEP = 100  # of a product of two numbers
_BITS_PER_STEP_OF_FFT = 2000  # a product of n entries passes log2(n) times over all their bits
_PAIRS_OF_ENTRIES_IN_A_STEP = 1500
_STEPS_PER_CALL = 2  # from Python, for a product with its sum and its cut


def ball_law(rule: Rule, iterations: int, bits: int, last: int | None = None) -> arb_poly:
    """Enclosures with about `bits` right in every entry: `arb_poly` keeps relative accuracy in the tails."""
    if last is not None and (iterations > _TRIAL_ITERATIONS or _is_worth_settling(rule, iterations, last)):
        law = _at_steady_precision(rule, iterations, bits, last)
        if law is not None:
            return law
    longest = _longest_image(rule)

    def precision(left: int) -> int:
        """Each k-th power can multiply the error by k, so the late, large steps need the fewest bits."""
        return bits + 4 + iterations.bit_length() + math.ceil(capped(left) * math.log2(max(longest, 1)))

    return _iterated(rule, iterations, last, precision)


def _longest_image(rule: Rule) -> int:
    return max(int(image.draws) * len(word) for image in rule.productions for word, _ in image.pieces)


def _is_worth_settling(rule: Rule, iterations: int, last: int) -> bool:
    if iterations <= _ITERATIONS_FOR_SETTLING or last < _ENTRIES_FOR_SETTLING:
        return False
    return entry_count(rule, iterations, last) > _ENTRIES_FOR_SETTLING


def _at_steady_precision(rule: Rule, iterations: int, bits: int, last: int) -> arb_poly | None:
    """Near an attracting fixed point, the first entries' errors only add up. None if they do not."""
    steady = bits + 16 + 3 * iterations.bit_length() + last.bit_length()
    if not _is_accurate(
        _iterated(rule, _TRIAL_ITERATIONS, min(last, _TRIAL_LAST), lambda left: steady), bits
    ):
        return None
    if _is_worth_settling(rule, iterations, last):
        _require_room(rule, iterations, last, steady)
        with ctx.workprec(steady):
            law = _Settling(rule, iterations, bits).law(last)
    else:
        law = _iterated(rule, iterations, last, lambda left: steady)
    return law if _is_accurate(law, bits) else None


def _is_accurate(law: arb_poly, bits: int) -> bool:
    return all(entry.rel_accuracy_bits() >= bits for entry in law.coeffs())


def _ball(chance: sp.Expr) -> arb:
    return arb(to_fmpq(chance))


def _cut_after(last: int | None) -> Truncation[arb_poly]:
    return None if last is None else lambda law: law.truncate(last + 1)


def _iterated(rule: Rule, iterations: int, last: int | None, precision: Callable[[int], int]) -> arb_poly:
    """`precision` gives the bits for a step from the number of steps that are left."""
    first = precision(iterations)
    _require_room(rule, iterations, last, first)
    entries = entry_count(rule, iterations, last)
    typical = precision(1 if last is None else iterations // 2)  # a whole law's last step outweighs the rest
    steps = law_steps(rule, iterations, entries, typical)
    if last is None:  # its entries differ so much in size that FLINT multiplies them in many small blocks
        steps += capped_power(entries, 2) / _PAIRS_OF_ENTRIES_IN_A_STEP
    expect_steps(steps, _job(iterations), _cheaper(last))

    def set_precision(left: int) -> None:
        ctx.prec = precision(left)

    with ctx.workprec(first), all_cores(entries > _ENTRIES_FOR_THREADS):
        if last == 0:  # a number is far quicker than a polynomial of one entry
            return arb_poly([iterate(rule, iterations, {rule.letter: arb(0)}, _ball, None, set_precision)])
        marks = {rule.letter: arb_poly([0, 1])}
        return iterate(rule, iterations, marks, _ball, _cut_after(last), set_precision)


class _Settling:
    """Iterates all the entries only until they have settled, at the working precision."""

    def __init__(self, rule: Rule, iterations: int, bits: int) -> None:
        self._rule = rule
        self._iterations = iterations
        self._bits = bits
        self._letters = rule.ancestors(rule.letter)
        self._offspring = rule.offspring(self._letters, _ball)
        self._marks = [arb_poly([0, 1] if letter == rule.letter else [1]) for letter in self._letters]

    def law(self, last: int) -> arb_poly:
        """If they never settle, this is plain iteration."""
        first_look = self._first_look()
        self._expect(first_look, last)
        spare_bits = list(_SPARE_BITS_OF_CURVATURE)
        generations = itertools.islice(self._generations(self._marks, last), self._iterations + 1)
        with all_cores(last >= _ENTRIES_FOR_THREADS):
            for done, series in enumerate(track(generations, "iterating", self._iterations + 1)):
                if not spare_bits or done < first_look or done % _ITERATIONS_BETWEEN_LOOKS:
                    continue
                settling = SettlingSeries(series, last)
                if self._has_settled(settling, spare_bits[0]):
                    law = settling.finished(partial(self._law_after, self._iterations - done))
                    if _is_accurate(law, self._bits):
                        return law
                    del spare_bits[0]
            return self._law_after(0, series, last)

    def _first_look(self) -> int:
        """When the first few entries have settled. The others cannot have done so before."""
        generations = self._generations(self._marks, _TRIAL_LAST)
        for done, series in itertools.islice(enumerate(generations), 0, None, _ITERATIONS_BETWEEN_LOOKS):
            if done >= self._iterations:
                break
            if self._has_settled(SettlingSeries(series, _TRIAL_LAST), _SPARE_BITS_OF_CURVATURE[0]):
                return done
        return self._iterations

    def _has_settled(self, settling: SettlingSeries, spare_bits: int) -> bool:
        return settling.curvature < arb(2) ** -(self._bits + spare_bits)

    def _expect(self, long_iterations: int, last: int) -> None:
        short_runs = len(self._letters) + 2  # the first look, a tangent for each letter, and the remainder
        steps = law_steps(self._rule, long_iterations, last + 1, ctx.prec)
        steps += short_runs * law_steps(self._rule, self._iterations, 2, ctx.prec)
        expect_steps(steps, _job(self._iterations), _cheaper(last))

    def _generations(self, series: list[arb_poly], last: int) -> Iterator[list[arb_poly]]:
        cut = _cut_after(last)
        while True:
            yield series
            images = step(self._offspring, series, cut)
            # A letter with no children here gets a constant.
            series = [image if isinstance(image, arb_poly) else arb_poly([image]) for image in images]

    def _law_after(self, iterations: int, series: list[arb_poly], last: int) -> arb_poly:
        final = next(itertools.islice(self._generations(series, last), iterations, None))
        start = self._rule.counts(self._rule.start, self._letters)
        # The start leads to the counted letter, so the product is never the empty one.
        return cast(arb_poly, product(final, start, _cut_after(last)))


def law_steps(rule: Rule, iterations: int, entries: float, bits: int) -> float:
    """The cost of so many iterations, up to so many entries."""
    products = products_per_step(rule.offspring(rule.ancestors(rule.letter), lambda chance: chance))
    passes = math.log2(entries + 1)
    steps_per_entry = passes * (bits + _BITS_PER_BALL) / _BITS_PER_STEP_OF_FFT
    # While the series still grows, its iterations together cost about as much as one more at full length.
    growing = passes / math.log2(max(_longest_image(rule), 2))
    at_full_length = max(capped(iterations) - growing, 1) + 1
    calls = capped(iterations) * (products + len(rule.chances))
    return calls * _STEPS_PER_CALL + at_full_length * products * entries * steps_per_entry


def _require_room(rule: Rule, iterations: int, last: int | None, bits: int) -> None:
    require_iterations(iterations)
    balls = entry_count(rule, iterations, last) * len(rule.letters)
    require_memory(balls * (bits + _BITS_PER_BALL) * _BYTES_PER_BIT, _job(iterations), _cheaper(last))
    first_entry_alone = capped(iterations) * bits / _BITS_PER_STEP
    limit_steps(first_entry_alone, _job(iterations), "choose a smaller i")


def _job(iterations: int) -> str:
    return f"the law of X_{iterations} in digits"


def _cheaper(last: int | None) -> str:
    if last is None:
        return "ask for one probability, with -x"
    return "choose a smaller x" if last > _TRIAL_LAST else "choose a smaller i"
