"""A coefficient of a given order, by arithmetic on the first terms of power series."""

from typing import TypeAlias

from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover import powers
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Atom, LogAtom, PowerAtom, SymbolAtom, Value
from exactsub.prover.obstacles import Undecidable

Series: TypeAlias = list[Value]  # the coefficients of 1, s, s^2, ..., as far as they are known
_MAX_ORDER = 400
_SEARCH_LENGTHS = (1, 2, 4, 8, 16, 64)  # in which a divisor's first term is sought
_MAX_WORK = 3_000_000  # pairs of terms of polynomials that are multiplied
_NOT_ANALYTIC = "a coefficient is taken of a formula with a part that has no known power series at 0"


class Truncator:
    """Series in the symbol `small`. Each atom that holds it must be analytic at 0."""

    def __init__(self, algebra: Algebra, small: Value) -> None:
        self._algebra = algebra
        self._small = small
        (self._variable,) = small.variables()
        (self._symbol,) = algebra.symbols({self._variable})
        self._atoms: dict[int, Series] = {}
        self._work_left = _MAX_WORK

    def suits(self, value: Value, order: int) -> bool:
        """Not if it has a power such as s^m, whose first term has no fixed place."""
        atoms = [self._algebra.atoms[n] for n in self._varying(value)]
        shifts = (isinstance(x, PowerAtom) and x.base is not None and x.base == self._small for x in atoms)
        is_plain = all(isinstance(atom, SymbolAtom | PowerAtom | LogAtom) for atom in atoms)
        return order <= _MAX_ORDER and is_plain and not any(shifts)

    def coefficient(self, value: Value, order: int) -> Value:
        pole, series = self._laurent(value, max(order, 0) + 1)
        return series[order + pole] if order + pole >= 0 else self._algebra.zero

    def _varying(self, value: Value) -> list[int]:
        return [n for n in sorted(value.variables()) if self._symbol in self._algebra.symbols({n})]

    def _laurent(self, value: Value, end: int) -> tuple[int, Series]:
        """A number m, and the coefficients from that of s^-m up to that of s^(end - 1)."""
        pole = self._first_place(value.den)
        top = self._polynomial(value.num, end + pole)
        bottom = self._polynomial(value.den, end + 2 * pole)[pole:]
        quotient: Series = []
        for n, coefficient in enumerate(top):
            known = self._convolution(quotient, bottom, n)
            quotient.append(self._algebra.reduced((coefficient - known) / bottom[0]))
        return pole, quotient

    def _first_place(self, poly: fmpq_mpoly) -> int:
        """That of the first coefficient that is not 0."""
        for length in _SEARCH_LENGTHS:
            for place, coefficient in enumerate(self._polynomial(poly, length)):
                if self._algebra.sign(coefficient):
                    return place
        raise Undecidable("a coefficient is taken of a quotient whose denominator may vanish")

    def _analytic(self, value: Value, length: int) -> Series:
        return self._without_pole(*self._laurent(value, length))

    def _without_pole(self, pole: int, series: Series) -> Series:
        if any(map(self._algebra.sign, series[:pole])):
            raise Undecidable(_NOT_ANALYTIC)
        return series[pole:]

    def _convolution(self, a: Series, b: Series, n: int) -> Value:
        """The sum of a[j] b[n - j], as far as `a` goes."""
        total = self._algebra.zero
        for j, first in enumerate(a[: n + 1]):
            if first and (second := b[n - j]):
                self._work_left -= (len(first.num) + len(first.den)) * (len(second.num) + len(second.den))
                if self._work_left < 0:
                    raise Undecidable("a coefficient is of too high an order to expand")
                total += first * second
        return self._algebra.reduced(total)

    def _product(self, a: Series, b: Series) -> Series:
        return [self._convolution(a, b, n) for n in range(len(a))]

    def _polynomial(self, poly: fmpq_mpoly, length: int) -> Series:
        zero = self._algebra.zero
        value = RationalFunction(poly)
        varying = [n for n in self._varying(value) if n != self._variable]
        total = [zero] * length
        for degrees, weight in value.by_powers(varying).items():
            given = weight.coefficients(self._variable)
            term = [given.get(n, zero) for n in range(length)]
            for variable, degree in zip(varying, degrees):
                for _ in range(degree):
                    term = self._product(term, self._of_variable(variable, length))
            total = [a + b for a, b in zip(total, term)]
        return total

    def _of_variable(self, variable: int, length: int) -> Series:
        if len(self._atoms.get(variable, [])) < length:
            self._atoms[variable] = self._of_atom(self._algebra.atoms[variable], length)
        return self._atoms[variable][:length]

    def _of_atom(self, atom: Atom, length: int) -> Series:
        if isinstance(atom, LogAtom):
            return self._logarithm(self._analytic(atom.argument, length))
        if not isinstance(atom, PowerAtom):
            raise Undecidable(_NOT_ANALYTIC)
        if atom.base is None:
            return self._exponential(self._analytic(atom.exponent, length))
        if not self._varying(atom.exponent):
            return self._power(self._analytic(atom.base, length), atom.exponent)
        pole, exponent = self._laurent(atom.exponent, length)
        logarithm = self._logarithm(self._analytic(atom.base, length + pole))
        return self._exponential(self._without_pole(pole, self._product(exponent, logarithm)))

    # Each of these solves a differential equation term by term: `_slopes` is s times the derivative.

    def _exponential(self, f: Series) -> Series:
        """g' = f' g."""
        slopes = _slopes(f)
        g = [powers.power(self._algebra, None, f[0])]
        for n in range(1, len(f)):
            g.append(self._convolution(g, slopes, n) / n)
        return g

    def _logarithm(self, f: Series) -> Series:
        """f g' = f'."""
        if self._algebra.sign(f[0]) <= 0:
            raise Undecidable(_NOT_ANALYTIC)
        g = [powers.logarithm(self._algebra, f[0])]
        for n in range(1, len(f)):
            g.append((f[n] - self._convolution(_slopes(g), f, n) / n) / f[0])
        return g

    def _power(self, f: Series, exponent: Value) -> Series:
        """f g' = exponent f' g."""
        algebra = self._algebra
        if algebra.sign(f[0]) == 0:
            if algebra.is_whole(exponent) and algebra.at_least_zero(exponent - len(f)):
                return [algebra.zero] * len(f)
            raise Undecidable(_NOT_ANALYTIC)
        slopes = _slopes(f)
        g = [powers.power(algebra, f[0], exponent)]
        for n in range(1, len(f)):
            difference = exponent * self._convolution(g, slopes, n) - self._convolution(_slopes(g), f, n)
            g.append(difference / (n * f[0]))
        return g


def _slopes(f: Series) -> Series:
    return [coefficient * n for n, coefficient in enumerate(f)]
