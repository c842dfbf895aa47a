"""What a life table's figures are, and the death probabilities that follow from them."""

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.layout.columns import INDEX, Draft
from tasks.ingest.parsing.vocabulary import plain
from tasks.models.shared.life_tables.inputs import layouts, words
from tasks.models.shared.life_tables.inputs.columns import EACH, OPEN_AGE

_OLDEST = 130
_c = pl.col


def named(draft: Draft, *, is_sure: bool) -> tuple[Draft, str]:
    """The draft, and the measure of figures that no header names: by the title, or their size.

    With `is_sure`, the format holds nothing but death probabilities or survivors.
    """
    title = layouts.title(draft.cells)
    said, frame = words.measures_in(title), draft.frame
    starts_high = frame.select(_c("qx").first().over(EACH).ge(1).all()).item()
    rises = frame.select((_c("qx").diff() > 0).mean() > 0.5).item()
    if said in (["qx"], ["mx"]) and (not starts_high or rises):
        return _rates(draft, title) if said == ["mx"] else (draft, "qx")
    if not starts_high:
        return draft, "qx"
    return (draft if is_sure or said == ["lx"] else _as_survivors(draft)), "lx"


def _rates(draft: Draft, title: str) -> tuple[Draft, str]:
    """Whether the "death rates" of a title are central rates: the words serve for qx too."""
    rates = draft.frame["qx"] / (words.per_in(title) or 1)
    labels = draft.cells.frame[draft.headers["age"]].gather(draft.frame[INDEX])
    of_open_ages = rates.filter(labels.str.contains(OPEN_AGE))
    if words.CENTRAL.search(plain(title)) or (rates > 1).any() or (of_open_ages != 1).any():
        central = note(
            Kind.ASSUMPTION,
            "taken_for_central_rates",
            None,
            "by its title its figures are central death rates, so qx is 1 - exp(-mx).",
        )
        return draft.noting(central), "mx"
    if (rates == 1).any():
        return draft, "qx"
    probabilities = note(
        Kind.DATA,
        "taken_for_probabilities",
        None,
        "its title speaks of death rates, which are taken for probabilities. Write qx in the "
        "headers to confirm it, or mx if they are central rates.",
    )
    return draft.noting(probabilities), "qx"


def in_units(draft: Draft, per: int | None, *, measure: str) -> Draft:
    """The draft with its rates for `per` lives as fractions, unless the scenario scales them."""
    is_scaled = bool(file_settings.current().scale)
    if not per or is_scaled or measure == "lx" or not (draft.frame["qx"] > 1).any():
        return draft
    divided = note(
        Kind.ASSUMPTION, "rates_per_lives", None, "its rates are read as per {per:,}.", per=per
    )
    return draft.with_frame(draft.frame.with_columns((_c("qx") / per).round(15))).noting(divided)


def probabilities(draft: Draft, measure: str) -> Draft:
    """The draft with its figures as death probabilities."""
    if measure == "mx":
        return draft.with_frame(draft.frame.with_columns(qx=1 - (-_c("qx")).exp()))
    return _from_survivors(draft) if measure == "lx" else draft


def _as_survivors(draft: Draft) -> Draft:
    """The draft with a note that its unlabelled figures are taken for survivors.

    Life expectancies fall with age too. Figures that start above 1 and up to 130, but not at 100,
    may be those, and are refused.
    """
    firsts = draft.frame.group_by(EACH).agg(_c("qx").first())["qx"]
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
    return draft.noting(as_survivors)


def _from_survivors(draft: Draft) -> Draft:
    """The draft with its survivors turned into death probabilities, while anybody is alive.

    q(x) = 1 - l(x + 1) / l(x).
    """
    following = _c("qx").shift(-1).over(EACH)
    frame = draft.frame.with_columns(following=following)
    for faulty, advice in (
        (_c("qx").is_null() | (_c("qx") < 0), "write the number of survivors"),
        (_c("qx").diff().over(EACH) > 0, "more survivors than at the age before; check both"),
        (_c("age").diff().over(EACH) > 1, "the age before this one is missing; add it"),
    ):
        draft = draft.with_fault(frame.filter(faulty), "qx", advice)
    starts = frame.group_by(EACH).agg(_c("age").min()).filter(_c("age") > 0)
    # Columns that all start in one calendar year can only be generations.
    if (
        len(starts) > 2
        and (starts["year"] + starts["age"]).n_unique() == 1 < starts["age"].n_unique()
    ):
        frame = frame.with_columns(years_are=pl.lit("birth_years"))
    living = frame.filter((_c("qx") > 0) & _c("following").is_not_null())
    return draft.with_frame(living.with_columns(qx=(1 - _c("following") / _c("qx")).clip(0, 1)))
