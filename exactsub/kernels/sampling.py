"""Random realisations with numpy. Letters are small integers, and probabilities are rounded to floats."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactsub.support.errors import TooLarge
from exactsub.support.limits import require_memory

# For each letter: its pieces, their probabilities, and how many it draws.
Table = Sequence[tuple[Sequence[Sequence[int]], Sequence[float], int]]
_LARGEST_COUNT = 2**62


def generations(
    table: Table, start: Sequence[int], iterations: int, random: np.random.Generator
) -> Iterator[np.ndarray]:
    pieces = [piece for options, _, _ in table for piece in options]
    first_piece = np.cumsum([0] + [len(options) for options, _, _ in table])
    lengths = np.array([len(piece) for piece in pieces])
    offsets = np.cumsum(lengths) - lengths
    letters = np.array([letter for piece in pieces for letter in piece], dtype=np.uint8)
    draws = np.array([count for _, _, count in table])
    word = np.array(start, dtype=np.uint8)
    yield word
    for _ in range(iterations):
        require_memory(40.0 * len(word) * draws.max() * lengths.max(), "the next word", "use --counts")
        parents = np.repeat(word, draws[word])
        chosen = first_piece[parents]
        for letter, (options, chances, _) in enumerate(table):
            if len(options) > 1:
                places = parents == letter
                chosen[places] += random.choice(len(options), size=int(places.sum()), p=chances)
        sizes = lengths[chosen]
        word = letters[
            np.repeat(offsets[chosen] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        ]
        yield word


def counts(
    table: Table, start: Sequence[int], iterations: int, runs: int, random: np.random.Generator
) -> np.ndarray:
    """Row r holds the count of each letter in run r. Like letters draw together, so no word is built."""
    size = len(table)
    yields = [
        np.array([[piece.count(b) for b in range(size)] for piece in options], dtype=np.int64)
        for options, _, _ in table
    ]
    growth = max(
        (draws * max(int(y.sum(axis=1).max()), 1) for y, (_, _, draws) in zip(yields, table)), default=1
    )
    state = np.tile(np.bincount(np.array(start, dtype=int), minlength=size), (runs, 1))
    for _ in range(iterations):
        if int(state.sum(axis=1).max()) * growth > _LARGEST_COUNT:
            raise TooLarge("the counts would pass 2^62, the most that can be sampled; choose a smaller i")
        following = np.zeros_like(state)
        for letter, (_, chances, draws) in enumerate(table):
            following += random.multinomial(state[:, letter] * draws, chances) @ yields[letter]
        state = following
    return state


def kronecker(
    k: int, p: float, dimensions: int, iterations: int, random: np.random.Generator
) -> Iterator[np.ndarray]:
    """Each step is the Kronecker product with a block of ones, times a fresh Bernoulli mask."""
    cells = np.ones((1,) * dimensions, dtype=np.uint8)
    yield cells
    for _ in range(iterations):
        cells = np.kron(cells, np.ones((k,) * dimensions, dtype=np.uint8))
        cells &= random.random(cells.shape) < p
        yield cells
