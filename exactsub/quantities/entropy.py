"""The paper's mean entropy H_i: the expected Shannon entropy, in bits, of the word's letter frequencies."""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from exactsub.kernels.deep_entropy import Count, entropy_term, transform_bits, working_bits
from exactsub.kernels.integers import factorisation
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import assembled, require_terms
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.notation.numbers import enclose
from exactsub.notation.reading.arguments import Number, exact
from exactsub.quantities.ball_laws import ball_law
from exactsub.quantities.law_costs import LawSize
from exactsub.quantities.laws import USE_DIGITS, exact_law, joint_law
from exactsub.rules.rule import Rule
from exactsub.support import costs
from exactsub.support.errors import InvalidInput, NotAvailable, quoted
from exactsub.support.keywords import checks_keywords
from exactsub.support.limits import capped, expect_steps, require_memory, require_steps

_LAW_LENGTH = 1100  # up to it, summing over the law is quicker than the integral
_STEPS_PER_ENTRY = 5  # beside its logarithm
_BITS_OF_GROWTH = 64
_BYTES_PER_SYMBOLIC_TERM = 1200  # beside its coefficient's digits


@checks_keywords
def binary_entropy(f: Number) -> sp.Expr:
    """-f log2 f - (1 - f) log2(1 - f), the paper's equation 66. It is 0 at both ends.

    This is the entropy, in bits per letter, of a word in which a share `f` of the letters are ones. `f` is a
    number from 0 to 1, text for one, or a sympy expression. A float gives a rounded result.

    >>> import exactsub as es
    >>> es.binary_entropy("1/2"), es.binary_entropy(0)
    (1, 0)
    >>> es.binary_entropy(es.p)
    -p*log(p)/log(2) - (1 - p)*log(1 - p)/log(2)
    """
    share = sp.Float(f) if isinstance(f, float | sp.Float) else exact(f, "f")
    if not _can_be_share(share):
        raise InvalidInput(f"f = {quoted(f)} has no binary entropy; give a value from 0 to 1")
    if share.is_zero or (1 - share).is_zero:
        return sp.S.Zero
    two = sp.Float(2, precision=share._prec) if isinstance(share, sp.Float) else 2
    return -share * sp.log(share, two) - (1 - share) * sp.log(1 - share, two)


def _can_be_share(value: sp.Expr) -> bool:
    if value.is_Matrix or value is sp.nan:
        return False
    # Each is None where sympy cannot tell, which is allowed for a symbol but not for a number.
    sides = (value.is_nonnegative, (1 - value).is_nonnegative)
    return all(sides) if value.is_number else False not in sides


def prime_weights(counts: tuple[int, ...], length: int) -> dict[int, int]:
    """The sum of c log2(length / c) over the counts, as a weight for each prime's logarithm."""
    weights: dict[int, int] = {}
    for count in filter(None, counts):
        for prime, power in factorisation(length):
            weights[prime] = weights.get(prime, 0) + count * power
        for prime, power in factorisation(count):
            weights[prime] = weights.get(prime, 0) - count * power
    return weights


def _in_bits(coefficients: dict[int, sp.Expr]) -> sp.Expr:
    """The groups cannot combine, so they are put side by side without sympy looking inside them."""
    terms = list(sp.Add.make_args(coefficients.get(2, sp.S.Zero)))
    for prime, c in coefficients.items():
        if prime != 2:
            unit = sp.log(prime) / sp.log(2)
            terms.append(assembled(sp.Mul, [c, *unit.args]) if c.is_Add else c * unit)
    return assembled(sp.Add, [term for term in terms if term is not sp.S.Zero])


def entropy_coefficients(rule: Rule, iterations: int) -> dict[int, sp.Expr]:
    """H_i is the sum of coefficient * log2(prime). This form is canonical."""
    length = rule.fixed_length(iterations)
    if length is None:
        return _coefficients_from_joint_law(rule, iterations)
    if length <= 1 or len(rule.occurring()) == 1:
        return {}
    require_room_for_sums(rule, iterations, length, through_sympy=True)
    return _coefficients_from_marginals(rule, iterations, length)


