CREATE OR REPLACE MACRO find_runs(names) AS TABLE
SELECT
    position,
    coalesce(
        arg_max(run_id, (run_id = wanted, started_at, run_id)) FILTER (run_id IS NOT NULL),
        error('no run or scenario ' || coalesce(wanted, 'NULL') || '; see the view runs')
    ) AS run_id
FROM (
    SELECT unnest(names::VARCHAR[]) AS wanted, generate_subscripts(names::VARCHAR[], 1) AS position
)
LEFT JOIN runs ON wanted IN (run_id, scenario)
GROUP BY position, wanted;

COMMENT ON MACRO TABLE find_runs IS 'The run_id of each name in a list, with its position from 1. A name is a run id, or a scenario for its newest run.';

CREATE OR REPLACE MACRO compare(a, b) AS TABLE
SELECT
    metric, segment, year, statistic,
    any_value(value) FILTER (position = 1) AS value_a,
    any_value(value) FILTER (position = 2) AS value_b,
    CASE WHEN min(unit) = max(unit) THEN value_b - value_a END AS difference,
    difference / abs(nullif(value_a, 0)) AS relative
FROM results
JOIN find_runs([a::VARCHAR, b::VARCHAR]) USING (run_id)
GROUP BY metric, segment, year, statistic
ORDER BY metric, segment, year, statistic;

COMMENT ON MACRO TABLE compare IS 'Two runs side by side, each a run id or a scenario. difference is b - a, and relative is that over the size of a; both are NULL if the units differ.';

CREATE OR REPLACE MACRO side_by_side(names) AS TABLE
WITH
    chosen AS MATERIALIZED (FROM find_runs(names)),
    figures AS MATERIALIZED (FROM results WHERE run_id IN (SELECT run_id FROM chosen))
SELECT metric, segment, year, statistic, unit, list(value ORDER BY position) AS by_run
FROM (SELECT DISTINCT metric, segment, year, statistic, unit FROM figures)
CROSS JOIN chosen
LEFT JOIN figures USING (run_id, metric, segment, year, statistic, unit)
GROUP BY metric, segment, year, statistic, unit
ORDER BY metric, segment, year, statistic, unit;

COMMENT ON MACRO TABLE side_by_side IS 'Every figure of a list of runs, each a run id or a scenario. by_run[n] is the value in the nth run, or NULL if it has none.';

CREATE OR REPLACE MACRO parameter_diff(names) AS TABLE
WITH
    chosen AS MATERIALIZED (FROM find_runs(names)),
    stated AS MATERIALIZED (
        FROM (
            SELECT run_id, 'parameter' AS kind, key, value FROM run_parameters
            WHERE key NOT IN ('name', 'description')
            UNION ALL
            SELECT run_id, 'input', name, sha256 FROM run_inputs
        )
        WHERE run_id IN (SELECT run_id FROM chosen)
    )
SELECT kind, key, list(value ORDER BY position) AS by_run
FROM (SELECT DISTINCT kind, key FROM stated)
CROSS JOIN chosen
LEFT JOIN stated USING (run_id, kind, key)
GROUP BY kind, key
HAVING count(DISTINCT value) > 1 OR count(value) < count(*)
ORDER BY kind DESC, key;

COMMENT ON MACRO TABLE parameter_diff IS 'What differs between a list of runs, each a run id or a scenario. by_run[n] is the nth run''s value of a parameter, or the SHA-256 of an input; NULL if it has none.';
