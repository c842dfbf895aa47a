"""Split a difference between causes, given the result of any mixture of two runs."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

# 2^6 = 64 runs. Beyond that, one run for each cause.
MOST_FOR_SHAPLEY = 6
# The causes, by number, that are as in the second run. The others are as in the first.
Mixture = frozenset[int]


def _union(groups: Iterable[Mixture]) -> Mixture:
    """The mixture of all the causes in these groups."""
    return frozenset().union(*groups)


def _subsets(groups: Sequence[Mixture], sizes: Iterable[int]) -> list[tuple[Mixture, ...]]:
    """Every choice of groups of each of these sizes."""
    return [subset for size in sizes for subset in combinations(groups, size)]


def mixtures(groups: Sequence[Mixture]) -> list[Mixture]:
    """The mixtures whose results `parts` needs for these groups of causes."""
    sizes = range(len(groups) + 1)
    if len(groups) <= MOST_FOR_SHAPLEY:
        return [_union(subset) for subset in _subsets(groups, sizes)]
    return [_union(groups[:size]) for size in sizes]


def parts(groups: Sequence[Mixture], result: Callable[[Mixture], float]) -> list[float]:
    """Each group's effect: its mean over all orders (Shapley, 1953), or else in this order."""
    n = len(groups)
    if n > MOST_FOR_SHAPLEY:
        return [result(_union(groups[: k + 1])) - result(_union(groups[:k])) for k in range(n)]
    return [
        math.fsum(
            (result(_union(before) | group) - result(_union(before)))
            / (n * math.comb(n - 1, len(before)))
            for before in _subsets([other for other in groups if other != group], range(n))
        )
        for group in groups
    ]


def joined(
    groups: Sequence[Mixture], failed: Mixture, works: Callable[[Mixture], bool]
) -> tuple[list[Mixture], Mixture]:
    """Join the groups to blame for a failed mixture to those that mend it.

    The two runs themselves must work. Also returns the smallest failing mixture found.
    """
    for group in groups:
        if group <= failed and not works(failed - group):
            failed -= group
    others = [group for group in groups if not group <= failed]
    mended = (failed | _union(subset) for subset in _subsets(others, (1, 2)))
    whole = next(filter(works, mended), None)
    if whole is None:
        # Many keys belong together, so start from the second run and leave out what can be.
        whole = _union(groups)
        for spare in map(_union, _subsets(others, (1, 2, 3, 1))):
            if spare <= whole and works(whole - spare):
                whole -= spare
    return sorted([whole, *(group for group in groups if not group <= whole)], key=min), failed
