"""The reader of a curve: EIOPA's workbook, the ECB's Svensson parameters, or a plain table.

Each becomes the same table of yearly compounded rates by maturity, which is what a run stores.
"""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError, suggest
from schemas.inputs.curves import CURVE
from schemas.notes import Kind, note
from schemas.scenarios.curve import HIGHEST_RATE, LONGEST_MATURITY, LOWEST_RATE
from tasks.ingest import file_settings
from tasks.ingest.cells import ROW, Cells
from tasks.ingest.formats import excel
from tasks.ingest.layout.columns import INDEX, Column, Draft, cast
from tasks.ingest.layout.sheets import NoSuchTableError, read_cells
from tasks.ingest.parsing import casts, numbers
from tasks.ingest.sources import Reader

_YEARS = r"(?i)\s*(y|j|a|years?|yrs?|ans?|jaar|jahre?|ann[oi])$"
_MONTH_WORD = "(months?|mois|maand(en)?|monat(en?)?|mes[ei])"
_MONTHS = rf"(?i)\s*(m|{_MONTH_WORD})$"


def _maturity(cells: pl.Series) -> casts.Cast:
    """Cast maturities such as 10, 10Y or 6 months to years. The header may say months too."""
    bare = cells.str.replace(_MONTHS, "").str.replace(_YEARS, "")
    values, _ = numbers.read(bare, large=False)
    in_months = cells.str.contains(_MONTHS).fill_null(False)
    if re.search(rf"\b{_MONTH_WORD}\b", casts.plain(cells.name)):
        in_months |= ~cells.str.contains(_YEARS).fill_null(False)
    return casts.Cast((values / 12).zip_with(in_months, values), "write years as 10, months as 6M")


def _number(cells: pl.Series) -> casts.Cast:
    """Cast plain numbers."""
    return casts.Cast(*numbers.read(cells, large=False))


_MATURITY = Column(
    "maturity",
    _maturity,
    "(maturity|maturite|term|tenor|duration|duree|echeance|looptijd|laufzeit|scadenza)"
    f"( (in |en )?(years|annees|ans|jaren|jaar|jahren?|anni|{_MONTH_WORD}))?",
)
_RATE = Column(
    "rate",
    casts.fraction,
    "(spot|zero|zero coupon|discount) rate|spot|yield|taux( (zero coupon|spot|d actualisation))?"
    "|rente(voet)?|disconto ?voet|zins(satz)?|kassazins(satz)?|tasso",
)
_DATE = Column("date", casts.full_date, "time period|datum|data", required=False)
_DAY = replace(_DATE, required=True)
# The ECB's portal gives each day twice, under DATE and TIME PERIOD.
_FIRST_DAY = Column("date", casts.full_date)
_NAMES = ("beta0", "beta1", "beta2", "beta3", "tau1", "tau2")
# The ECB's portal ends each header with the series' key, whose last part is the parameter.
_PARAMETERS = [Column(name, _number, f"(.* )?{name}") for name in _NAMES]
_PARAMETER = Column("parameter", casts.text, "data type fm")
_OBSERVED = Column("obs_value", _number)
# The line under each country in EIOPA's sheets, such as EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30.
_EIOPA_CODE = re.compile(r"([A-Z]{2,3})_(\d\d?)_(\d\d?)_(\d{4})_\w+_LLP_.*")
_EIOPA_SHEET, _EIOPA_COLUMN = "RFR_spot_no_VA", "Euro"
_EIOPA_CURRENCIES = {"EUR": "EUR", "BE": "EUR", "FR": "EUR", "CH": "CHF", "LI": "CHF"}


def _read_curve(data: bytes, file: str) -> Draft:
    """A draft of the curve, from whichever of the layouts the file has."""
    if excel.is_workbook(data) and (draft := _from_eiopa(data, file)):
        return draft
    try:
        return _from_table(read_cells(data, file, [_MATURITY, _RATE, _DATE]))
    except NoSuchTableError as error:
        wide = ([day, *_PARAMETERS] for day in (_FIRST_DAY, _DAY))
        for columns in (*wide, [_DAY, _PARAMETER, _OBSERVED]):
            try:
                return _from_svensson(read_cells(data, file, columns), columns)
            except NoSuchTableError:
                continue
        raise InputError(
            f"{error}. A curve is a table of maturity and rate, EIOPA's workbook, or the ECB's "
            "parameters BETA0 to TAU2 by date"
        ) from None


def _described(draft: Draft, dated: date | None, currency: str | None) -> Draft:
    """The draft with the curve's date and currency in every row."""
    known = {"date": pl.lit(dated, pl.Date), "currency": pl.lit(currency, pl.String)}
    return draft.with_frame(draft.frame.with_columns(**known))


def _from_table(cells: Cells) -> Draft:
    """A table of maturities and rates, which may have one date."""
    draft = cast(cells, [_MATURITY, _RATE, _DATE])
    dates: set[date] = set(draft.frame["date"].drop_nulls() if "date" in draft.headers else ())
    if len(dates) > 1:
        raise InputError(
            f"{cells.file}: curves of {len(dates)} dates; choose one as "
            f"{file_settings.key('select')}"
        )
    return _described(draft, next(iter(dates), None), None)


