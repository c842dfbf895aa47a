"""The scenario key `files`: settings for reading an input file that is ambiguous on its own."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from schemas.scenarios.fields import Year
from schemas.scenarios.written_forms import Json, written_as

_Factor = Annotated[float, Field(gt=0, allow_inf_nan=False)]
# YAML reads 2026-01-01 as a date, and it stands here for the text of a cell.
_Cell = Annotated[str, BeforeValidator(lambda v: v.isoformat() if isinstance(v, date) else v)]


class FileSettings(BaseModel):
    """The settings for reading one input file, where its content leaves a choice open."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    sheet: str | None = Field(
        None, description="The name of the sheet to read, where several hold such a table."
    )
    columns: dict[str, str] | None = Field(
        None,
        description="The file's header for each of our columns, as `salary: Salaire de référence`.",
    )
    select: dict[str, str] | None = Field(
        None, description="The rows to read, by a header and the label under it, as `geo: BE`."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where no cell of a column settles `1.234`."
    )
    dates: Literal["day_first", "month_first", "excel_numbers"] | None = Field(
        None,
        description="The order of day and month in `01/02/2024`, or `excel_numbers` "
        "for 45292 as 1 January 2024.",
    )
    earliest_year: Year | None = Field(
        None,
        description="The earliest year that a year of two digits can mean. "
        "With 1940, the years 40 and 39 are 1940 and 2039.",
    )
    encoding: str | None = Field(
        None, description="The code page of text that is not Unicode, such as `mac-roman`."
    )
    codes: dict[str, dict[_Cell, _Cell]] | None = Field(
        None,
        description="What the file's codes mean in each of our columns, as `sex: {0: m, 1: f}`. "
        "A code that means `''` is an empty cell.",
    )
    constants: dict[str, _Cell] | None = Field(
        None,
        description="The value of a column that the file lacks, and of its empty cells, "
        "as `salary_date: 2026-01-01`.",
    )
    scale: dict[str, _Factor] | None = Field(
        None,
        description="The factor by which a column's figures are multiplied, "
        "as `salary: 0.01` for cents or `salary: 12` for months.",
    )
    periods: dict[str, _Factor] | None = Field(
        None,
        description="The factor that makes a salary or a pension yearly, by the label of its "
        "period in the same row, as `Mensuel: 13.92`.",
    )

    @field_validator("columns", "select", "codes", "constants", "scale", "periods", mode="before")
    @classmethod
    def _reset_nulls(cls, entries: object) -> object:
        if not isinstance(entries, dict):
            return entries
        return {key: value for key, value in entries.items() if value is not None}

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


def _or_nested(kept: Json) -> Json:
    nested = {"type": "object", "additionalProperties": {"type": ["object", "null"]}}
    return kept | {"additionalProperties": {"anyOf": [kept["additionalProperties"], nested]}}


@written_as(_or_nested)
def _by_dotted_key(files: object) -> object:
    """The settings by each input's whole key, such as `legal_rate.yields`, which `--set` nests."""
    if not isinstance(files, dict):
        return files
    joined: dict[str, Any] = {}

    def add(key: str, value: object) -> None:
        if value is None:
            for reset in [name for name in joined if f"{name}.".startswith(f"{key}.")]:
                del joined[reset]
        elif not isinstance(value, dict):
            joined[key] = value
        elif any(
            name in FileSettings.model_fields or not isinstance(entry, dict | None)
            for name, entry in value.items()
        ):
            joined[key] = _merged(joined.get(key), value)
        else:
            for name, entry in value.items():
                add(f"{key}.{name}", entry)

    for key, value in files.items():
        add(key, value)
    return joined


def _merged(base: object, over: object) -> object:
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    return base | {key: _merged(base.get(key), value) for key, value in over.items()}


Files = Annotated[dict[str, FileSettings], BeforeValidator(_by_dotted_key)]
