"""The table layouts of SDMX, Eurostat, the ECB, FRED and STAT-TAB, unfolded to a row per figure."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import InputError
from tasks.ingest.cells import ROW, VALUE, Cells, stacked
from tasks.ingest.parsing import numbers
from tasks.ingest.parsing.vocabulary import plain

SERIES = "series"
_TIME = "TIME_PERIOD"
_SDMX_TITLES = ("structure name", "title", "dataflow", "structure id")
_SDMX_REST = re.compile(r"structure.*|dataflow|action|last update|decimals|(obs|conf) (?!value).*")
# stats.swiss numbers the sexes and the nationalities.
_SWISS_CODES = {"sex": {"1": "Mann", "2": "Frau"}, "natcat": {"1": "Schweiz", "2": "Ausland"}}
_ECB_SERIES = re.compile(r"(.*) \(([A-Z0-9_]+(?:\.[A-Z0-9_]+){3,})\)", re.IGNORECASE)
_FRED_SERIES = re.compile(r"[A-Z][A-Z0-9]*\d[A-Z0-9_]*|(?i:irltlt\w+)")
# STAT-TAB joins the labels of all dimensions across the top with spaces.
_STAT_TAB = {
    "scenario": r"(Referenzszenario|('[^']+' )?(Szenario|Variante)|Scénario( de référence)?"
    r"|Reference scenario|('[^']+' )?Scenario) [A-Z]+-\d\d-\d{4}( '[^']+')?",
    "nationality": r"(Staatsangehörigkeit|Nationalité|Citizenship)( \(\w+\))? - [Tt]otal|Schweiz"
    r"|Suisse|Switzerland|Ausland( (Nicht-)?EWR)?|[EÉ]tranger( (non-|hors )?EEE)?",
    "sex": r"(Geschlecht|Sexe|Sex) - [Tt]otal|Mann|Frau|Homme|Femme|Man|Woman|Male|Female",
    "age": r"(Alter|Âge|Age) - [Tt]otal|\d+ (Jahre?|ans?|years?)( (und|et|ou|or) \w+)?",
    "year": r"(18|19|20|21)\d\d",
}

Unfold = Callable[[Cells], Cells]


def is_sdmx(headers: Sequence[str]) -> bool:
    """Whether these are the headers of an SDMX-CSV file."""
    return {"time period", "obs value"} <= {_code(header) for header in headers}


def layout_of(headers: Sequence[str]) -> Unfold | None:
    """The function that unfolds the publisher's layout with these headers, or None."""
    named = [header for header in headers if header]
    if is_sdmx(named):
        return _sdmx
    if any(map(_is_eurostat_key, named)):
        return _eurostat
    if any(map(_is_date, named)) and any(map(_ECB_SERIES.fullmatch, named)):
        return _ecb_portal
    if any(map(_is_date, named)) and any(map(_FRED_SERIES.fullmatch, named)):
        return _fred
    return _stat_tab if sum(map(_is_joined, named)) > 1 else None


def _code(header: str) -> str:
    return plain(header.partition(":")[0])


def _is_date(header: str) -> bool:
    return plain(header) in ("date", "observation date")


def _is_eurostat_key(header: str) -> bool:
    return bool(re.search(r".\\time([ _]period)?$", header, re.IGNORECASE))


def _sdmx(cells: Cells) -> Cells:
    """An SDMX-CSV table with one column for each dimension, whether it has codes, names or both."""
    headers = [
        header for header in cells.headers if not re.match("structure|action", plain(header))
    ]
    codes = [_code(header) for header in headers]
    paired = "structure name" in map(plain, cells.headers) and len(headers) % 2 == 0
    paired &= codes.index("time period") % 2 == codes.index("obs value") % 2 == 0
    names = dict(zip(headers[::2], headers[1::2], strict=True)) if paired else {}
    by_code = {_code(header): cells.frame[header].drop_nulls() for header in cells.headers}
    titles = [by_code[code][0] for code in _SDMX_TITLES if len(by_code.get(code, ()))]
    if "unit mult" in by_code and not by_code["unit mult"].str.contains(r"^(0\b|Unit)").all():
        raise InputError(f"{cells.file}: UNIT_MULT scales its figures; export them in units")
    columns = {ROW: cells.frame[ROW]}
    for header in (h for h in names or headers if not _SDMX_REST.fullmatch(_code(h))):
        code, column = _code(header), cells.frame[header]
        if header in names and code not in ("time period", "obs value"):
            column = (column + ": " + cells.frame[names[header]]).fill_null(column)
        if code in ("sex", "age", "natcat"):
            column = column.str.replace(r"^[^\s:]+: ", "")
        elif code == "time period":
            column = column.str.replace(r": .*", "")
        if code in _SWISS_CODES and any(title.startswith("CH1") for title in titles):
            column = column.replace(_SWISS_CODES[code])
        name = header.partition(":")[0]
        columns[header if name in columns else name] = column
    return replace(cells, frame=pl.DataFrame(columns), title=titles[0] if titles else cells.title)


def _eurostat(cells: Cells) -> Cells:
    """Eurostat's TSV in long form. It has a column for each period, and flags after figures."""
    key = next(filter(_is_eurostat_key, cells.headers))
    codes = cells.frame[key].str.split(",")
    dimensions = {
        name.strip(): codes.list.get(n, null_on_oob=True)
        for n, name in enumerate(key.partition("\\")[0].split(","))
    }
    periods = {h: {_TIME: h} for h in sorted(cells.headers) if re.match(r"\d{4}", h)}
    frame = cells.frame.with_columns(**dimensions)
    long = stacked(replace(cells, frame=frame), list(dimensions), periods)
    figures = long.frame[VALUE].str.replace(r"\s+[a-zA-Z@]{1,4}$", "")
    return replace(long, frame=long.frame.with_columns(numbers.exact(figures)))


def _ecb_portal(cells: Cells) -> Cells:
    found = filter(None, map(_ECB_SERIES.fullmatch, cells.headers))
    series = {match[0]: {SERIES: f"{match[2]}: {match[1]}"} for match in found}
    return stacked(cells, [next(filter(_is_date, cells.headers))], series)


def _fred(cells: Cells) -> Cells:
    series = {h: {SERIES: h} for h in cells.headers if _FRED_SERIES.fullmatch(h)}
    return stacked(cells, [next(filter(_is_date, cells.headers))], series)


def _stat_tab_labels(header: str) -> dict[str, str]:
    labels = {}
    for name, pattern in _STAT_TAB.items():
        if match := re.search(rf"(?<!\S)({pattern})(?!\S)", header):
            labels[name], header = match[0], header[: match.start()] + header[match.end() :]
    return labels | ({"measure": " ".join(header.split())} if header.strip() else {})


def _is_joined(header: str) -> bool:
    labels = _stat_tab_labels(header)
    measure = labels.pop("measure", "")
    return len(labels) > 1 or bool(labels and re.search(r"\w{5} \w", measure))


def _stat_tab(cells: Cells) -> Cells:
    across = {h: labels for h in cells.headers if len(labels := _stat_tab_labels(h)) > 1}
    return stacked(cells, [header for header in cells.headers if header not in across], across)
