"""The first page's answer and table, from the model's study or else from the headlines."""

from collections.abc import Iterator

from markupsafe import Markup

from schemas.figures import SOLVED_VALUE
from schemas.language import listed, number, tr
from schemas.metrics import Series, Unit
from tasks.models.shared import answers
from tasks.models.shared.exhibits import Row, Table, by_run, column
from tasks.models.shared.run_figures import bold
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import words

Key = tuple[Series, int]
_MOST_SOLVED, _MOST_TOLD, _MOST_COLUMNS = 3, 2, 5


def headlines(group: Group) -> dict[Run, list[Key]]:
    """Each run's headlines, moved to a year that all share if the runs end in different years."""

    def shared(series: Series, year: int) -> Key:
        return series, answers.shared_year(group.holding(series), series, year)

    return {
        run: list(dict.fromkeys(shared(*key) for key in run.model_headlines)) for run in group.runs
    }


def question(group: Group) -> str:
    """The question that a group's runs answer."""
    return group.text(group.study.question) if group.study else tr("What does the study find?")


def sentences(group: Group) -> list[Markup]:
    """The answer. What a `solve` found leads it for a lone run, and ends it among several."""
    runs = group.named_runs()
    solved = [_solved(group, run) for run in runs if run.solution][:_MOST_SOLVED]
    told = list(group.study.answer(runs) if group.study else _headline_sentences(group, runs))
    return [Markup("{}").format(text) for text in (told + solved if runs[1:] else solved + told)]


def table(group: Group) -> Table:
    """The first page's table."""
    runs = group.named_runs()
    if group.study:
        return group.study.table(runs)
    keys = _keys(group)
    if runs[1:]:
        return by_run(runs, (column(runs, group.dated(*key), *key) for key in keys[:_MOST_COLUMNS]))
    rows = [Row(group.dated(s, y), [runs[0].text(s, runs[0].values(s)[y])]) for s, y in keys]
    return Table(tr("Headline figures"), [""], rows)


def statements(group: Group) -> list[Table]:
    """The tables that the study's readers expect after the first page."""
    return list(group.study.statements(group.named_runs())) if group.study else []


def money_note(group: Group) -> str:
    """The sentence on what the amounts are in, unless their currency says it all."""
    money = [m for run in group.runs for m in run.model_metrics.values() if m.unit is Unit.MONEY]
    if not money:
        return ""
    said = [] if money[0].currency else [tr("Amounts are in the unit of the study's inputs.")]
    if money[0].price_year:
        said.append(tr("Amounts are at the prices of {year}.", year=money[0].price_year))
    elif money[0].currency and not (group.study and group.study.year_of):
        said.append(tr("Amounts are at the prices of their own year."))
    return " ".join(said)


def _keys(group: Group) -> list[Key]:
    """The headlines of all of a group's runs."""
    return list(dict.fromkeys(key for held in headlines(group).values() for key in held))


def _headline_sentences(group: Group, runs: list[Run]) -> Iterator[str]:
    """The first headlines as they are, for a model that declares no study."""
    for series, year in _keys(group)[:_MOST_TOLD]:
        values = answers.figures(runs, series, year)
        figure, ranking = group.dated(series, year), answers.ranked(values, series)
        if ranking and not ranking.is_level:
            yield tr(
                "{figure}: highest under {highest}, at {high}, and lowest under {lowest}, at "
                "{low}.",
                figure=figure,
                **ranking.arguments,
            )
            continue
        run = next(iter(values))
        text = tr("{figure}: {value}.", figure=figure, value=run.told(series, year))
        yield from answers.under(run, [text]) if runs[1:] and not ranking else [text]


def _solved(group: Group, run: Run) -> str:
    """The sentence that says which value `solve` found for a run, and what it achieves."""
    found = run.solution
    assert found
    is_rate = run.metrics[SOLVED_VALUE].unit is Unit.FRACTION
    value = number(found.value, ".3%" if is_rate else ",.0f" if found.value >= 1e6 else ",.6g")
    series, year = run.model_headlines[0]
    goal: float = run.parameters["solve.equals"]
    values = run.values(series)
    close = abs(values[year] - goal) <= 1e-4 * max(map(abs, values.values()))
    keys = [group.key_label(key) for key in run.parameters["solve.for"]]
    said = [
        tr(
            "It takes {value} ({keys}) to reach the target of {target} ({figure}).",
            target=run.text(series, goal),
            figure=group.dated(series, year),
            value=bold(value),
            keys=listed(keys),
        )
    ]
    if not close and run.text(series, goal) != run.text(series, values[year]):
        said.append(tr("That value gives {reached}.", reached=run.told(series, year)))
    if found.std_error:
        error = words.Scale(0.01, "%", 3).change(found.std_error).removeprefix("+")
        text = error if is_rate else number(found.std_error, ",.2g")
        said.append(tr("The sampling error of that value is {error}.", error=text))
    return next(answers.under(run, said)) if run.letter else Markup(" ").join(said)
