"""The reader of life tables: death probabilities, survivors or central rates, in any layout."""

from dataclasses import replace

import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.life_tables import LIFE_TABLE, MAKEHAM
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import HEADER, VALUE, Cells
from tasks.ingest.formats import xtbml
from tasks.ingest.layout.columns import AGE, SEX, YEAR, AnyOf, Column, Draft, cast, find
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader, built_in, plain_reader

_BIRTH_YEAR = Column(
    "birth_year", casts.year, "generation|cohort|jahrgang|annee de naissance|geboortejaar", False
)
_AGE = replace(AGE, aliases=f"{AGE.aliases}|x")
_KEYS = (_AGE, replace(SEX, required=False), replace(YEAR, required=False), _BIRTH_YEAR)
# In the order of preference, since a full life table prints several.
_MEASURES = (
    Column("qx", casts.fraction, "q|q x|death probability"),
    Column("lx", casts.count, "l x|survivors"),
    Column("mx", casts.fraction, "m x"),
    Column(VALUE, casts.fraction_or_count),
)
_ANY_MEASURE = AnyOf("qx", casts.text, choices=_MEASURES)
_OLDEST = 130
_EACH = ("sex", "year")
_c = pl.col


def _read(data: bytes, file: str) -> Draft:
    """Read a life table's file into death probabilities by sex, year and age."""
    xml = xtbml.is_xtbml(data)
    cells = xtbml.read_table(data, file) if xml else read_cells(data, file, (*_KEYS, _ANY_MEASURE))
    chosen = file_settings.current().columns or {}
    # Only as far as the first that is there: a full table prints both lx and Lx beside qx.
    preferred = sorted(_MEASURES, key=lambda column: column.name not in chosen)
    measure = next(column for column in preferred if find(cells, column))
    draft = cast(cells, (*_KEYS, replace(measure, kind=casts.fraction) if xml else measure))
    headed = not xml and HEADER not in cells.frame.columns
    draft = draft.with_frame(draft.frame.filter(_c("age").ne_missing(casts.TOTAL_AGE)))
    frame = _keyed(draft.frame.rename({measure.name: "qx"}), headed=headed)
    _require_single_ages(frame, cells)
    faults = [f._replace(column="qx") if f.column == measure.name else f for f in draft.faults]
    headers = {**draft.headers, "qx": draft.headers[measure.name]}
    draft = replace(draft, frame=frame, faults=faults, headers=headers)
    if measure.name == "mx":
        return draft.with_frame(frame.with_columns(qx=1 - (-_c("qx")).exp()))
    if measure.name == VALUE and _are_survivors(frame):
        return _from_survivors(draft if xml else _as_survivors(draft))
    return _from_survivors(draft) if measure.name == "lx" else draft


def _keyed(frame: pl.DataFrame, *, headed: bool) -> pl.DataFrame:
    """The rows sorted by sex, year and age, with what their years mean if a header says so.

    `headed` is true for a file with a row for each figure, and false for a grid.
    """
    meaning = None
    if "birth_year" in frame.columns:
        frame, meaning = frame.with_columns(year="birth_year"), "birth_years"
    elif "year" in frame.columns and headed:
        meaning = "calendar_years"
    absent = {"sex": pl.lit(None, pl.String), "year": pl.lit(None, pl.Int64)}
    frame = frame.with_columns(
        years_are=pl.lit(meaning, pl.String),
        **{name: null for name, null in absent.items() if name not in frame.columns},
    )
    # Published tables print both sexes together beside each.
    if (by_sex := frame.filter(_c("sex").ne_missing(casts.TOTAL))).height:
        frame = by_sex
    else:
        frame = frame.with_columns(sex=absent["sex"])
    if not headed:
        # In a grid, a column starts and ends where its generation does.
        ages = _c("age").filter(_c("qx").is_not_null())
        within = _c("age").is_between(ages.min().over(_EACH), ages.max().over(_EACH))
        frame = frame.filter(within | _c("age").is_null())
    return frame.sort(*_EACH, "age")


def _require_single_ages(frame: pl.DataFrame, cells: Cells) -> None:
    """Refuse an abridged table, whose ages go in steps of 5 or 10 years."""
    steps = frame["age"].drop_nulls().unique().sort().diff().drop_nulls()
    if len(steps) > 3 and steps.median() in (5, 10):
        ages = spans(frame["age"].drop_nulls().unique().sort().head(5))
        raise InputError(
            f"{cells.file}: an abridged table, with ages {ages} and so on; give every single age"
        )


def _are_survivors(frame: pl.DataFrame) -> bool:
    """Whether unlabelled figures are survivors, since they start at 1 or more."""
    return bool(frame.select(_c("qx").first().over(_EACH).ge(1).all()).item())


def _as_survivors(draft: Draft) -> Draft:
    """The draft with a note that its unlabelled figures are taken for survivors.

    Life expectancies fall with age too. Figures that start above 1 and up to 130, but not at 100,
    may be those, and are refused.
    """
    firsts = draft.frame.group_by(_EACH).agg(_c("qx").first())["qx"]
    if (firsts.is_between(1, _OLDEST, closed="right") & (firsts != 100)).any():
        raise InputError(
            f"{draft.cells.file}: no header says what its figures are, and they may be life "
            "expectancies; give death probabilities, or survivors under the header lx"
        )
    as_survivors = note(
        Kind.DATA,
        "taken_for_survivors",
        None,
        "no header says what its figures are; they are taken for survivors.",
    )
    return replace(draft, cells=draft.cells.noting(as_survivors))


def _from_survivors(draft: Draft) -> Draft:
    """The draft with its survivors turned into death probabilities, while anybody is alive.

    q(x) = 1 - l(x + 1) / l(x).
    """
    following = _c("qx").shift(-1).over(_EACH)
    frame = draft.frame.with_columns(following=following)
    for faulty, advice in (
        (_c("qx").is_null() | (_c("qx") < 0), "write the number of survivors"),
        (_c("qx").diff().over(_EACH) > 0, "more survivors than at the age before; check both"),
        (_c("age").diff().over(_EACH) > 1, "the age before this one is missing; add it"),
    ):
        draft = draft.with_fault(frame.filter(faulty), "qx", advice)
    starts = frame.group_by(_EACH).agg(_c("age").min()).filter(_c("age") > 0)
    # Columns that all start in one calendar year can only be generations.
    if (
        len(starts) > 2
        and (starts["year"] + starts["age"]).n_unique() == 1 < starts["age"].n_unique()
    ):
        frame = frame.with_columns(years_are=pl.lit("birth_years"))
    living = frame.filter((_c("qx") > 0) & _c("following").is_not_null())
    return draft.with_frame(living.with_columns(qx=(1 - _c("following") / _c("qx")).clip(0, 1)))


READER = Reader(
    _read,
    LIFE_TABLE,
    (*_KEYS, *(replace(c, required=c.name == "qx") for c in _MEASURES[:3])),
)
BUILT_IN_TABLE = built_in(__file__, "life-table.csv", plain_reader(MAKEHAM))
