"""Building blocks of the pandera schemas. A check's message is what to do about a fault."""

import pandera.polars as pa
import polars as pl


def rule(holds: pl.Expr, advice: str) -> pa.Check:
    """A check that `holds` is true in each row. A null is left to the column's own check."""
    return pa.Check(lambda data: data.lazyframe.select(holds.fill_null(True)), error=advice)


def unique(*key: str) -> pa.Check:
    """A check that no two rows have the same values in these columns."""
    unreadable = pl.any_horizontal(pl.col(key).is_null())
    return rule(
        pl.struct(key).is_unique() | unreadable,
        f"another row has the same {', '.join(key)}; keep one",
    )


def number(low: float, high: float, advice: str, *, nullable: bool = False) -> pa.Column:
    """A column of floats between finite bounds, which also refuses NaN and infinity."""
    return pa.Column(pl.Float64, pa.Check.in_range(low, high, error=advice), nullable=nullable)


def whole(low: int, high: int, what: str) -> pa.Column:
    """A column of whole numbers between bounds. `what` names one in the advice."""
    advice = f"write {what} from {low} to {high}"
    return pa.Column(pl.Int64, pa.Check.in_range(low, high, error=advice))


def text(*, nullable: bool = False) -> pa.Column:
    """A column of any text."""
    return pa.Column(pl.String, nullable=nullable)


def one_of(names: tuple[str, ...], *, nullable: bool = False) -> pa.Column:
    """A column whose cells are among these labels."""
    listed = pa.Check.isin(names, error=f"write one of {', '.join(names)}")
    return pa.Column(pl.String, listed, nullable=nullable)


def table(columns: dict[str, pa.Column], *checks: pa.Check) -> pa.DataFrameSchema:
    """The schema of a table with exactly these columns, and these checks across them."""
    return pa.DataFrameSchema(columns, checks=list(checks), strict=True)
