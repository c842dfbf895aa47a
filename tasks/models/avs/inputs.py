"""Readers of the AVS's inputs."""

from functools import partial
from operator import attrgetter

from schemas.inputs import avs as tables
from schemas.scenarios.avs import AvsScenario
from tasks.ingest.layout.columns import Column
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Source, built_in, plain_reader, without_totals
from tasks.models.avs.vocabulary import VOCABULARY
from tasks.models.shared import population

_WEIGHT = Column("weight", casts.fraction_or_count, "share|persons")
_reader = partial(plain_reader, vocabulary=VOCABULARY)
_INDICES = _reader(
    tables.INDICES,
    Column("wage_index", casts.count, "wage index 1939"),
    Column("price_index", casts.count, "cpi( 1977)?"),
)

# By scenario key.
_BY_SEX = {
    "labour.wages": _reader(tables.WAGES, Column("income", casts.count)),
    "migration.emigration": _reader(tables.EMIGRATION, Column("emigrants", casts.count)),
    "pensioners.civil_status": _reader(tables.CIVIL_STATUS, _WEIGHT),
    "pensioners.spouse_ages": _reader(tables.SPOUSE_AGES, _WEIGHT),
    "pensioners.mortality_ratios": _reader(tables.MORTALITY_RATIOS),
    "pensioners.income_classes": _reader(tables.INCOME_CLASSES, _WEIGHT),
    "pensioners.spouse_classes": _reader(tables.SPOUSE_CLASSES, _WEIGHT),
}
READERS = {"economy.indices": _INDICES} | {
    key: without_totals(reader) for key, reader in _BY_SEX.items()
}

SOURCES = {
    name: built_in(__file__, f"avs-{file}.csv", reader)
    for name, file, reader in (
        ("economy.indices", "indices", _INDICES),
        ("law.parameters", "law", plain_reader(tables.LAW)),
        ("law.other_parameters", "other-parameters", plain_reader(tables.LAW)),
        ("law.provisions", "provisions", plain_reader(tables.LAW)),
        ("law.verified", "verified", plain_reader(tables.VERIFIED)),
        ("law.cohorts", "cohorts", plain_reader(tables.COHORTS)),
        ("law.adjustments", "adjustments", plain_reader(tables.ADJUSTMENTS)),
        ("law.sliding_scale", "sliding-scale", plain_reader(tables.SLIDING_SCALE)),
        ("law.minimum_pensions", "minimum-pensions", plain_reader(tables.MINIMUM_PENSIONS)),
        ("labour.transitions", "transitions", plain_reader(tables.TRANSITIONS)),
        ("labour.self_employed", "self-employed", plain_reader(tables.PARAMETERS)),
        ("labour.built_in", "wages", plain_reader(tables.PARAMETERS)),
        ("pensioners.built_in", "pensioners", plain_reader(tables.PARAMETERS)),
        ("account.published", "closed-accounts", plain_reader(tables.CLOSED_ACCOUNTS)),
        ("simulation.dynamics", "dynamics", plain_reader(tables.PARAMETERS)),
    )
}


def sources(scenario: AvsScenario) -> dict[str, Source]:
    """The files that an AVS scenario reads, by input name: its own, else built-in ones."""
    stated = {
        key: Source(path, reader)
        for key, reader in READERS.items()
        if (path := attrgetter(key)(scenario))
    }
    return population.sources(scenario.population) | SOURCES | stated
