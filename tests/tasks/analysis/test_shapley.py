import math
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.analysis import shapley as split


def singles(n):
    return [frozenset({number}) for number in range(n)]


def parts(groups, result):
    return [sum(w * result(m) for m, w in each.items()) for each in split.weights(groups)]


def test_the_glove_game():
    """Two right gloves and one left: Shapley values of 1/6, 1/6 and 2/3, as in any textbook."""
    found = parts(singles(3), lambda held: float(2 in held and len(held) > 1))
    assert found == pytest.approx([1 / 6, 1 / 6, 2 / 3], abs=1e-15)


@given(st.integers(1, 5), st.randoms(use_true_random=True))
def test_a_part_is_the_mean_effect_over_every_order(n, random):
    values = {mixture: random.uniform(-1, 1) for mixture in split.mixtures(singles(n))}
    effects = [0.0] * n
    for order in permutations(range(n)):
        for done, cause in enumerate(order):
            effects[cause] += values[frozenset(order[: done + 1])] - values[frozenset(order[:done])]
    expected = [effect / math.factorial(n) for effect in effects]
    assert parts(singles(n), values.__getitem__) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("n", "runs"), [(0, 1), (6, 64), (7, 8), (30, 31)])
def test_the_parts_sum_to_the_whole_from_the_listed_mixtures_alone(n, runs):
    values = {mixture: 1.1 ** len(mixture) for mixture in split.mixtures(singles(n))}
    assert len(values) == runs
    assert sum(parts(singles(n), values.__getitem__)) == pytest.approx(1.1**n - 1)


@given(st.lists(st.integers(0, 3), min_size=2, max_size=9), st.data())
def test_joining_finds_the_causes_that_only_move_together(teams, data):
    """Causes of one team are like the weights of an allocation."""
    groups = singles(len(teams))
    truth = {frozenset(n for n, t in enumerate(teams) if t == team) for team in teams}

    def works(mixture):
        return all(team <= mixture or not team & mixture for team in truth)

    while failing := [m for m in (*groups, *split.mixtures(groups)) if not works(m)]:
        before = len(groups)
        groups, _ = split.joined(groups, data.draw(st.sampled_from(failing)), works)
        assert len(groups) < before
    assert sorted(n for group in groups for n in group) == list(range(len(teams)))
    assert all(map(works, groups))
    assert set(groups) == truth or sum(len(team) > 3 for team in truth) > 1
