"""Parsing numbers as each locale writes them, with one decimal mark for a whole column."""

import re

import polars as pl

from tasks.ingest import file_settings

# A number with an exponent has no thousands separator, so it is never ambiguous. Formats that
# hold true numbers add this to theirs: 1.234 then stays 1.234 among text that says 1.234,50.
EXACT = "E+0"
_CURRENCIES = ("€|euros?|eur", r"chf|s?frs?\.?", r"\$|usd", "£|gbp")
_CURRENCY = f"(?i:{'|'.join(_CURRENCIES)})"
_SCIENTIFIC = r"^[+-]?(?:\d+[.,]?\d*|[.,]\d+)[eE][+-]?\d+$"
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_SPACERS = ("'’`\u2018\u02bc\u00b4", " \xa0\u2009\u202f")
# Among true figures of three decimals, far more than one in 20 has another shape.
_MOST_OPEN_PER_PROOF = 20


def exact(cells: pl.Series) -> pl.Series:
    """Mark the numbers of a format whose decimal mark is always the point."""
    return _replaced(cells, r"^(-?\d+\.\d+)$", f"${{1}}{EXACT}")


def as_written(cell: str) -> str:
    """A cell as its file shows it, without the mark that `exact` added."""
    return cell.replace(f"{EXACT}%", "%").removesuffix(EXACT)


def may_be_thousands(cells: pl.Series) -> pl.Series:
    """For each cell, whether its one mark has three digits after it, as in `1.234` or `€ 1,234`."""
    return cells.str.contains(r"^\D*[1-9]\d{0,2}[.,]\d{3}[^\d+]*$").fill_null(False)


def read(cells: pl.Series, *, large: bool) -> tuple[pl.Series, str]:
    """A column's numbers, and the advice for cells that have none.

    `1,234` fits either mark. Among small figures it is a decimal. Among `large` ones it is refused,
    unless other cells of the column or the scenario settle it.
    """
    stated = file_settings.current().decimal
    quick = cells.cast(pl.Float64, strict=False)
    if quick.null_count() == cells.null_count() and not (
        stated == "comma" or (large and not stated and cells.str.contains(_EITHER).any())
    ):
        return _finite(quick), "write a number"
    cells = _replaced(cells, "^[−–]", "-")
    advice = "write a number"
    if large:
        cells, advice = _without_currency(cells)
        # Bookkeeping writes 80- or (80) for -80.
        cells = _replaced(cells, r"^\((\d[^()]*)\)$|^(\d[^-]*\d|\d) ?-$", "-${1}${2}")
    fits = {
        "point": cells.str.contains(_spelled(r"\.", "," if large else None)),
        "comma": cells.str.contains(_spelled(",", r"\." if large else None)),
    }
    mark = stated or _mark(cells, fits["point"], fits["comma"])
    if mark is None:
        readable = (fits["point"] | fits["comma"]) & ~cells.str.contains(_EITHER)
        advice = (
            "this may have three decimals or a thousands separator; "
            f"set {file_settings.key('decimal')} to point or comma"
        )
    else:
        readable = fits[mark]
        if ((fits["point"] | fits["comma"]) & ~readable).any():
            why = f"as {file_settings.key('decimal')} says" if stated else "throughout the column"
            advice = f"write a number, with one decimal mark (the {mark}) {why}"
    scientific = cells.str.contains(_SCIENTIFIC)
    digits = cells.str.replace_many([*"".join(_SPACERS), "." if mark == "comma" else ","], [""])
    digits = cells.zip_with(scientific, digits).str.replace(",", ".", literal=True)
    values = _finite(digits.cast(pl.Float64, strict=False))
    return values.set(~(readable | scientific).fill_null(True), None), advice


def _spelled(decimal: str, group: str | None) -> str:
    groups = [*_SPACERS, group] if group else _SPACERS
    grouped = "|".join(rf"(?:[{spacer}]\d{{3}})+" for spacer in groups)
    return rf"^[+-]?(?:(?:[1-9]\d{{0,2}}(?:{grouped})|\d+)(?:{decimal}\d*)?|{decimal}\d+)$"


def _mark(cells: pl.Series, point: pl.Series, comma: pl.Series) -> str | None:
    """The column's decimal mark, or None if it is ambiguous.

    It is the one that most of the unambiguous cells have, the first of them breaking a tie.
    """
    points, commas = (point & ~comma).arg_true(), (comma & ~point).arg_true()
    votes = {
        mark: (len(rows), -rows[0])
        for mark, rows in (("point", points), ("comma", commas))
        if len(rows)
    }
    open_cells = cells.filter(point & comma & cells.str.contains(_EITHER))
    if not votes:
        return None if len(open_cells) else "point"
    mark = max(votes, key=lambda name: votes[name])
    # One slip, 52.5, must not turn a column of 41.500 and 47.100 into small change: whoever
    # keeps the zeros of three decimals keeps them in every cell.
    sign = "[.]" if mark == "point" else ","
    decimals = open_cells.filter(open_cells.str.contains(sign))
    is_padded = decimals.str.ends_with("0").any()
    if is_padded and cells.str.contains(rf"{sign}\d\d?$").any():
        return None
    return None if len(decimals) > _MOST_OPEN_PER_PROOF * votes[mark][0] else mark


def _without_currency(cells: pl.Series) -> tuple[pl.Series, str]:
    """The cells without their currency, and the advice for those that stay unreadable."""
    # Excel's accounting format writes zero as a dash beside the currency.
    cells = _replaced(cells, rf"^(?:-\s*{_CURRENCY}|{_CURRENCY}\s*-)$", "0")
    # Mostly every cell has the first one's, which is far quicker to remove than a pattern.
    first = cells.first(ignore_nulls=True)
    if (end := re.search(rf"\s*{_CURRENCY}$", str(first))) and cells.str.ends_with(end[0]).all():
        cells = cells.str.strip_suffix(end[0])
    elif (start := re.match(rf"{_CURRENCY}\s*", str(first))) and cells.str.starts_with(
        start[0]
    ).all():
        cells = cells.str.strip_prefix(start[0])
    bare = cells
    if cells.str.contains(_CURRENCY).any():
        bare = _replaced(cells, rf"^-\s*{_CURRENCY}\s*", "-")
        bare = _replaced(_replaced(bare, rf"^{_CURRENCY}\s*", ""), rf"\s*{_CURRENCY}$", "")
        is_figure = bare.str.contains(r"^[+-]?\d[^\p{L}]*$").fill_null(False)
        used = [cells.str.contains(f"(?i){names}") & is_figure for names in _CURRENCIES]
        usual = max(used, key=lambda rows: rows.sum())
        if (foreign := pl.select(pl.any_horizontal(*used) & ~usual).to_series()).any():
            advice = "write a number, in one currency throughout the column"
            return bare.set(foreign.fill_null(False), None), advice
    bare = _replaced(bare, r"(\d[.,])[-–—]{1,2}$", "${1}00")
    if (bare == "-").any():
        return bare, "write a number; for a dash, write 0 if it means none"
    return bare, "write a number"


def _replaced(cells: pl.Series, pattern: str, new: str) -> pl.Series:
    """The cells with a pattern replaced. Looking first is faster, since it mostly finds nothing."""
    return cells.str.replace(pattern, new) if cells.str.contains(pattern).any() else cells


def _finite(values: pl.Series) -> pl.Series:
    return values.set(values.is_finite().not_().fill_null(False), None)
