"""Estimates add up over a command, and only some of them refuse."""

import threading

import pytest

import exactsub as es
from exactsub.cli import watching
from exactsub.support.estimates import noting_estimates
from exactsub.support.limits import (
    expect_steps,
    expecting_steps,
    limit_steps,
    require_memory,
    require_steps,
    require_steps_so_far,
)


def test_expected_steps_never_refuse_and_limited_ones_are_not_counted():
    with noting_estimates() as estimates, es.limits(steps=10):
        expect_steps(1000, "a long part", "wait")
        limit_steps(9, "a running total", "stop")
        require_steps(5, "a short part", "go on")
        for refusing in (limit_steps, require_steps):
            with pytest.raises(es.TooLarge, match="too much"):
                refusing(11, "too much", "ask for less")
    assert estimates.steps == 1005


def test_only_the_least_cost_refuses_and_the_likely_one_is_counted():
    with noting_estimates() as estimates, es.limits(steps=10):
        require_steps(1000, "a part", "wait", least=10)
        with pytest.raises(es.TooLarge, match="about 2e\\+01 steps"):
            require_steps(1000, "a part", "wait", least=20)
    assert estimates.steps == 1000


def test_a_running_total_is_counted_once():
    with noting_estimates() as estimates, es.limits(steps=10):
        for total in range(11):
            require_steps_so_far(total, "a growing part", "stop")
        with pytest.raises(es.TooLarge):
            require_steps_so_far(11, "a growing part", "stop")
    assert estimates.steps == 10


def test_a_repeated_part_outweighs_a_larger_single_one():
    with noting_estimates() as estimates:
        expect_steps(5, "once", "a")
        for _ in range(3):
            expect_steps(2, "often", "b")
    assert estimates.largest_part() == ("often", "b")


def test_an_estimate_for_a_block_replaces_the_steps_inside_but_not_their_limits():
    with noting_estimates() as estimates, es.limits(steps=10), expecting_steps(100, "all", "a"):
        require_steps(7, "one", "b")
        require_memory(50, "one", "b")
        with pytest.raises(es.TooLarge):
            require_steps(11, "one", "b")
    assert (estimates.steps, estimates.memory) == (100, 50)


@pytest.mark.parametrize(
    ("steps", "length"), [(4.4e7, "roughly 40 s"), (1e9, "roughly 20 minutes"), (1e10, "roughly 3 hours")]
)
def test_the_notice_gives_the_estimated_time(monkeypatch, steps, length):
    monkeypatch.setattr(watching, "_NOTICE_SECONDS", 0.05)
    lines, said = [], threading.Event()
    with watching.long_job_notice(lambda line: (lines.append(line), said.set()), advises=True):
        expect_steps(steps, "the sum", "add less")
        said.wait(60)
    (line,) = lines
    assert f"estimated: {length}" in line and line.endswith("the sum. For a quicker answer, add less")


WIDE_RULE = "a -> abc: 1/3 | bca: 1/3 | ddd: 1/3; b -> aad: 1/2 | ddd: 1/2; c -> dad; d -> ddd"
LONG_BUT_FEASIBLE = [
    (es.Percolation(100, "1/100"), "entropy", {"i": 100_000, "digits": 20}),
    (es.Substitution(WIDE_RULE), "entropy", {"i": 12, "digits": 600}),
    (es.Percolation(2), "moment", {"m": 60}),
    (es.Branching("Poisson(1/2)"), "extinction-time", {"m": 1, "digits": 10_000}),
    (es.Branching("Poisson(3/2)"), "probability", {"i": 900_000, "x": 3, "digits": 20}),
]


@pytest.mark.parametrize(("model", "name", "arguments"), LONG_BUT_FEASIBLE)
def test_a_job_of_minutes_is_started_and_not_refused(model, name, arguments):
    with pytest.raises(es.TooLarge, match="was ended after"), es.limits(seconds=0.3):
        model.derive(name, **arguments)


def test_jobs_that_only_look_large_are_done():
    assert es.Percolation(3).word_extinction(9) == 0
    assert es.Substitution("random-fibonacci").joint_distribution(33) == {(5702887, 3524578): 1}
    assert es.Percolation(2, "1/2").mean(3, digits=300_000).decimal.startswith("1.000")
    assert es.Percolation(2, "9/10").entropy(300_000, digits=10).certified
