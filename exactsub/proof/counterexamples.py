"""Look for one exact point at which two formulas differ."""

import itertools
import random
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from exactsub.kernels.real_roots import RealRoot, simple_point
from exactsub.notation.numbers import sign
from exactsub.notation.symbols import from_fmpq
from exactsub.proof.domain import Point, Region
from exactsub.proof.evaluation import NoValue, value_at
from exactsub.support.errors import NotAvailable

_FRACTIONS = [
    sp.Rational(*pair) for pair in ((1, 2), (1, 3), (2, 3), (1, 4), (3, 4), (1, 5), (4, 5), (9, 10))
]
_REALS = [sp.Rational(x) for x in ("2", "1/2", "-1", "3", "-2", "0", "1", "-1/2")]
_PATIENCE = 4  # seconds for one search; giving up leaves a verdict undecided, never wrong


@dataclass
class Search:
    """It counts the points at which both sides had values that agreed, exactly or to over 1,000 digits."""

    claim: sp.Expr
    truth: sp.Expr
    domain: Region
    agreements: int = 0

    def differs(self, point: Point) -> bool:
        if not self.domain.contains(point):
            return False
        with suppress(NoValue, NotAvailable):
            left, right = value_at(self.claim, point), value_at(self.truth, point)
            if left != right and sign(left - right):
                return True
            self.agreements += left == right or sign(1 - (left - right) ** 2 * 10**2000) == 1
        return False

    def first(self, points: Iterable[Point]) -> Point | None:
        deadline = time.monotonic() + _PATIENCE
        for point in itertools.takewhile(lambda _: time.monotonic() < deadline, points):
            if self.differs(point):
                return self._shrunk(point)
        return None

    def _choices(self, symbol: sp.Symbol, count: int) -> list[sp.Expr]:
        if symbol in self.domain.lower:
            return [sp.Integer(self.domain.lower[symbol] + n) for n in range(count)]
        return (_REALS if self.domain.intervals[symbol][0] is None else _FRACTIONS)[:count]

    def _shrunk(self, point: Point) -> Point:
        for symbol in point:
            earlier = itertools.takewhile(point[symbol].__ne__, self._choices(symbol, 16))
            point = next(
                (simpler for value in earlier if self.differs(simpler := point | {symbol: value})), point
            )
        return point

    def small_points(self, count: int) -> Iterator[Point]:
        symbols = [*self.domain.lower, *self.domain.intervals]
        choices = [self._choices(symbol, 8) for symbol in symbols]
        ranks = (
            [picks.count(n) for n in range(len(symbols))]
            for total in range(7 * len(symbols) + 1)
            for picks in itertools.combinations_with_replacement(range(len(symbols)), total)
        )
        for rank in itertools.islice((r for r in ranks if max(r, default=0) < 8), count):
            yield {symbol: options[n] for symbol, options, n in zip(symbols, choices, rank)}

    def points_in(self, region: Region, count: int) -> Iterator[Point]:
        """Aimed at a region: random at first, then each whole number climbs alone."""
        chooser = random.Random(0)
        for attempt in range(count if region.lower or region.intervals else 1):
            point = {
                x: sp.Integer(low + chooser.randint(0, min(attempt // 2, 12)))
                for x, low in region.lower.items()
            }
            if 20 <= attempt < 40 and point:
                point[chooser.choice(list(point))] += 3 ** chooser.randint(3, 9)
            if attempt >= 40 and point:
                climber = list(point)[attempt % len(point)]
                point[climber] = sp.Integer(region.lower[climber] + (attempt - 40) // len(point))
            for symbol, (low, high) in region.intervals.items():
                middle = simple_point(low, high)
                for _ in range(chooser.randint(0, min(attempt, 8))):
                    low, high = (
                        (low, RealRoot.at(middle)) if chooser.random() < 0.5 else (RealRoot.at(middle), high)
                    )
                    middle = simple_point(low, high)
                point[symbol] = from_fmpq(middle)
            with suppress(NoValue):
                for symbol, value in reversed(region.fixed):
                    point[symbol] = value_at(value, point)
                yield {symbol: point[symbol] for symbol in (*self.domain.lower, *self.domain.intervals)}
