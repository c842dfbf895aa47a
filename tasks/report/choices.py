"""What a report shows of each model. A chart is left out if no run has its figures."""

from tasks.report import words
from tasks.report.kinds import (
    EACH,
    Chart,
    Choice,
    Crossing,
    Ledger,
    Parts,
    Pyramid,
    Snapshot,
    Totals,
    Trend,
)
from tasks.report.runs import SOLVED, Group, Series

_DIRECTIONS = ("transfer_to_pensioners", "transfer_to_actives")
_TRANSFERS = {
    "transfer_to_pensioners": "transfer to the pensioners",
    "transfer_to_actives": "transfer to the actives",
    "transfer_to_pensioners_share": "share of assets moved to the pensioners",
    "transfer_to_actives_share": "share of assets moved to the actives",
}

CHOICES = {
    "demography": Choice(
        "Population",
        [
            Pyramid("Age pyramid"),
            Trend("Population", Series("population")),
            Trend("Old-age ratio", Series("old_age_ratio")),
            Parts(
                "Births, deaths and migration",
                [Series("births"), Series("deaths"), Series("net_migration")],
                stacked=False,
            ),
        ],
        leading=[Series("population"), Series("old_age_ratio")],
        nouns={"old_age_ratio": "old-age ratio"},
    ),
    "avs": Choice(
        "AVS",
        [
            Trend("The fund", Series("fund"), level=0),
            Trend("Yearly balance", Series("balance"), level=0),
            Trend("Old-age pensions", Series("pensions")),
            Trend("Contributions", Series("contributions")),
            Parts(
                "The account: revenue and expenditure, without investment income",
                [
                    Series(metric)
                    for metric in ("contributions", "federal_contribution", "vat", "other_revenue")
                ],
                line=Series("expenditure"),
            ),
        ],
        leading=[Series(metric) for metric in ("fund", "balance", "pensions", "contributions")],
        crossing=Crossing("fund", 0, below=True),
        nouns={"vat": "VAT", "balance": "yearly balance", "pensions": "old-age pensions"},
    ),
    "legal_rate": Choice(
        "Belgian legal rate",
        [
            Trend("Legal rate", Series("legal_rate"), fan=True, steps=True),
            Trend("On the employer's contributions", Series("legal_rate", "employer"), steps=True),
            Trend("On the member's contributions", Series("legal_rate", "member"), steps=True),
            Trend("Rate before rounding, floor and cap", Series("unrounded_rate"), fan=True),
            Trend("Chance of a rate above 2.5%", Series("legal_rate", "all", "prob_above_2.5%")),
            Trend("Chance of a rate above 1.75%", Series("legal_rate", "all", "prob_above_1.75%")),
        ],
        leading=[Series("legal_rate")],
    ),
    "guarantee": Choice(
        "Belgian return guarantee",
        [
            Trend("Funding level", Series("funding_level"), fan=True, level=1),
            Trend("Extra cost to the employer", Series("extra_cost"), fan=True, centre="mean"),
            Trend("Chance of a deficit", Series("funding_level", "all", "prob_below_100%")),
            Parts(
                "Reserves and guarantee", [Series("reserves"), Series("guarantee")], stacked=False
            ),
            Parts("The employer's payments", [Series("employer_payment", EACH)]),
            Trend("Present value of these payments", Series("present_value"), centre="mean"),
        ],
        leading=[
            *(Series(m, "all", s) for m in ("present_value", "extra_cost") for s in ("", "p95")),
            Series("deficit"),
            Series("funding_level"),
        ],
        nouns={
            "present_value": "present value of the employer's payments",
            "extra_cost": "extra cost on the employer's premiums",
        },
    ),
    "recovery": Choice(
        "Recovery of a fund",
        [
            Trend("Coverage ratio", Series("coverage_ratio"), fan=True, level=1),
            Trend("Chance of having recovered", Series("recovery_probability", "all", "mean")),
            Trend(
                "Chance of coverage below 90%", Series("coverage_ratio", "all", "prob_below_90%")
            ),
            Trend("Required return", Series("required_return")),
            Parts("Who bears what, cumulated", [Series("cumulative_burden", EACH)]),
            Totals("Transfers between generations", _DIRECTIONS, "Source"),
        ],
        leading=[
            Series("recovery_probability"),
            Series("coverage_ratio", "all", "prob_below_100%"),
            Series("coverage_ratio"),
            *(Series("cumulative_burden", party) for party in ("employer", "actives")),
        ],
        told=5,
        crossing=Crossing("coverage_ratio", 1, below=False, rather="without_waiver"),
        nouns=_TRANSFERS
        | {
            "recovery_probability": "probability of having recovered",
            "cumulative_burden": "cumulated burden",
            "plan_transfer_to_pensioners": "plan's net transfer to the pensioners",
            "return_to_recover": "return needed to recover",
        },
    ),
    "transfers": Choice(
        "Transfers between generations",
        [
            Totals("Transfers by source", _DIRECTIONS, "Source"),
            Trend("To the pensioners", Series("transfer_to_pensioners")),
            Trend("To the actives", Series("transfer_to_actives")),
            Parts("To the pensioners, by source", [Series("transfer_to_pensioners_share", EACH)]),
            Parts("To the actives, by source", [Series("transfer_to_actives_share", EACH)]),
        ],
        leading=[Series(metric) for metric in _DIRECTIONS],
        sourced=_DIRECTIONS,
        ledgers=[
            Ledger("Share of assets moved to the pensioners", "transfer_to_pensioners_share"),
            Ledger("Share of assets moved to the actives", "transfer_to_actives_share"),
        ],
        nouns=_TRANSFERS,
    ),
    "points": Choice(
        "Points scheme",
        [
            Trend("Return by generation", Series("internal_rate_of_return"), fan=True, level=0),
            Snapshot(
                "Yields today", [Series(f"{k}_yield") for k in ("current", "cash", "actuarial")]
            ),
            Trend("Reserves", Series("reserves"), fan=True, level=0),
            Trend("Service value", Series("service_value"), fan=True),
            Trend("Today's rights that will be paid", Series("rights_paid"), level=1),
            Trend("Chance of empty reserves", Series("exhaustion_probability", "all", "mean")),
            Parts(
                "Yields by year",
                [Series(f"{kind}_yield") for kind in ("steered", "cash", "actuarial")],
                stacked=False,
            ),
        ],
        leading=[
            Series("current_yield"),
            Series("actuarial_yield"),
            Series("deficit", "at_current_value"),
            Series("exhaustion_probability"),
            Series("rights_paid"),
            Series("internal_rate_of_return"),
        ],
        told=6,
        crossing=Crossing("reserves", 0, below=True),
        nouns={
            "rights_paid": "share of today's rights that will be paid",
            "exhaustion_probability": "probability that the reserves have run out",
        },
    ),
}


def choice_for(group: Group) -> Choice:
    return CHOICES.get(group.model) or Choice(
        words.capital(words.spaced(group.model)), plain_charts(group)
    )


def plain_charts(group: Group) -> list[Chart]:
    """Where nothing was chosen, or nothing chosen is there: the headlines, or the first metrics."""
    held = [series for run in group.runs for series, _ in run.headlines]
    held = held or [series for run in group.runs for series in run.results]
    wanted = dict.fromkeys(Series(*series[:2]) for series in held if series.metric != SOLVED)
    names = Choice("", [])
    return [Trend(names.heading(series), series, fan=True) for series in list(wanted)[:6]]
