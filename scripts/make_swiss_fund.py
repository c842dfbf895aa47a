"""Write the made-up Swiss fund that ships, or roll it one year on.

    python scripts/make_swiss_fund.py                     its files of two years, in flows/scenarios
    python scripts/make_swiss_fund.py next DIR            a year on, with seeded random events
    python scripts/make_swiss_fund.py as-assumed DIR      a year on, just as its valuation expects

The last two write both files and a scenario that extends `fund-valuation`.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl

from flows.orchestration import batch
from tasks import steps
from tasks.engines.valuation import actives as law
from tasks.engines.valuation.pensioners import Portfolio
from tasks.engines.valuation.people import FOR_LIFE, PensionKind
from tasks.ingest.sources import ingest_source
from tasks.models.base import Inputs
from tasks.models.shared.swiss_fund.law import MINIMUM, SOURCES, lpp_rules
from tasks.models.shared.swiss_fund.people import birth_year
from tasks.models.valuation.figures import value

YEAR, MEMBERS, SEED = 2026, 2000, 15
FILES = ("pk-aktive.csv", "pk-rentner.csv")
NEXT_FILES = ("pk-aktive-2027.csv", "pk-rentner-2027.csv")
# What the random year earns and credits.
RETURN, CREDITED_RATE = 0.058, 0.025
HEAD = "# Made up: no such fund and no such people exist.\n"
HEADERS = {
    "member_id": "Versicherten-Nr.",
    "birth_date": "Geburtsdatum",
    "birth_year": "Jahrgang",
    "sex": "Geschlecht",
    "count": "Anzahl",
    "salary": "AHV-Lohn",
    "insured_salary": "Versicherter Lohn",
    "savings": "Altersguthaben",
    "lpp_savings": "BVG-Altersguthaben",
    "minimum_benefit": "Mindestbetrag Art. 17 FZG",
    "kind": "Rentenart",
    "pension": "Jahresrente",
    "end_age": "Schlussalter",
}
LABELS = {
    **{"men": "M", "women": "W", "old_age": "Altersrente", "disability": "Invalidenrente"},
    **{"spouse": "Ehegattenrente", "child": "Kinderrente"},
}
# The credits by age of the law and of the plan, and the law's amounts of 2026.
BANDS, LPP_CREDITS, PLAN_CREDITS = (25, 35, 45, 55), (0, 7, 10, 15, 18), (0, 9, 12, 17, 20)
LPP = lpp_rules(Inputs({k: ingest_source(s).checked for k, s in (SOURCES | MINIMUM).items()}), 2026)
_c = pl.col


def born(random, ages, year):
    """Random dates of birth, of people who reach `ages` in `year`."""
    first_days = (year - 1970 - ages).astype("datetime64[Y]").astype("datetime64[D]")
    return first_days + random.integers(0, 365, len(ages))


def members(random, size, *, year=YEAR, first_id=100_001, oldest=64):
    """Active members, whose accounts are built up over a career with gaps."""
    ages = np.rint(random.triangular(20, min(45, oldest - 12), oldest + 12, 3 * size)).astype(int)
    ages = ages[ages <= oldest][:size]
    woman = random.random(size) < 0.45
    part_time = np.where(random.random(size) < 0.1 + 0.3 * woman, random.uniform(0.5, 0.9, size), 1)
    career = 1 + 0.55 * (1 - np.exp(-(ages - 20) / 13))
    salary = (58_000 * career * part_time * random.lognormal(0, 0.25, size)).clip(28_000).round(-1)
    # A quarter were long insured at the legal minimum elsewhere, so that their floors matter.
    at_minimum, years_in = random.random(size) < 0.25, random.uniform(0.65, 1, size)
    savings, lpp_savings = np.zeros((2, size))
    for ago in range(oldest - BANDS[0], -1, -1):
        band, deflated = np.searchsorted(BANDS, ages - ago, "right"), years_in / 1.015**ago
        legal = np.take(LPP_CREDITS, band) / 100 * law.coordinated_salary(salary, LPP) * deflated
        plan = np.take(PLAN_CREDITS, band) / 100 * insured(salary) * deflated
        lpp_savings = lpp_savings * 1.0175 + legal
        savings = savings * 1.0175 + np.where(at_minimum & (ago > 1), legal, plan)
    return pl.DataFrame(
        {
            "member_id": np.arange(first_id, first_id + size).astype(str),
            "birth_date": born(random, ages, year),
            "sex": np.where(woman, "women", "men"),
            "salary": salary,
            "insured_salary": insured(salary),
            "savings": savings,
            "lpp_savings": lpp_savings,
            "minimum_benefit": savings * random.triangular(0.7, 0.92, 1.03, size),
        }
    )


def insured(salary):
    """The plan's insured salary: it deducts 30% of the salary, and at most the law's amount."""
    return salary - np.minimum(0.3 * salary, LPP.coordination_deduction)


def pensioners(random, scale=1):
    """Pensioners of each kind."""
    # By kind: their number, the triangle of their ages, the share of women, the median pension.
    kinds = {
        "old_age": (520, (62, 66, 97), 0.36, 23_000),
        "disability": (50, (34, 60, 64), 0.45, 20_000),
        "spouse": (120, (52, 83, 98), 0.88, 13_000),
        "child": (30, (3, 17, 24), 0.5, 4_500),
    }
    parts = []
    for kind, (number, triangle, women, median) in kinds.items():
        size = round(number * scale)
        ages = random.triangular(*triangle, size).astype(int)
        part = {
            "birth_date": born(random, ages, YEAR),
            "sex": np.where(random.random(size) < women, "women", "men"),
            "kind": kind,
            "pension": 12 * np.rint(median * random.lognormal(0, 0.45, size) / 12),
            "end_age": np.where(ages < 16, 18, 25) if kind == "child" else None,
        }
        parts.append(pl.DataFrame(part, schema_overrides={"end_age": pl.Int64}))
    return pl.concat(parts).with_columns(
        member_id=(pl.int_range(pl.len()) + 9_000_001).cast(pl.String)
    )


def write(table, file, *, exact=False):
    """Write people as a Swiss administration exports them, or with every digit if `exact`."""
    table = table.select(n for n in HEADERS if n in table and not table[n].is_null().all())
    centimes = (_c(pl.Float64) * 100).round().cast(pl.Int64).cast(pl.String).str.zfill(3)
    amounts = centimes.str.replace(r"(\d\d)$", ".$1").str.replace(r"(\d)(\d{3}\.)", "$1'$2")
    amounts = amounts.str.replace(r"(\d)(\d{3}')", "$1'$2")
    table = table.with_columns(_c("^(sex|kind)$").replace(LABELS))
    table = table if exact else table.with_columns(amounts)
    text = table.rename(HEADERS, strict=False).write_csv(separator=";", date_format="%d.%m.%Y")
    file.write_text(HEAD + text, "utf-8", newline="\n")


def a_year_on(scenario, *, as_assumed):
    """The members, the pensioners and the assets a year after a valuation."""
    [opening] = batch.plan([scenario])
    job = steps.check(opening, steps.ingest(opening)).job
    fund, random = value(job), np.random.default_rng(SEED + 1)
    later = fund.next_year.members
    accounts = job.files[0].with_columns(
        salary=later.closing.avs_salary,
        insured_salary=later.closing.salary,
        savings=later.closing.savings,
        lpp_savings=later.closing.lpp_savings,
        minimum_benefit=later.closing.minimum_benefit,
    )
    retires = pl.Series(later.retires > 0)
    new = accounts.select("member_id", "birth_date", "sex", kind=pl.lit("old_age"))
    new = new.with_columns(pension=later.new_pension).filter(retires)
    staying, earned, moved = accounts.filter(~retires), job.expected_return, 0.0
    if as_assumed:
        # The valuation has them retire at a whole age, which a year of birth alone gives.
        new = new.with_columns(birth_year=_c("birth_date").dt.year(), count=1.0).drop("birth_date")
        retired = expected_pensioners(job, fund)
    else:
        more = (CREDITED_RATE - job.next_year.credited_rate) * job.census.actives.savings
        staying = staying.with_columns(_c("savings") + pl.Series(more).filter(~retires))
        staying, moved = with_turnover(staying, job.next_year.credit_rates, random)
        retired, earned = surviving_pensioners(job, fund, random), RETURN
    assets = job.assets.available * (1 + earned) + sum(fund.next_year.cash_flow) + moved
    return staying, pl.concat([retired, new], how="diagonal_relaxed"), assets


def roll(folder, *, as_assumed, scenario="fund-valuation"):
    """Write the fund a year on, and return the path of its scenario."""
    *people, assets = a_year_on(scenario, as_assumed=as_assumed)
    folder.mkdir(parents=True, exist_ok=True)
    for table, name in zip(people, FILES, strict=True):
        write(table, folder / name, exact=as_assumed)
    file = folder / f"fund-valuation-{YEAR + 1}.yaml"
    credited = "" if as_assumed else f", credited_rate: {CREDITED_RATE}"
    file.write_text(
        f"name: {file.stem}\nextends: {scenario}\nyear: {YEAR + 1}\nmembers: {FILES[0]}\n"
        f"pensioners: {FILES[1]}\nfund: {{assets: {assets:.2f}{credited}}}\n",
        "utf-8",
    )
    return file


def with_turnover(staying, credit_rates, random):
    """The members after exits, entries and uneven raises, and the net capital that came in."""
    leaves = pl.Series(random.random(len(staying)) < 0.09)
    raised = pl.Series(random.lognormal(0.003, 0.015, len(staying)))
    rates = credit_rates[YEAR + 1 - staying["birth_date"].dt.year().to_numpy()]
    credits = staying["insured_salary"] * (raised - 1) * rates
    staying = staying.with_columns(_c("salary", "insured_salary") * raised, _c("savings") + credits)
    joining = members(random, MEMBERS - (~leaves).sum(), year=YEAR + 1, first_id=200_001, oldest=55)
    vested = pl.max_horizontal("savings", "lpp_savings", "minimum_benefit").sum()
    moved = joining.select(vested).item() - staying.filter(leaves).select(vested).item()
    everyone = pl.concat([staying.filter(~leaves), joining], how="diagonal_relaxed")
    return everyone, moved + credits.sum()


def widowed(job):
    """The pension of each pensioner's spouse, who is of the age that the bases assume."""
    people, spouses = job.census.pensioners, job.census.bases.spouses
    younger = np.rint(spouses.younger[people.sex, people.age.astype(int)]).astype(int)
    return job.files[1].select(
        member_id=_c("member_id") + "-E",
        birth_date=pl.date(birth_year() + pl.Series(younger), 7, 1),
        sex=_c("sex").replace({"men": "women", "women": "men"}),
        kind=pl.lit("spouse"),
        pension=_c("pension") * spouses.rate,
    )