def _from_eiopa(data: bytes, file: str) -> Draft | None:
    """One country's column of EIOPA's workbook, or None if the workbook is another.

    By default it is the euro's curve without the volatility adjustment.
    """
    book = excel.read_grids(data, file)
    grids, notes = {excel.where(file, name): grid for name, grid in book.grids.items()}, book.notes
    coded = {
        name: at
        for name, grid in grids.items()
        for at, row in enumerate(grid.head(10).iter_rows())
        if at and any(_EIOPA_CODE.fullmatch(cell or "") for cell in row)
    }
    if not coded:
        return None
    usual = [name for name in coded if _EIOPA_SHEET in name.removeprefix(file)]
    if not usual and len(coded) > 1:
        raise InputError(
            f"{file}: no sheet {_EIOPA_SHEET}; name one as {file_settings.key('sheet')}"
        )
    where = (usual or list(coded))[0]
    grid, at = grids[where], coded[where]
    codes = [_EIOPA_CODE.fullmatch(cell or "") for cell in grid.row(at)]
    countries = {name: i for i, name in enumerate(grid.row(at - 1)) if name and codes[i]}
    wanted = (file_settings.current().columns or {}).get("rate", _EIOPA_COLUMN)
    country = next((name for name in countries if casts.plain(name) == casts.plain(wanted)), None)
    if country is None or not (code := codes[countries[country]]):
        raise InputError(
            f"{where}: no curve for {wanted!r}; {suggest(wanted, list(countries))}, as "
            f"{file_settings.key('columns')}.rate"
        )
    # The maturities are left of the first country, under the names of the parameters.
    maturity, rate = pl.nth(min(countries.values()) - 1), pl.nth(countries[country])
    frame = grid.select(maturity.alias("maturity"), rate.alias(country)).with_row_index(ROW, 1)
    cells = Cells(where, frame.filter(pl.col("maturity").str.contains(r"^\d+$")), notes)
    if cells.frame.is_empty():
        raise InputError(f"{where}: no maturities; get the workbook from EIOPA again")
    try:
        dated = date(int(code[4]), int(code[3]), int(code[2]))
    except ValueError:
        raise InputError(f"{where}: no date in {code[0]!r}; get the workbook again") from None
    read = note(
        Kind.ASSUMPTION,
        "eiopa_curve",
        None,
        "EIOPA's curve {name} of {dated} is read from sheet {sheet}, as compounded yearly.",
        name=country,
        dated=dated,
        sheet=where.removeprefix(f"{file}, sheet "),
    )
    columns = [_MATURITY, replace(_RATE, aliases=re.escape(casts.plain(country)))]
    return _described(cast(cells.noting(read), columns), dated, _EIOPA_CURRENCIES.get(code[1]))


def _from_svensson(cells: Cells, columns: list[Column]) -> Draft:
    """The curve of the file's last day, at every month of maturity."""
    draft = cast(cells, columns)
    for indices, column, advice in draft.faults:
        if indices:
            place = draft.cells.locate(indices[0], draft.headers.get(column or ""))
            raise InputError(f"{cells.file}, {place}: {advice}")
    rows = draft.frame.drop_nulls("date")
    if _PARAMETER not in columns:
        rows = rows.unpivot(
            _NAMES, index=[INDEX, "date"], variable_name="parameter", value_name="obs_value"
        )
    rows = rows.with_columns(pl.col("parameter").str.to_lowercase()).drop_nulls()
    rows = rows.filter(pl.col("parameter").is_in(_NAMES))
    rows = rows.filter(pl.col("date") == pl.col("date").max())
    if sorted(rows["parameter"]) != list(_NAMES):
        raise InputError(
            f"{cells.file}: its last day needs each of {', '.join(_NAMES).upper()} once; complete "
            f"it, or choose one day and one curve as {file_settings.key('select')}"
        )
    dated, maturities = rows["date"][0], np.arange(1, 12 * LONGEST_MATURITY + 1) / 12
    parameters = dict(zip(rows["parameter"], rows["obs_value"], strict=True))
    with np.errstate(all="ignore"):
        rates = np.expm1(svensson(maturities, **parameters) / 100)
    in_percent = max(abs(parameters[name]) for name in _NAMES[:4]) > HIGHEST_RATE
    possible = min(parameters["tau1"], parameters["tau2"]) > 0
    if not (in_percent and possible and LOWEST_RATE <= rates.min() <= rates.max() <= HIGHEST_RATE):
        raise InputError(
            f"{cells.file}: the parameters of {dated} give no usual curve; write the betas in "
            "percent and the taus in years, as the ECB does"
        )
    read = note(
        Kind.ASSUMPTION,
        "svensson_curve",
        None,
        "the curve is Svensson's formula with the ECB's parameters of {dated}. It is also used "
        "beyond the longest bond to which they were fitted.",
        dated=dated,
    )
    frame = pl.DataFrame({"maturity": maturities, "rate": rates})
    frame = frame.with_columns(pl.lit(rows[INDEX][0], pl.UInt32).alias(INDEX))
    return _described(replace(draft, cells=draft.cells.noting(read), frame=frame), dated, "EUR")


def svensson(
    maturities: np.ndarray,
    *,
    beta0: float,
    beta1: float,
    beta2: float,
    beta3: float,
    tau1: float,
    tau2: float,
) -> np.ndarray:
    """Svensson's continuously compounded spot rates, in the unit of the betas."""
    first, second = maturities / tau1, maturities / tau2
    slope = -np.expm1(-first) / first
    hump = slope - np.exp(-first)
    second_hump = -np.expm1(-second) / second - np.exp(-second)
    return np.asarray(beta0 + beta1 * slope + beta2 * hump + beta3 * second_hump)


CURVES = Reader(_read_curve, CURVE, [_MATURITY, _RATE, _DATE])
