"""Seeded realisations of a rule: words, generations, counts, and percolation grids."""

from collections import deque
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from exactsub.kernels import sampling
from exactsub.notation.reading.arguments import Number, whole_number
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped, capped_power, require_memory, require_steps
from exactsub.support.progress import track

# A whole number, a numpy generator, or None for a fresh run each time.
Seed: TypeAlias = Number | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    return np.random.default_rng(
        seed if seed is None or isinstance(seed, np.random.Generator) else whole_number(seed, "seed")
    )


def _table(rule: Rule, letters: str) -> sampling.Table:
    rule.require_numbers("sampling")
    return [
        (
            [[letters.index(b) for b in word if b in letters] for word, _ in rule[a].pieces],
            [float(chance) for _, chance in rule[a].pieces],
            int(rule[a].draws),
        )
        for a in letters
    ]


def _runs(
    rule: Rule, iterations: int, count: int, random: np.random.Generator
) -> Iterator[Iterator[np.ndarray]]:
    table = _table(rule, rule.letters)
    shortest = capped(rule.extreme(iterations, [1] * len(rule.letters), min))
    require_memory(
        shortest * (40 + 3 * capped(count)) + 100 * capped(count),
        f"these words at i = {iterations}",
        "use --counts",
    )
    require_steps(capped(count) * capped(iterations) * 20, "these words", "use --counts")
    for _ in track(range(count), "sampling", count):
        yield sampling.generations(table, [rule.letters.index(a) for a in rule.start], iterations, random)


def _spelled(rule: Rule, word: np.ndarray) -> str:
    return word.tobytes().decode("ascii").translate(dict(enumerate(rule.letters)))


def words(rule: Rule, iterations: int, count: int, seed: Seed) -> list[str]:
    found, size = [], 0
    for run in _runs(rule, iterations, count, generator(seed)):
        found.append(_spelled(rule, deque(run, maxlen=1)[0]))
        size += len(found[-1])
        require_memory(3 * size, "these words", "use --counts")
    return found


def generations(rule: Rule, iterations: int, seed: Seed) -> list[str]:
    return [_spelled(rule, word) for run in _runs(rule, iterations, 1, generator(seed)) for word in run]


def counts(rule: Rule, iterations: int, count: int, seed: Seed) -> np.ndarray:
    letters = rule.ancestors(rule.letter)
    table = _table(rule, letters)
    require_memory(capped(count) * (100 + 16 * len(rule.chances)), "these counts", "ask for fewer")
    require_steps(
        (capped(count) / 10 + 50) * capped(iterations), "these counts", "ask for fewer, or a smaller i"
    )
    if not letters:
        return np.zeros(count, dtype=np.int64)
    start = [letters.index(a) for a in rule.start if a in letters]
    return sampling.counts(table, start, iterations, count, generator(seed))[:, letters.index(rule.letter)]


def grid(rule: Rule, iterations: int, dimensions: int, seed: Seed) -> np.ndarray:
    if not rule.percolation:
        raise NotAvailable("the Kronecker construction is for the paper's rule; leave out --rule")
    if dimensions not in (1, 2, 3):
        raise InvalidInput(f"dimensions = {dimensions} is not allowed; give 1, 2 or 3")
    rule.require_numbers("sampling")
    k, p = rule.percolation
    require_memory(
        12 * capped_power(int(k), iterations * dimensions),
        f"a grid at i = {iterations}",
        "choose a smaller i",
    )
    require_steps(100 * capped(iterations), "this grid", "choose a smaller i")
    return deque(sampling.kronecker(int(k), float(p), dimensions, iterations, generator(seed)), maxlen=1)[0]
