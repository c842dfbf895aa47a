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


def mixtures(groups: Sequence[Mixture], in_order: bool = False) -> list[Mixture]:
    """The mixtures whose results `weights` needs for these groups of causes."""
    sizes = range(len(groups) + 1)
    if in_order or len(groups) > MOST_FOR_SHAPLEY:
        return [_union(groups[:size]) for size in sizes]
    return [_union(subset) for subset in _subsets(groups, sizes)]


def weights(groups: Sequence[Mixture], in_order: bool = False) -> list[dict[Mixture, float]]:
    """Each group's effect, as the weights of the mixtures' results in it.

    It is the mean over all orders (Shapley, 1953) or, if `in_order` or with too many groups, the
    step in this order.
    """
    n = len(groups)
    if in_order or n > MOST_FOR_SHAPLEY:
        return [{_union(groups[: k + 1]): 1.0, _union(groups[:k]): -1.0} for k in range(n)]
    return [
        {
            mixture: sign / (n * math.comb(n - 1, len(before)))
            for before in _subsets([other for other in groups if other != group], range(n))
            for sign, mixture in ((1, _union(before) | group), (-1, _union(before)))
        }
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
    whole = mended(groups, failed, works)
    return sorted([whole, *(group for group in groups if not group <= whole)], key=min), failed


def mended(groups: Sequence[Mixture], failed: Mixture, works: Callable[[Mixture], bool]) -> Mixture:
    """A failed mixture with as few further groups as make it work. That of all must work."""
    others = [group for group in groups if not group <= failed]
    whole = next(filter(works, (failed | _union(each) for each in _subsets(others, (1, 2)))), None)
    if whole is None:
        # Many keys belong together, so start from the second run and leave out what can be.
        whole = _union(groups)
        for spare in map(_union, _subsets(others, (1, 2, 3, 1))):
            if spare <= whole and works(whole - spare):
                whole -= spare
    return whole
