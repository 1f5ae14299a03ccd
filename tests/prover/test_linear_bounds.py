import itertools
import random

from exactsub.prover.linear_bounds import contradict

BOX = [(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (-1, 0, 0, 4), (0, -1, 0, 4), (0, 0, -1, 4)]


def test_a_contradiction_leaves_no_point_and_most_are_found():
    chooser = random.Random(0)
    empty = found = 0
    for _ in range(400):
        rows = [(*(chooser.randint(-2, 2) for _ in range(3)), chooser.randint(-5, 3)) for _ in range(3)]
        points = itertools.product(range(5), range(5), range(5), [1])
        has_point = any(all(sum(a * x for a, x in zip(row, point)) >= 0 for row in rows) for point in points)
        is_found = contradict([*rows, *BOX])
        assert not (is_found and has_point), rows
        empty += not has_point
        found += is_found
    assert found > 0.95 * empty > 100


def test_whole_numbers_have_no_halves():
    assert contradict([(2, -1), (-2, 1)])