def surviving_pensioners(job, fund, random):
    """The pensioners a year on, after random deaths and with the spouses that those leave."""
    people, spouses = job.census.pensioners, job.census.bases.spouses
    dies = random.random(len(people.age)) < fund.portfolio.death_probabilities()
    married = random.random(len(dies)) < spouses.married[people.sex, people.age.astype(int)]
    running = job.files[1].filter(pl.Series(~dies & (people.age + 1 < people.end_age)))
    left = widowed(job).filter(pl.Series(dies & married & (people.kind < PensionKind.SPOUSE)))
    return pl.concat([running, left], how="diagonal_relaxed")


def expected_pensioners(job, fund):
    """The pensioners a year on as fractions of people, whose capital is just what was expected."""
    people, census, rate = job.census.pensioners, job.census, job.technical_rate
    older = Portfolio(census.bases, people._replace(age=people.age + 1), YEAR + 1)
    own = older.own_factors(rate)
    alive = fund.portfolio.own_factors(rate, after=1) / np.where(own > 0, own, np.inf)
    left = fund.portfolio.factors(rate, after=1) - alive * older.factors(rate)
    spouses = widowed(job).with_columns(birth_year=_c("birth_date").dt.year()).drop("birth_date")
    as_spouses = people._replace(
        kind=np.full(len(own), PensionKind.SPOUSE),
        sex=1 - people.sex,
        age=(YEAR + 1 - spouses["birth_year"].to_numpy()).clip(0).astype(float),
        end_age=np.full(len(own), FOR_LIFE),
    )
    each = census.bases.spouses.rate * Portfolio(census.bases, as_spouses, YEAR + 1).factors(rate)
    both = [job.files[1].with_columns(count=alive), spouses.with_columns(count=left / each)]
    return pl.concat(both, how="diagonal_relaxed").filter(_c("count") > 1e-12)


def main(arguments):
    if not arguments:
        random = np.random.default_rng(SEED)
        write(members(random, MEMBERS), batch.SHIPPED / FILES[0])
        write(pensioners(random), batch.SHIPPED / FILES[1])
        *people, assets = a_year_on("fund-valuation", as_assumed=False)
        for table, name in zip(people, NEXT_FILES, strict=True):
            write(table, batch.SHIPPED / name)
        print(f"fund.assets of fund-valuation-{YEAR + 1}: {assets:,.0f}")
    elif len(arguments) == 2 and arguments[0] in ("next", "as-assumed"):
        print(roll(Path(arguments[1]), as_assumed=arguments[0] == "as-assumed"))
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
