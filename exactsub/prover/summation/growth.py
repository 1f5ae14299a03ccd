"""How a hypergeometric term behaves as its index grows, by the ratio test and Gauss's test."""

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.atoms import Value
from exactsub.prover.summation.gosper import degree_in, leading_coefficient, second_coefficient
from exactsub.prover.summation.hypergeometric import Kernel
from exactsub.prover.summation.pieces import fixed_and_varying
from exactsub.prover.summation.spans import NotClosed


def limiting_ratio(kernel: Kernel) -> Value | None:
    """The limit of H(t + 1)/H(t). None is infinite."""
    span = kernel.span
    now, following = kernel.weights()
    excess = degree_in(span, following) - degree_in(span, now)
    if excess:
        return span.algebra.zero if excess < 0 else None
    return leading_coefficient(span, following) / leading_coefficient(span, now)


def is_summable(kernel: Kernel, rational: Value) -> bool:
    """Whether the series of rational * kernel is shown to converge."""
    return _falls_faster(kernel, rational, than=-1)


def limit_at_infinity(kernel: Kernel, rational: Value) -> Value:
    """Of rational * kernel. It raises `NotClosed` if none is found."""
    span = kernel.span
    if _falls_faster(kernel, rational, than=0):
        return span.algebra.zero
    if kernel.above or kernel.below or kernel.ratio != 1 or degree_in(span, rational) != 0:
        raise NotClosed
    top, bottom = (leading_coefficient(span, RationalFunction(x)) for x in (rational.num, rational.den))
    return top / bottom


def _falls_faster(kernel: Kernel, rational: Value, *, than: int) -> bool:
    """Than this power of the index. For terms that alternate, it is enough to tend to zero."""
    span = kernel.span
    algebra = span.algebra
    if not rational:
        return True
    # Where the degree drops, the series may jump or diverge, so that is a case of its own.
    _, divisor = fixed_and_varying(span, RationalFunction(rational.den))
    if not algebra.sign(leading_coefficient(span, divisor)):
        return False
    ratio = limiting_ratio(kernel)
    if ratio is None:
        return False
    below_one = algebra.sign(1 - ratio)
    above_minus_one = algebra.sign(1 + ratio) if below_one >= 0 else 1
    if below_one * above_minus_one != 0:
        return below_one * above_minus_one > 0
    now, following = kernel.weights()
    exponent = second_coefficient(span, following) - second_coefficient(span, now) + degree_in(span, rational)
    return algebra.sign(exponent - (than if above_minus_one else 0)) < 0
