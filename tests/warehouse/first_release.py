"""Runs as the first release would have stored them, for cases that format-1.zip lacks."""

import polars as pl

LATER_COLUMNS = {
    "run": [
        *("grid", "grid_started_at", "grid_position", "grid_size", "grid_kept"),
        *("started_by", "overrides"),
    ],
    "results": ["batch_errors"],
    "metrics": ["label", "year_meaning", "currency", "price_level", "is_probability"],
}


def as_first_release(work):
    """Take the later columns from every run. Their hashes then no longer hold."""
    for table, columns in LATER_COLUMNS.items():
        for file in work.folder.glob(f"pensionflow-data/runs/2*/{table}.parquet"):
            pl.read_parquet(file.read_bytes()).drop(columns, strict=False).write_parquet(file)
