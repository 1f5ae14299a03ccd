"""Other forms of a sum, which the usual methods may close."""

from exactsub.prover.atoms import PowerAtom, RangeAtom, Value
from exactsub.prover.factorials import binomial, factorial
from exactsub.prover.normalising import Normalising
from exactsub.prover.powers import power
from exactsub.prover.summation.geometric import antidifference_of
from exactsub.prover.summation.growth import limiting_ratio
from exactsub.prover.summation.hypergeometric import Term, added_by_kind, as_term, slope_of
from exactsub.prover.summation.pieces import Piece, pieces_of
from exactsub.prover.summation.spans import NotClosed, Span

_MAX_LEAD = 40


def with_a_binomial(term: Term) -> Value:
    """The same term, with C(a + b, a)/(a + b)! for 1/(a! b!). It raises `NotClosed` for any other."""
    kernel, span = term.kernel, term.kernel.span
    algebra = span.algebra
    if term.guards or sorted(slope_of(span, argument) for argument in kernel.below) != [-1, 1]:
        raise NotClosed
    a, b = kernel.below
    if not (algebra.is_whole(a) and algebra.is_whole(b) and algebra.is_known_nonnegative(a + b)):
        raise NotClosed
    with span.running():
        varying = binomial(algebra, a + b, a) * power(algebra, kernel.ratio, span.position)
    return term.rational * varying / factorial(algebra, a + b)


def in_the_other_order(normaliser: Normalising, span: Span, piece: Piece) -> tuple[Value, Value]:
    """For a series of w(t) times the sum of a(l) over l < t + c, with w a polynomial times a power.

    It is the series of a(l) times the sum of w(t) over t > l - c, if both converge geometrically. This gives
    the term of that series from l = c on, and what the earlier l add.
    """
    algebra = span.algebra
    inner = [n for n in piece.degrees if not isinstance(algebra.atoms[n], PowerAtom)]
    atom = algebra.atoms[inner[0]] if len(inner) == 1 and piece.degrees[inner[0]] == 1 else None
    if not isinstance(atom, RangeAtom) or not atom.is_sum or atom.count is None or span.varies(atom.term):
        raise NotClosed
    lead = (atom.count - span.position).constant()
    if lead is None or not 0 <= lead <= _MAX_LEAD:
        raise NotClosed
    (weight,) = pieces_of(span, piece.value / algebra.generators[inner[0]])
    ratio = as_term(span, weight).kernel.ratio
    if weight.rational.den.degrees()[span.variable] > 0 or not algebra.is_within_one(ratio):
        raise NotClosed
    tail = -antidifference_of(algebra, weight.rational, ratio, span.variable)  # from t on, over ratio^t
    with span.running():
        late = normaliser.substituted(atom.term, atom.index, span.position + lead)
        term = (
            late
            * tail.substitute(span.variable, span.position + 1)
            * power(algebra, ratio, span.position + 1)
        )
    for kind in added_by_kind(as_term(span, part) for part in pieces_of(span, term)):
        limit = limiting_ratio(kind.kernel)
        if limit is None or not algebra.is_within_one(limit):
            raise NotClosed
    early = (normaliser.substituted(atom.term, atom.index, algebra.one * n) for n in range(int(lead)))
    return term, sum(early, algebra.zero) * tail.substitute(span.variable, algebra.zero)
