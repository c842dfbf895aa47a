"""The labour market as a Markov chain over age (sections 3.1 and 3.2)."""

import numpy as np

from tasks.engines.arrays import Array

STATUSES = ("employee", "self_employed", "inactive", "unemployed", "early_pensioner")
EMPLOYEE, SELF_EMPLOYED, INACTIVE, UNEMPLOYED, EARLY_PENSIONER = range(5)
ENTRY_AGE = 16
# One more than the population's ages: the state on 31 December is next year's on 1 January.
STATE_AGES = np.arange(101)
_CHILD_REARING = (24, 44)
# Annex 1 is extrapolated beyond this age, and there men would flock into self-employment.
_LAST_SOUND_AGE = 80


def transition_probabilities(coefficients: Array, *, before_legal_age: bool) -> Array:
    """The yearly probabilities of moving between labour statuses, by [age, from, to].

    This is the multinomial logit of section 3.1. `coefficients` are one sex's of annex 1, by [from,
    to, term]. Unemployment is the base outcome, and ends at the legal age.
    """
    x, d0 = STATE_AGES / 100, float(before_legal_age)
    rearing = (_CHILD_REARING[0] <= STATE_AGES) & (_CHILD_REARING[1] >= STATE_AGES)
    terms = np.array([x**0, x, x**2, x**3, d0 * x**0, rearing])
    odds = np.exp(np.einsum("hjk,ka->ahj", coefficients, terms))
    odds = np.concatenate([odds, np.full((*odds.shape[:2], 1), d0)], axis=2)
    probabilities: Array = odds / odds.sum(axis=2, keepdims=True)
    return probabilities


def state_probabilities(coefficients: Array, legal_age: int, early: tuple[float, ...]) -> Array:
    """The share of a cohort in each labour status on 1 January, by [age, status].

    This is p*(a) of section 3.2. `early` holds the shares who retire early: γ(-1), γ(-2) and so on.
    """
    before, after = (
        transition_probabilities(coefficients, before_legal_age=side) for side in (True, False)
    )
    states = np.zeros((len(STATE_AGES), len(STATUSES)))
    states[: ENTRY_AGE + 1, INACTIVE] = 1
    for age in range(ENTRY_AGE, legal_age):
        states[age + 1, :4] = states[age, :4] @ before[age]
    # H3.1: early pensioners leave every status alike.
    for age in range(legal_age - len(early) + 1, legal_age + 1):
        retired = sum(early[legal_age - age :])
        states[age] *= 1 - retired
        states[age, EARLY_PENSIONER] = retired
    for age in range(legal_age, len(STATE_AGES) - 1):
        # H3.2: from the legal age on they behave as the inactive.
        states[age + 1, :4] = states[age] @ after[age, [0, 1, 2, 3, INACTIVE]]
    old = states[_LAST_SOUND_AGE:]
    excess = np.maximum(old[:, SELF_EMPLOYED] - old[0, SELF_EMPLOYED], 0)
    old[:, SELF_EMPLOYED] -= excess
    old[:, INACTIVE] += excess
    return states


def with_participation(states: Array, inactive_factor: Array) -> Array:
    """Labour shares with the inactive scaled by a factor, and the active making up the rest.

    Status is the last axis. The paper has no such drift.
    """
    active = [EMPLOYEE, SELF_EMPLOYED, UNEMPLOYED]
    working = states[..., active].sum(axis=-1)
    joining = np.maximum(states[..., INACTIVE] * (1 - inactive_factor), -working) * (working > 0)
    moved = states.copy()
    moved[..., INACTIVE] -= joining
    moved[..., active] *= (1 + joining / np.where(working > 0, working, 1))[..., None]
    return moved
