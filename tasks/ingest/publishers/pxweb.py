"""Downloading a cube from version 1 of PxWeb's API, which OFS's STAT-TAB runs.

The server sums a dimension that a query omits, so every query names them all. Codes are positions
that change between editions, so each reply is checked by its labels.
"""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence

import httpx
import polars as pl
from pydantic import BaseModel, Field, ValidationError

from tasks.ingest.cells import VALUE
from tasks.ingest.formats import px
from tasks.ingest.parsing import casts
from tasks.ingest.publishers.web import PublisherError, Web

# Labels by the name of their dimension.
Selection = Mapping[str, Sequence[str]]

# Below this, a 403 is not about the size of the query.
_FEWEST_CELLS = 1000
_POSITION = "\0position"


class _Variable(BaseModel):
    code: str
    text: str
    values: list[str] = Field(min_length=1)
    labels: list[str] = Field(alias="valueTexts")


class _Metadata(BaseModel):
    variables: list[_Variable] = Field(min_length=1)


class _Limits(BaseModel):
    """A server's limits on queries. The defaults are the lowest that are reported of STAT-TAB."""

    cells: int | None = Field(None, alias="maxCells", gt=0)
    values: int = Field(5000, alias="maxValues", gt=0)
    calls: int = Field(50, alias="maxCalls", gt=0)
    seconds: float = Field(15, alias="timeWindow", ge=0, le=600)


def download(web: Web, address: str, choose: Callable[[str, list[str]], list[str]]) -> bytes:
    """Download the labels that `choose` picks in each dimension, as one PC-Axis file."""
    variables, limits = _variables(web, address), _limits(web, address)
    wanted = {variable.text: choose(variable.text, variable.labels) for variable in variables}
    most = limits.cells or limits.values
    pending, updates = list(split(wanted, most)), set()
    parts: list[pl.DataFrame] = []
    while pending:
        time.sleep(limits.seconds / limits.calls)
        total = len(parts) + len(pending)
        if total > 1 and len(parts) % math.ceil(total / 10) == 0:
            web.tell(f"Query {len(parts) + 1} of {total}")
        try:
            reply = web.ask(address, query=_query(variables, pending[0]))
        except PublisherError as error:
            # 403 says "too many cells", also where the real limit is below the announced one.
            if error.status != 403 or (most := _cells(pending[0]) // 2) < _FEWEST_CELLS:
                raise
            pending = [part for selection in pending for part in split(selection, most)]
            continue
        cube = px.read_cube(_require_cube(reply), "the reply")
        parts.append(_placed(cube, pending.pop(0), wanted))
        updates.add(tuple(str(v) for key, v in cube.keywords.items() if key[0] == "LAST-UPDATED"))
    if len(updates) > 1:
        raise PublisherError("the cube was updated during the download")
    return _as_px(wanted, pl.concat(parts).sort(_POSITION)[VALUE])


def split(selection: Selection, most: int) -> Iterator[Selection]:
    """Split a selection into parts of at most `most` cells, which hold each cell once."""
    if _cells(selection) <= most:
        yield selection
        return
    name = max(selection, key=lambda name: len(selection[name]))
    labels = selection[name]
    step = max(most // (_cells(selection) // len(labels)), 1)
    for start in range(0, len(labels), step):
        yield from split({**selection, name: labels[start : start + step]}, most)


def _cells(selection: Selection) -> int:
    return math.prod(map(len, selection.values()))


def _variables(web: Web, address: str) -> list[_Variable]:
    try:
        variables = _Metadata.model_validate_json(_json(web, address)).variables
    except ValidationError:
        raise PublisherError("the reply is not the whole description of a PxWeb cube") from None
    for variable in variables:
        if len({*map(casts.plain, variable.labels)}) != len(variable.values):
            raise PublisherError(f"{variable.text!r} has not one label for each of its codes")
    return variables


def _limits(web: Web, address: str) -> _Limits:
    try:
        config = str(httpx.URL(address).copy_with(query=b"config"))
        return _Limits.model_validate_json(_json(web, config))
    except (PublisherError, ValidationError):
        return _Limits.model_validate({})


def _json(web: Web, address: str) -> str:
    return web.ask(address).decode("utf-8-sig", "replace")


def _query(variables: Sequence[_Variable], selection: Selection) -> object:
    def codes(variable: _Variable) -> object:
        labels = selection[variable.text]
        if len(labels) == len(variable.labels):
            return {"filter": "all", "values": ["*"]}
        code_of = dict(zip(variable.labels, variable.values, strict=True))
        return {"filter": "item", "values": [code_of[label] for label in labels]}

    query = [{"code": variable.code, "selection": codes(variable)} for variable in variables]
    return {"query": query, "response": {"format": "px"}}


def _require_cube(reply: bytes) -> bytes:
    if not px.is_cube(reply):
        raise PublisherError("the reply is not in the PC-Axis format that was asked for")
    return reply


def _placed(cube: px.Cube, asked: Selection, whole: Selection) -> pl.DataFrame:
    """The reply's figures, each with its position in the whole."""
    for cells in cube.in_each_language():
        found = {casts.plain(name): cells.frame[name] for name in cells.headers if name != VALUE}
        held = {name: set(map(casts.plain, labels.unique())) for name, labels in found.items()}
        due = {casts.plain(name): set(map(casts.plain, labels)) for name, labels in asked.items()}
        if held != due or len(cells.frame) != _cells(asked):
            continue
        position = pl.zeros(len(cells.frame), pl.Int64, eager=True)
        for name, labels in whole.items():
            index = {casts.plain(label): number for number, label in enumerate(labels)}
            column = found[casts.plain(name)]
            places = {label: index[casts.plain(label)] for label in column.unique()}
            position = position * len(labels) + column.replace_strict(places)
        return pl.DataFrame({_POSITION: position, VALUE: cells.frame[VALUE]})
    raise PublisherError("the reply has other labels than those that were asked for")


def _as_px(dimensions: Selection, values: pl.Series) -> bytes:
    """A cube as a PC-Axis file. It holds no date, so that the same figures have the same hash."""

    def quoted(labels: Sequence[str]) -> str:
        return ",\n".join('"{}"'.format(label.replace('"', "'")) for label in labels)

    *stub, heading = dimensions
    # Markers of a missing figure go in quotes.
    cells = values.str.replace(r"^(\.+|.*[^\d.+-].*)$", '"$1"')
    rows = cells.reshape((-1, len(dimensions[heading]))).arr.join(" ")
    lines = [
        'CODEPAGE="utf-8";',
        'SOURCE="Federal Statistical Office (OFS), STAT-TAB";',
        f"STUB={quoted(stub)};",
        f"HEADING={quoted([heading])};",
        *(f"VALUES({quoted([name])})={quoted(labels)};" for name, labels in dimensions.items()),
        "DATA=",
        *rows,
        ";\n",
    ]
    return "\n".join(lines).encode()
