import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import lognorm

from tasks.engines.avs.contributions import self_employed_contribution


@pytest.mark.parametrize("pensioner", [False, True])
@pytest.mark.parametrize(("year", "sex", "age"), [(2024, 0, 45), (2070, 1, 30), (2070, 1, 70)])
def test_the_sliding_scale_against_quadrature(run, pensioner, year, sex, age):
    tariff, incomes = run.job.labour[year].tariff, run.job.labour[year].self_employed
    exempt = tariff.allowance * pensioner

    def due(income):
        income = max(max(income, incomes.censored_at) - exempt, 0)
        bracket = np.searchsorted(tariff.scale_incomes, income, "right") - 1
        if bracket < 0 and not pensioner:
            return tariff.minimum
        return income * tariff.scale_rates[max(bracket, 0)]

    law = lognorm(incomes.sigma[sex, age], scale=np.exp(incomes.mu[sex, age]))
    kinks = law.cdf([incomes.censored_at, exempt, *tariff.scale_incomes + exempt])
    expected = quad(lambda p: due(law.ppf(p)), 0, 1, points=kinks, limit=200, epsrel=1e-6)[0]
    found = self_employed_contribution(incomes, tariff, pensioner=pensioner)[sex, age]
    assert found == pytest.approx(expected, rel=1e-5)
    assert incomes.sigma.min() > 0
