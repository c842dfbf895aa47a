"""Reading cubes in JSON-stat 1 and 2, as PxWeb and Eurostat serve them."""

import json
from collections.abc import Iterator
from typing import Any

import polars as pl

from schemas.errors import InputError
from tasks.ingest.cells import Cells
from tasks.ingest.formats import cube
from tasks.ingest.formats.text import decode
from tasks.ingest.parsing import numbers


def read_dataset(data: bytes, file: str) -> Iterator[Cells]:
    """The cube's cells twice: headed by its dimensions' ids, then by their labels."""
    try:
        # Figures stay text, as in every other format.
        document = json.loads(
            decode(data, file), parse_int=str, parse_float=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file}, line {error.lineno}: the JSON is cut or damaged; download it again"
        ) from None
    except RecursionError:
        raise InputError(f"{file}: JSON nested too deeply; name a JSON-stat file") from None
    try:
        dataset = _dataset(document, file)
        described = dataset["dimension"]
        ids = dataset.get("id") or described["id"]
        labels = {str(id_): _labels(described[id_]["category"]) for id_ in ids}
        sizes = [float(size) for size in dataset.get("size") or described["size"]]
        if sizes != [len(each) for each in labels.values()] or not all(sizes):
            raise ValueError
        values = _values(dataset["value"], cube.size(labels, file))
        named = {str(described[id_].get("label", id_)): labels[id_] for id_ in labels}
    except (KeyError, IndexError, TypeError, ValueError, AttributeError):
        raise InputError(
            f"{file}: its id, size, dimension and value do not make a JSON-stat dataset; "
            "download it again"
        ) from None
    for dimensions in (labels, named):
        if len(dimensions) == len(labels):
            yield cube.unfold(dimensions, values, file, str(dataset.get("label") or ""))


def _dataset(document: Any, file: str) -> Any:
    top = document if isinstance(document, dict) else {}
    if "variables" in top:
        raise InputError(
            f"{file}: only the description of the cube {str(top.get('title'))[:100]!r}, with no "
            "figures; download its data, as PX, JSON-stat or CSV"
        )
    if "dimension" in top:
        return top
    bundle = {key: one for key, one in top.items() if isinstance(one, dict) and "dimension" in one}
    if not bundle:
        raise InputError(f"{file}: JSON, but no JSON-stat dataset; export it as JSON-stat or CSV")
    if len(bundle) > 1:
        raise InputError(f"{file}: holds the datasets {', '.join(bundle)}; export one of them")
    return next(iter(bundle.values()))


def _labels(category: Any) -> list[str]:
    names = category.get("label", {})
    codes = category.get("index", list(names))
    if isinstance(codes, dict):
        by_position = {float(position): code for code, position in codes.items()}
        codes = [by_position[position] for position in range(len(codes))]
    return [str(names.get(code, code)).strip() for code in codes]


def _values(values: Any, size: int) -> pl.Series:
    if not isinstance(values, dict):
        return numbers.exact(_texts(values))
    by_position = dict(sorted((int(key), value) for key, value in values.items()))
    if not all(0 <= position < size for position in by_position):
        raise IndexError
    absent = pl.repeat(None, size, dtype=pl.String, eager=True)
    return numbers.exact(absent.scatter(list(by_position), _texts(by_position.values())))


def _texts(values: Any) -> pl.Series:
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)
