from collections import Counter

import mpmath
import numpy as np
import pytest

import exactsub as es


def chance_of_such_a_misfit(draws, law):
    """Pearson's test, with the rare outcomes pooled."""
    seen, expected = Counter(draws), {x: float(chance) * len(draws) for x, chance in law.items()}
    assert all(expected.get(x) for x in seen)
    rare = [x for x in expected if expected[x] < 8]
    cells = [(seen[x], e) for x, e in expected.items() if x not in rare]
    cells += [(sum(seen[x] for x in rare), pooled)] if (pooled := sum(expected[x] for x in rare)) else []
    statistic = sum((o - e) ** 2 / e for o, e in cells)
    return mpmath.gammainc((len(cells) - 1) / 2, statistic / 2, regularized=True)


@pytest.mark.parametrize(
    "model", [es.Percolation(2, "0.8"), es.Substitution("a -> ab: 1/2 | ε: 1/6 | bab: 1/3; b -> a | b")]
)
def test_samples_fit_the_exact_law(model):
    assert chance_of_such_a_misfit(model.sample(2, 3000, seed=1), model.words(2)) > 0.001
    assert (
        chance_of_such_a_misfit(
            model.sample_counts(5, 50000, seed=1).tolist(), dict(enumerate(model.distribution(5)))
        )
        > 0.001
    )


def test_the_test_sees_a_wrong_law():
    draws = es.Percolation(2, "0.79").sample_counts(5, 50000, seed=1).tolist()
    assert chance_of_such_a_misfit(draws, dict(enumerate(es.Percolation(2, "0.8").distribution(5)))) < 0.001


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_a_grid_is_percolation_with_more_children(dimensions):
    random, model = np.random.default_rng(1), es.Percolation(2, "0.6")
    grids = [model.sample_grid(2, dimensions, seed=random) for _ in range(1500)]
    assert grids[0].shape == (4,) * dimensions
    law = es.Percolation(2**dimensions, "0.6").distribution(2)
    assert chance_of_such_a_misfit([int(grid.sum()) for grid in grids], dict(enumerate(law))) > 0.001


def test_presets_give_the_papers_words():
    assert es.Substitution("cantor").sample(2) == "101000101"
    assert es.Substitution("fibonacci").sample(5) == "10110101"
    assert es.Substitution("thue-morse").sample(3) == "01101001"


def test_a_seed_fixes_the_run():
    model = es.Percolation(3, "0.9")
    assert model.sample_generations(4, seed=7)[-1] == model.sample(4, seed=7) != model.sample(4, seed=8)


def test_counts_far_out_and_past_the_integers():
    model = es.Percolation(2, "0.9")
    assert model.sample_counts(30, 10**5, seed=1).mean() == pytest.approx(1.8**30, rel=0.01)
    with pytest.raises(es.TooLarge, match="2\\^62"):
        model.sample_counts(100, 50, seed=1)