def require_room_for_sums(rule: Rule, iterations: int, length: int, *, through_sympy: bool) -> None:
    """Each prime up to the word's length has a sum over the law, which is as long as an entry."""
    job, size = f"the exact H_{iterations}", LawSize.of(rule, iterations)
    primes = capped(length) / math.log(length)  # by the prime number theorem
    if through_sympy and rule.parameters and rule.percolation:
        terms = primes * capped(length)
        require_memory(terms * (_BYTES_PER_SYMBOLIC_TERM + capped(length)), job, USE_DIGITS)
    require_memory(size.peak_bytes(primes), job, USE_DIGITS)
    writing = size.writing_steps(primes) if through_sympy else 0
    expect_steps(size.summing_steps(capped(length)) + writing, job, USE_DIGITS)


def _coefficients_from_joint_law(rule: Rule, iterations: int) -> dict[int, sp.Expr]:
    """For a word of random length."""
    field, law = joint_law(rule, iterations)
    totals: dict[int, RationalFunction] = {}
    for counts, chance in law.items():
        length = sum(counts)
        for prime, weight in prime_weights(counts, length).items():
            totals[prime] = totals.get(prime, field.zero) + chance * weight / length
    return {prime: field.expanded(total) for prime, total in totals.items()}


def _coefficients_from_marginals(rule: Rule, iterations: int, length: int) -> dict[int, sp.Expr]:
    """At a fixed length, each letter's part needs only its own law. Of two letters, one fixes the other."""
    letters = rule.occurring()
    binary = len(letters) == 2
    if binary:
        letters = rule.letter if rule.letter in letters else letters[0]

    def weights(x: int) -> dict[int, int]:
        return prime_weights((x, length - x) if binary else (x,), length)

    result: dict[int, sp.Expr] = {}
    for letter in letters:
        marginal = exact_law(rule.counting(letter), iterations)
        top = min(length - 1, rule.greatest_count(iterations, letter))
        for prime, value in marginal.weighted_sums(range(1, top + 1), weights, divisor=length).items():
            result[prime] = result[prime] + value if prime in result else value
    return result


def entropy(rule: Rule, index: sp.Expr) -> sp.Expr:
    if index == sp.oo:
        return _limit(rule)
    return _in_bits(entropy_coefficients(rule, int(index)))


def entropy_increment(rule: Rule, index: sp.Expr) -> sp.Expr:
    """h_i = H_(i+1) - H_i."""
    if index == sp.oo:
        return _limit(rule)
    after = entropy_coefficients(rule, int(index) + 1)
    before = entropy_coefficients(rule, int(index))
    require_terms(sum(len(c.args) for c in after.values()) * 3)
    zero = sp.S.Zero
    return _in_bits({prime: after.get(prime, zero) - before.get(prime, zero) for prime in after | before})


def _limit(rule: Rule) -> sp.Expr:
    """Proved once for all, not computed: see `remarks.entropy_limit`, which every output shows."""
    if not rule.percolation:
        raise NotAvailable("the limit of the entropy is derived for the paper's rule only; see frequencies")
    return sp.S.Zero


def entropy_ball(rule: Rule, iterations: int, bits: int) -> arb:
    """An enclosure of H_i, by whichever method is quicker."""
    job = f"H_{iterations} to this accuracy"
    length = rule.fixed_length(iterations)
    steps = _steps(rule, iterations, length, bits)
    require_steps(steps.likely, job, "ask for fewer digits or a smaller i", least=steps.least)
    if length is None:
        return enclose(_exact_entropy(rule, iterations))
    if length <= 1 or len(rule.occurring()) == 1:
        return arb(0)
    if _is_short(length, bits):
        return _from_law(rule, iterations, length, bits)
    return deep_entropy(rule, iterations, length, bits)


