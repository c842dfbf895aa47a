"""SQL that keeps a copy of `warehouse.duckdb` from showing the runs of the original.

A view must name its files by an absolute path, so in a copied folder it would go on reading the
old one. Each scan therefore first asks where the file that holds it lies. In both functions,
`home` is the path that the views were written for, as an SQL string.
"""

# A view cannot ask which database it is in, so ours is found by this otherwise unused object.
_MARK = "pensionflow_home"
_ADVICE = (
    "Close it, run `pensionflow runs --warehouse FOLDER` on its folder, and open it again. "
    "If it is no copy, open it by that path."
)


def mark(home: str) -> str:
    """The statements that note in a database where it belongs."""
    return f"CREATE SEQUENCE IF NOT EXISTS {_MARK}; COMMENT ON SEQUENCE {_MARK} IS {home};\n"


def guarded(scan: str, home: str) -> str:
    """A scan that fails if a database that is marked for `home` is open at another path."""
    # Clients of DuckDB 1.x keep a path as it was typed: with . and .., and relative in ATTACH.
    path = r"regexp_replace('/' || replace(path, '\', '/'), '/(\.?/)+', '/', 'g')"
    path = rf"regexp_replace({path}, '^.*/\.\./', '/')"
    found = f"'/' || {home}"
    refusal = (
        f"error(any_value(path) || ' is a copy, and its views still read the runs beside ' || "
        f"{home} || '. {_ADVICE}')"
    )
    check = f"""SELECT CASE WHEN count(*) = 0 THEN true ELSE {refusal} END
        FROM duckdb_sequences() AS mark JOIN duckdb_databases() USING (database_oid)
        WHERE sequence_name = '{_MARK}' AND mark.comment = {home} AND NOT (
            CASE WHEN regexp_matches(path, '^[/\\\\]') AND NOT contains(path, '..')
            THEN ltrim({found}, '/') = ltrim({path}, '/') ELSE ends_with({found}, {path}) END
        )"""
    return f"(FROM {scan} WHERE ({check}))"
