"""Choosing, among a life table's headers, the columns to read and the ages that go with each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from schemas.errors import InputError
from schemas.inputs.common import SEXES
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells, header_list
from tasks.ingest.layout.header_rows import LEVELS
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import plain
from tasks.models.shared.life_tables.inputs import columns, words
from tasks.models.shared.life_tables.inputs.words import Meaning


class Figures(NamedTuple):
    """A column of figures, with what its header says.

    Attributes:
        ages: The header of the column that has its ages.
        closing: The header of the central rates or life expectancies printed with it, if any.
    """

    header: str
    says: Meaning
    ages: str
    closing: str | None


def heads_ages(header: str) -> bool:
    """Whether a header is that of a column of ages."""
    if "age" in (file_settings.current().columns or {}):
        return columns.AGE.is_headed(header)
    return columns.AGE.is_headed(header) or words.heads_ages(header)


def chosen(cells: Cells) -> list[Figures]:
    """The columns to read: those of the best measure, one for each sex and year."""
    ages = list(filter(heads_ages, cells.headers))
    said = _meanings(cells)
    if not ages or not (best := _best(cells, said)):
        return []
    if any(map(columns.SEX.is_headed, cells.headers)):
        best = {h: says for h, says in best.items() if not says.sex} or best
    else:
        best = _by_sex(best)
    best = _one_of_each(cells, best)
    if len({says.per for says in best.values()}) > 1:
        raise InputError(f"{cells.file}: {header_list(best)} differ in unit; give all in one")
    return [
        Figures(header, says, _ages_of(header, says, ages, cells), _closing(said[header], said))
        for header, says in best.items()
    ]


def doubts(cells: Cells, taken: Sequence[Figures]) -> Iterator[Note]:
    """Yield a note on the columns that could have been read too, and on headers half understood."""
    settings, measure = file_settings.current().columns or {}, taken[0].says.measure
    read = list(dict.fromkeys(h for each in taken for h in (each.ages, each.header)))
    said, has_sexes = _meanings(cells), any(each.says.sex for each in taken)

    def is_rival(header: str) -> bool:
        if header in read or any(cells.frame[header].equals(cells.frame[h]) for h in read):
            return False
        if header not in said:
            return heads_ages(header) and cells.frame[header].count() > 0
        says = said[header]
        if measure in settings or (has_sexes and says.sex in (casts.TOTAL, None)):
            return False
        is_alike = says.measure == measure and not _is_years_lived(header, says)
        return is_alike or (not has_sexes and says.sex in SEXES and not says.rest)

    if rivals := list(filter(is_rival, cells.headers)):
        yield note(
            Kind.DATA,
            "life_table_columns_passed_over",
            None,
            "it is read from {read}, and not from {rivals}. Name the sex in each header, as in "
            "'qx men' and 'qx women', or choose a column under {key}.",
            read=header_list(read),
            rivals=header_list(header.strip() for header in rivals),
            key=file_settings.key("columns"),
        )
    if unsure := [each.header for each in taken if each.says.rest]:
        yield note(
            Kind.DATA,
            "life_table_header_unsure",
            None,
            "the figures under {headers} are taken for {measure}, though more is said of them.",
            headers=header_list(unsure),
            measure=str(measure),
        )


def _meanings(cells: Cells) -> dict[str, Meaning]:
    """What each header says, but for those of the row labels."""
    return {
        header: _meaning(header)
        for header in cells.headers
        if not (heads_ages(header) or any(key.is_headed(header) for key in columns.KEYS))
    }


def _meaning(header: str) -> Meaning:
    """What a header says. Where the scenario names it, or one of its levels, that decides."""
    settings, levels = file_settings.current().columns or {}, header.split(LEVELS)
    for name in (column.name for column in columns.MEASURES if column.name in settings):
        others = [level for level in levels if plain(level) != plain(settings[name])]
        if plain(header) == plain(settings[name]):
            others = []
        if others != levels:
            says = words.meaning(" ".join(others))
            return says._replace(measure=name, per=words.meaning(header).per, rest="")
    says = words.meaning(header)
    if says.measure in settings:
        return says._replace(measure=None, rest=header)
    return says


def _best(cells: Cells, said: dict[str, Meaning]) -> dict[str, Meaning]:
    """The columns of the preferred measure. Headers that are wholly understood come first."""
    settings = file_settings.current().columns or {}
    names = [column.name for column in columns.MEASURES]
    names = [name for name in names if name in settings] or names
    clear = {header: says for header, says in said.items() if not says.rest}
    unnamed = {h: s for h, s in clear.items() if not s.measure and (s.sex or s.year)}
    if all(says.sex == casts.TOTAL and not says.year for says in unnamed.values()):
        unnamed = {}
    choices = [
        *({h: s for h, s in clear.items() if s.measure == name} for name in names),
        *([] if settings.keys() & set(names) else [unnamed]),
    ]
    if not any(map(columns.UNNAMED.is_headed, cells.headers)):
        choices += [{h: s for h, s in said.items() if s.measure == name} for name in names]
    best = next(filter(None, choices), {})
    if best == unnamed:
        return best
    best = {header: says for header, says in best.items() if not says.year} or best
    if len({says.year for says in best.values()}) == 1:
        return {header: says._replace(year=None) for header, says in best.items()}
    return best


def _by_sex(best: dict[str, Meaning]) -> dict[str, Meaning]:
    """The columns of men and women if there are both, or else those that serve for everybody.

    Beside the women's alone, a column that names no sex is the men's, as qx is beside qy.
    """
    sexes = {says.sex for says in best.values()}
    if sexes - {casts.TOTAL} == {None, "women"}:
        best = {header: says._replace(sex=says.sex or "men") for header, says in best.items()}
    elif None in sexes and not sexes >= set(SEXES):
        return {header: says for header, says in best.items() if not says.sex}
    by_sex = {header: says for header, says in best.items() if says.sex in SEXES}
    return by_sex or {header: says._replace(sex=None) for header, says in best.items()}


def _one_of_each(cells: Cells, best: dict[str, Meaning]) -> dict[str, Meaning]:
    """The columns without Lx where there is lx. Two others for one sex and year are refused."""
    best = {h: says for h, says in best.items() if not _is_years_lived(h, says)} or best
    first: dict[tuple[str | None, str | None], str] = {}
    for header, says in best.items():
        if (other := first.setdefault((says.sex, says.year), header)) == header:
            continue
        name = says.measure or "qx"
        advice = f"name one as {file_settings.key('columns')}.{name}"
        if other.strip() == header.strip():
            advice = "write the sex over each, or remove all but one"
        raise InputError(
            f"{cells.file}: columns {other.strip()!r} and {header.strip()!r} could each be "
            f"{name!r}; {advice}"
        )
    return best


def _is_years_lived(header: str, says: Meaning) -> bool:
    """Whether a header has the capital L of the years lived at an age."""
    return says.measure == "lx" and any(
        symbol in header.replace(" ", "") for symbol in ("Lx", "Ly", "L(x", "L(y", "L_x")
    )


def _ages_of(header: str, says: Meaning, ages: Sequence[str], cells: Cells) -> str:
    """The header of a column's ages: those of its sex, or else the nearest on its left."""
    own = [each for each in ages if says.sex and words.sex_of_ages(each) == says.sex]
    ages = own or [each for each in ages if not words.sex_of_ages(each)] or ages
    place = cells.headers.index
    left = [each for each in ages if place(each) < place(header)] or ages[:1]
    # Of ages that stand side by side, the one with the plainest header is taken.
    beside = [h for n, h in enumerate(reversed(left)) if place(h) == place(left[-1]) - n]
    return max(beside, key=columns.AGE.likeness)


def _closing(says: Meaning, said: dict[str, Meaning]) -> str | None:
    """The header of the life expectancies, or else central rates, of the same sex and year."""
    wanted = (says._replace(measure=name, per=None, rest="") for name in ("ex", "mx"))
    found = (h for each in wanted for h in said if said[h] == each and each.measure != says.measure)
    return next(found, None)