def _is_short(length: int, bits: int) -> bool:
    return length <= max(_LAW_LENGTH, bits * bits // 16)


def entropy_steps(rule: Rule, iterations: int, bits: int) -> float:
    """The likely cost of `entropy_ball`."""
    return _steps(rule, iterations, rule.fixed_length(iterations), bits).likely


def _steps(rule: Rule, iterations: int, length: int | None, bits: int) -> costs.Steps:
    """A word of random length has its estimate from the exact joint law."""
    if length is None or length <= 1 or len(rule.occurring()) == 1:
        return costs.Steps(0, 0)
    if _is_short(length, bits):  # a logarithm for each entry outweighs the law itself
        logarithms = length * costs.logarithm_steps(bits)
        return costs.Steps(likely=logarithms + length * _STEPS_PER_ENTRY, least=logarithms)
    # Each letter has an integral, and the growth of the one that the rule counts stands for all.
    letters = rule.occurring()
    with ctx.workprec(_BITS_OF_GROWTH + iterations.bit_length()):
        count = _count(rule, rule.letter if rule.letter in letters else letters[0], iterations)
        one = count.integral_steps(bits)
    return one._replace(likely=one.likely * len(letters))


def _count(rule: Rule, marked: str, iterations: int, bits: int | None = None) -> Count:
    live = rule.ancestors(marked)
    start = rule.counts(rule.start, live)
    return Count(rule.offspring(live, to_fmpq), [a in marked for a in live], start, iterations, bits)


@lru_cache(maxsize=4)
def _exact_entropy(rule: Rule, iterations: int) -> sp.Expr:
    return entropy(rule, sp.Integer(iterations))


@lru_cache(maxsize=32)
def information(length: int, bits: int, *, binary: bool) -> list[arb]:
    """Entry x is -f log2 f at f = x / length. If `binary`, the same for 1 - f is added."""
    with ctx.workprec(bits):
        shares = (arb(x) / length for x in range(1, length))
        terms = [arb(0), *(-f * f.log() / arb.const_log2() for f in shares), arb(0)]
        return [a + b for a, b in zip(terms, terms[::-1])] if binary else terms


def _from_law(rule: Rule, iterations: int, length: int, bits: int) -> arb:
    letters = rule.occurring()
    binary = len(letters) == 2
    bits += length.bit_length()
    with ctx.workprec(bits):
        laws = (ball_law(rule.counting(a), iterations, bits) for a in (letters[0] if binary else letters))
        terms = information(length, bits, binary=binary)
        return sum((a * b for law in laws for a, b in zip(law.coeffs(), terms)), arb(0))


class _Side(NamedTuple):
    """A letter's share of the word: the share that is `counted`, or else its complement."""

    counted: Count
    is_complement: bool


def deep_entropy(rule: Rule, iterations: int, length: int, bits: int) -> arb:
    """By the integral. It always counts the rarer side, so that nothing cancels."""
    letters = rule.occurring()

    def count(marked: str) -> Count:
        return _count(rule, marked, iterations, transform_bits(bits, iterations))

    def rarer_side(letter: str) -> _Side:
        _, mean = count(letter).transform(arb(0))
        if mean * 2 > length:
            return _Side(count(letters.replace(letter, "")), is_complement=True)
        return _Side(count(letter), is_complement=False)

    with ctx.workprec(working_bits(bits, iterations)):
        if len(letters) == 2:
            rare = rarer_side(letters[0]).counted
            sides = [_Side(rare, is_complement=False), _Side(rare, is_complement=True)]
        else:
            sides = [rarer_side(letter) for letter in letters]
        terms = (entropy_term(side.counted, length, side.is_complement, bits) for side in sides)
        return sum(terms, arb(0)) / arb.const_log2()
