"""What a report shows of the `demography` model."""

from schemas.metrics import Series
from tasks.models.demography.front_page import STUDY
from tasks.models.presentation import (
    Parts,
    Presentation,
    Pyramid,
    Trend,
)

PRESENTATION = Presentation(
    "Population",
    [
        Pyramid("Age pyramid", table="population_by_age", past_bases=("observed", "built_in")),
        Trend("Population", Series("population")),
        Trend("Old-age ratio", Series("old_age_ratio")),
        Parts(
            "Births, deaths and migration",
            [Series("births"), Series("deaths"), Series("net_migration")],
            stacked=False,
        ),
    ],
    leading=[Series("population"), Series("old_age_ratio")],
    studies=[STUDY],
    segments={"men": "men", "women": "women"},
    keys={"population.scenario": "scenario"},
    cautions={
        "population_built_in": "The population is an approximation of Switzerland's, and not the "
        "official count by age."
    },
)
