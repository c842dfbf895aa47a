"""Sentences on a goal: what a `solve` found, and when a run crosses a level."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from schemas.figures import SOLVED_VALUE
from schemas.metrics import Series, Unit
from tasks.models.presentation import Crossing
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words

_MOST_NAMED = 4
# A solved run meets its level only to the solver's precision.
_TOLERANCE = 1e-6
# By whether the level is crossed downwards: what a run does or fails to, singular and plural.
_VERBS = {
    True: (("falls below", "fall below"), ("does not fall below", "do not fall below")),
    False: (("reaches", "reach"), ("stays below", "stay below")),
}


def name_of(group: Group, run: Run) -> Markup:
    """A run's label as HTML."""
    return Markup('<span class="name">{}</span>').format(group.label(run))


def _listed(items: Sequence[Markup]) -> Markup:
    """Pieces of HTML joined by commas and 'and'."""
    return Markup(words.listed(items))


def solved(group: Group, run: Run) -> Markup:
    """The sentence that says which value `solve` found for a run, and what it achieves."""
    found = run.solution
    assert found
    percent = run.metrics[SOLVED_VALUE].unit is Unit.FRACTION
    value = f"{found.value:.3%}" if percent else f"{found.value:,.6g}"
    error = ""
    if found.std_error:
        error = f"{found.std_error * 100:.3f} pt" if percent else f"{found.std_error:,.2g}"
    series, year = run.model_headlines[0]
    unit, keys = group.unit(series), run.parameters["solve.for"]
    goal: float = run.parameters["solve.equals"]
    wanted, reached = (words.amount(v, unit) for v in (goal, run.results[series][year].value))
    values = run.values(series)
    close = abs(values[year] - goal) <= 1e-4 * max(map(abs, values.values())) or wanted == reached
    return Markup("{} {} at <b>{}</b>{} to bring {} to {} in {}{}.").format(
        "Under " + name_of(group, run) + ", it takes" if len(group.runs) > 1 else "It takes",
        _listed([Markup("<code>{}</code>").format(key) for key in keys]),
        value,
        f" (standard error {error})" if error else "",
        group.subject(series),
        wanted if close else reached,
        year,
        "" if close else f", for a target of {wanted}",
    )


def crossed(group: Group, crossing: Crossing) -> Iterator[Markup]:
    """The sentences that say when each deterministic run crosses a level, if ever."""
    series, level = Series(crossing.metric, "all", "value"), crossing.level
    years: dict[Run, int | None] = {}
    back: list[tuple[int, Run]] = []
    for run in group.holding(series):
        values = run.values(series._replace(segment=crossing.rather)) or run.values(series)
        hits = [y for y, v in values.items() if (v < level - _TOLERANCE) == crossing.below]
        if hits[:1] != [min(values)]:
            years[run] = min(hits, default=None)
            back += [(y, run) for y in values if hits and y > hits[0] and y not in hits][:1]
    if not years:
        return
    if crossing.rather != "all" and group.holding(series._replace(segment=crossing.rather)):
        noun = f"The {group.noun(series._replace(segment=crossing.rather))}"
    else:
        noun = f"The {group.noun(series)}"
    mark = words.amount(level, group.unit(series)).replace(".00%", "%") if level else "zero"
    plural = words.is_plural(group.noun(series))
    verbs = _VERBS[crossing.below]
    does, stays = (f"{many if plural else one} {mark}" for one, many in verbs)
    hit = sorted(((year, run) for run, year in years.items() if year), key=lambda pair: pair[0])
    never = [run for run, year in years.items() if not year]

    def under(runs: Sequence[Run]) -> Markup:
        names = _listed([name_of(group, run) for run in runs])
        many = Markup(f" in {len(runs)} runs")
        return (
            Markup() if len(group.runs) == 1 else many if runs[_MOST_NAMED:] else " under " + names
        )

    dated = [Markup("in <b>{}</b>{}").format(year, under([run])) for year, run in hit]
    parts = []
    if len(hit) > _MOST_NAMED:
        told = Markup("{} in {} runs, first {} and last {}")
        parts.append(told.format(does, len(hit), dated[0], dated[-1]))
    elif hit:
        parts.append(does + " " + _listed(dated))
    if back:
        again = [Markup("in <b>{}</b>{}").format(year, under([run])) for year, run in back]
        others = f", and in {len(back) - _MOST_NAMED} more runs" * (len(back) > _MOST_NAMED)
        parts.append(f"cross{'' if plural else 'es'} back " + _listed(again[:_MOST_NAMED]) + others)
    if never:
        last = min(max(run.values(series)) for run in never)
        parts.append(f"{stays} up to {last}" + under(never))
    yield noun + " " + Markup(". They " if plural else ". It ").join(parts) + "."
