"""A report's words for what the Swiss models share: segments, scenario keys and notes."""

SEGMENTS = {
    "without_waiver": "without the employer's waiver",
    "actives": "active members",
}
# The sources of transfers between generations.
SOURCES = {
    "interest": "interest on savings",
    "indexation": "indexation of pensions",
    "conversion": "conversion rate",
    "savings": "savings contributions",
    "risk": "risk contributions",
    "longevity": "longevity",
    "technical_bases": "change of technical bases",
}
KEYS = {
    "expected_return": "expected return",
    "volatility": "volatility of the assets",
    "fund.assets": "assets",
    "fund.technical_rate": "technical rate",
    "fund.credited_rate": "credited rate",
    "fund.conversion_rate": "conversion rate",
    "fund.indexation": "indexation of pensions",
    "fund.wage_growth": "wage growth",
    "fund.lump_sum_share": "share taken as a lump sum",
    "mortality.life_expectancy.men": "life expectancy of men",
    "mortality.life_expectancy.women": "life expectancy of women",
    "mortality.factor": "level of mortality",
    "mortality.age_shift": "age shift of the life table",
}
CAUTIONS = {
    "lpp_savings_not_given": "The LPP savings are not given, so no benefit is checked against the "
    "legal minimum.",
    "minimum_benefit_not_given": "For {rows:,} of {total:,} members the minimum vested benefit of "
    "art. 17 LFLP is not checked, so the liabilities may be too low.",
}
