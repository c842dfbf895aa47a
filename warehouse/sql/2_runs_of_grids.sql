-- The first release recorded no grid, only names such as grid/key=value. Its points belong to the
-- newest run of their grid unless they show otherwise, in one of the two ways below.
CREATE OR REPLACE VIEW grid_runs AS
WITH
    points AS MATERIALIZED (
        SELECT
            run_id, scenario, started_at, duration_seconds,
            grid_started_at, grid_position, grid_size, grid_kept,
            coalesce(grid, regexp_extract(scenario, '^(.+?)/[\w.]+=', 1)) AS grid,
            regexp_extract_all(scenario, '[/,]([\w.]+)=', 1) AS varied
        FROM {{run}}
        WHERE grid IS NOT NULL OR regexp_matches(scenario, '^.+/[\w.]+=')
    ),
    newest AS MATERIALIZED (
        FROM points
        QUALIFY row_number() OVER (PARTITION BY grid ORDER BY started_at DESC, run_id DESC) = 1
    ),
    recorded AS (
        SELECT grid, unnest(list_append(coalesce(own.grid_kept, []), own.run_id)) AS run_id
        FROM points AS own
        JOIN newest USING (grid, grid_started_at)
    ),
    unrecorded AS MATERIALIZED (
        SELECT
            own.*, newest.run_id AS newest_id,
            epoch(own.started_at) - lag(epoch(own.started_at) + own.duration_seconds)
                OVER (PARTITION BY grid ORDER BY own.started_at, own.run_id) AS pause
        FROM points AS own
        JOIN newest USING (grid, varied)
        WHERE newest.grid_started_at IS NULL
    ),
    -- A file counts by its content, and a built-in table by its name too, since a point may
    -- choose among them. A solved value is an outcome.
    stated AS MATERIALIZED (
        SELECT run_id, key, value FROM run_parameters AS own
        SEMI JOIN unrecorded USING (run_id)
        ANTI JOIN run_inputs AS file ON file.run_id = own.run_id AND file.name = own.key
        ANTI JOIN run_parameters AS solve
            ON solve.run_id = own.run_id AND solve.key IN ('solve.for', 'solve.rest')
            AND contains(solve.value, own.key)
        WHERE key NOT IN ('name', 'description')
        UNION ALL
        SELECT run_id, CASE WHEN starts_with(origin, 'built-in ') THEN origin ELSE name END, sha256
        FROM run_inputs
        SEMI JOIN unrecorded USING (run_id)
    ),
    -- First, a point differs from the newest in what is not varied. A built-in table or a
    -- simulation that only one of them has may follow from what is.
    outdated AS (
        SELECT run_id
        FROM (
            SELECT run_id, varied, key, value FROM unrecorded JOIN stated USING (run_id)
            UNION ALL
            SELECT own.run_id, varied, key, value FROM unrecorded AS own
            JOIN stated ON stated.run_id = own.newest_id
        )
        -- DuckDB would store a list comprehension in a syntax that its own shell warns of.
        WHERE NOT (
            SELECT bool_or(starts_with(key || '.', axis || '.')) FROM unnest(varied) AS axes(axis)
        )
        GROUP BY run_id, key
        HAVING min(value) <> max(value)
            OR (count(*) = 1 AND NOT regexp_matches(key, '^(built-in |simulation\.)'))
    ),
    -- Second, the grid was started again after it. A point that ran twice alike shows this, since
    -- a refresh repeats nothing, and the new start is the longest pause between those two runs.
    repeated AS (
        SELECT grid, max((since, started_at)) AS span
        FROM (
            SELECT grid, started_at, lag(started_at) OVER (
                PARTITION BY scenario, definition ORDER BY started_at
            ) AS since
            FROM unrecorded
            JOIN (
                SELECT run_id, list((key, value) ORDER BY key, value) AS definition
                FROM stated GROUP BY run_id
            ) USING (run_id)
        )
        WHERE since IS NOT NULL
        GROUP BY grid
    ),
    restarted AS (
        SELECT grid, arg_max(started_at, pause) AS restarted_at
        FROM unrecorded JOIN repeated USING (grid)
        WHERE started_at > span[1] AND started_at <= span[2]
        GROUP BY grid
    ),
    inferred AS (
        SELECT grid, arg_max(run_id, (started_at, run_id)) AS run_id
        FROM unrecorded
        LEFT JOIN restarted USING (grid)
        ANTI JOIN outdated USING (run_id)
        WHERE started_at >= coalesce(restarted_at, started_at)
        GROUP BY grid, scenario
    )
SELECT
    run_id, own.scenario, chosen.grid,
    row_number() OVER (
        PARTITION BY chosen.grid ORDER BY own.grid_position, own.started_at, run_id
    ) AS position,
    newest.grid_size AS size
FROM (FROM recorded UNION FROM inferred) AS chosen
JOIN points AS own USING (run_id)
JOIN newest ON newest.grid = chosen.grid;

COMMENT ON VIEW grid_runs IS 'The points of the newest run of each grid.';
COMMENT ON COLUMN grid_runs.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN grid_runs.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN grid_runs.grid IS 'The name of the grid.';
COMMENT ON COLUMN grid_runs.position IS 'The order of the points within their grid, from 1.';
COMMENT ON COLUMN grid_runs.size IS 'How many points the grid asked for, landed or not; NULL for the first release.';
