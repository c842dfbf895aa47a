"""A run's sensitivities in a report's words, and their table."""

from collections.abc import Iterator, Mapping, Sequence

from schemas.figures import is_within_noise
from schemas.language import listed, number, tr
from schemas.metrics import Series, Unit
from schemas.scenarios.shifts import Shift
from tasks.models.shared.exhibits import Row, Table
from tasks.report.groups import Group
from tasks.report.runs import Outcome, Run, Sensitivity
from tasks.report.text import words

Key = tuple[Series, int]
_MOST_COLUMNS, _MOST_SIMULATED_COLUMNS = 4, 3
# A leading figure is moved by this share of the shifts that move any one figure.
_MOST = 0.75


def leading(group: Group, run: Run) -> list[Key]:
    """The run's headlines that a shift moves. If none moves, it is the first alone.

    Those that few shifts move come later, and so do whole years, which move in jumps.
    """
    moves = {
        key: sum(bool(each.outcomes[key].difference) for each in run.sensitivities)
        for key in run.sensitivities[0].outcomes
    }

    def rank(key: Key) -> tuple[bool, bool]:
        return group.unit(key[0]) in (Unit.YEAR, Unit.YEARS), moves[key] < _MOST * max(
            moves.values()
        )

    return sorted(filter(moves.get, moves), key=rank) or list(moves)[:1]


def by_size(run: Run, key: Key) -> list[tuple[Sensitivity, Outcome]]:
    """Each of a run's shifts with its outcome for one figure, from the largest change down."""
    pairs = [(each, each.outcomes[key]) for each in run.sensitivities if key in each.outcomes]
    return sorted(pairs, key=lambda pair: -abs(pair[1].difference or 0))


def size_of(sensitivity: Sensitivity) -> str:
    """A shift's size for a reader, such as '-0.5 pt' or '+10%'; empty for a stress."""
    if sensitivity.kind == "stress":
        return ""
    assert sensitivity.shift is not None
    in_points = sensitivity.kind == "added" and Shift.read(sensitivity.written).in_percent
    if not in_points and sensitivity.kind == "added":
        return number(sensitivity.shift, "+,.12g")
    size = number(sensitivity.shift * 100, "+.6g")
    return tr("{difference} pt", difference=size) if in_points else tr("{number}%", number=size)


def subject_of(group: Group, sensitivity: Sensitivity) -> str:
    """What a sensitivity shifts, as a title: its key's label, or the name of its stress."""
    is_stress = sensitivity.kind == "stress"
    return words.capital(sensitivity.key if is_stress else group.key_label(sensitivity.key))


def name_of(group: Group, sensitivity: Sensitivity) -> str:
    """A sensitivity's subject with the size of its shift."""
    return f"{subject_of(group, sensitivity)} {size_of(sensitivity)}".strip()


def parts_of(group: Group, run: Run, sensitivity: Sensitivity) -> str:
    """The keys that a stress moves, each with its shift as it was written; empty for a lone key."""
    prefix = f"sensitivities.{sensitivity.key}."
    stated = {k.removeprefix(prefix): v for k, v in run.parameters.items() if k.startswith(prefix)}
    if sensitivity.kind != "stress" or not stated:
        return ""
    return listed([f"{_part_label(group, key)} {shift}" for key, shift in stated.items()])


def _part_label(group: Group, key: str) -> str:
    """A key's label with the year of its entry, which in a stress may hold for that year alone."""
    schedule, _, year = key.rpartition(".")
    return f"{group.key_label(schedule)} ({year})" if year.isdigit() else group.key_label(key)


def titled(group: Group, run: Run, title: str) -> str:
    """A title with the run's letter and name, if the group has several."""
    if not group.runs[1:]:
        return title
    return tr("{title}: {run}", title=title, run=f"{group.letter(run)} {group.label(run)}")


def noise_note() -> str:
    """The sentence that explains the mark on a difference within two errors."""
    return tr("* Less than two standard errors, so the difference may be chance.")


def table(group: Group, run: Run) -> Table:
    """The table of a run's leading figures as they are stated, and under each shift."""
    most = _MOST_COLUMNS if run.seed is None else _MOST_SIMULATED_COLUMNS
    keys = sorted(leading(group, run)[:most], key=run.headlines.index)
    own = {key: run.results[key[0]][key[1]].value for key in keys}
    scales = {
        key: words.scale([value], group.unit(key[0]), group.prices(key[0]), exact=True)
        for key, value in own.items()
    }
    rows = [Row(tr("Without a shift"), [scales[key].number(own[key]) for key in keys], "total")]
    rows += [
        Row(name_of(group, each), list(_cells(each, scales)), remark=parts_of(group, run, each))
        for each in run.sensitivities
    ]
    outcomes = [each.outcomes[key] for each in run.sensitivities for key in keys]
    columns = [f"{group.dated(*key)}\n{scale.label}" for key, scale in scales.items()]
    return Table(titled(group, run, tr("Sensitivities")), columns, rows, note=_note(outcomes))


def _cells(sensitivity: Sensitivity, scales: Mapping[Key, words.Scale]) -> Iterator[str]:
    """Each figure under a shift, with its change and any error in brackets."""
    for key, scale in scales.items():
        value, difference, error = sensitivity.outcomes[key]
        if value is None or difference is None:
            yield "–"
            continue
        change = scale.change(difference) + "*" * is_within_noise(difference, error)
        if error:
            change += "; " + tr("s.e. {error}", error=scale.error(error))
        yield f"{scale.number(value)} ({change})"


def _note(outcomes: Sequence[Outcome]) -> str:
    """The sentences under the table, on its brackets, errors and marks."""
    said = [tr("Each row changes only what it names. The change is in brackets.")]
    if any(each.std_error for each in outcomes):
        said.append(tr("s.e. is the standard error of that change, on the same draws."))
    if any(is_within_noise(each.difference or 0, each.std_error) for each in outcomes):
        said.append(noise_note())
    return " ".join(said)
