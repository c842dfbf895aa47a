CREATE OR REPLACE MACRO compare(a, b) AS TABLE
WITH chosen AS (
    SELECT
        side,
        coalesce(
            arg_max(run_id, (run_id = wanted, started_at, run_id)) FILTER (run_id IS NOT NULL),
            error('no run or scenario ' || coalesce(wanted, 'NULL') || '; see the view runs')
        ) AS run_id
    FROM (VALUES (1, a::VARCHAR), (2, b::VARCHAR)) AS sides (side, wanted)
    LEFT JOIN runs ON wanted IN (run_id, scenario)
    GROUP BY side, wanted
)
SELECT
    metric, segment, year, statistic,
    any_value(value) FILTER (side = 1) AS value_a,
    any_value(value) FILTER (side = 2) AS value_b,
    value_b - value_a AS difference,
    difference / abs(nullif(value_a, 0)) AS relative
FROM results
JOIN chosen USING (run_id)
GROUP BY metric, segment, year, statistic
ORDER BY metric, segment, year, statistic;

COMMENT ON MACRO TABLE compare IS 'Two runs side by side, each a run id or a scenario. difference is b - a, and relative is that over the size of a.';
