"""The `files` key: for each input, what its file leaves open."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from schemas.scenarios.fields import Year


class FileSettings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    sheet: str | None = Field(None, description="The sheet, where several hold such a table.")
    columns: dict[str, str] | None = Field(
        None, description="The header of a column, as `salary: Salaire de référence`."
    )
    select: dict[str, str] | None = Field(
        None, description="Read only the rows with this label under this header, as `geo: BE`."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where no cell of a column settles `1.234`."
    )
    dates: Literal["day_first", "month_first", "excel_numbers"] | None = Field(
        None, description="How to read `01/02/2024`, or that 45292 is 1 January 2024."
    )
    earliest_year: Year | None = Field(
        None, description="With 1940, the two-digit years 40 and 39 are 1940 and 2039."
    )
    encoding: str | None = Field(
        None, description="The code page of text that is not Unicode, such as `mac-roman`."
    )

    @field_validator("columns", "select", mode="before")
    @classmethod
    def _reset_nulls(cls, entries: object) -> object:
        if not isinstance(entries, dict):
            return entries
        return {key: value for key, value in entries.items() if value is not None}

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


def _by_dotted_key(files: object) -> object:
    """`--set` nests the parts of a key such as `legal_rate.yields`; join them again."""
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
