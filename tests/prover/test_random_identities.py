"""Identities and inequalities that are true by construction, and their near misses."""

from collections import Counter

import pytest
from cross_check import cross_checked_identity, cross_checked_inequality
from random_identities import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_no_verdict_on_an_identity_is_contradicted(family):
    seeds = range(FAMILIES.index(family), 6 * len(FAMILIES), len(FAMILIES))
    verdicts = Counter(map(cross_checked_identity, seeds))
    assert verdicts["proved"] + verdicts["refuted"] >= 1


def test_no_verdict_on_an_inequality_is_contradicted():
    verdicts = Counter(map(cross_checked_inequality, range(20)))
    assert verdicts["proved"] >= 5 and verdicts["refuted"] >= 1
