CREATE OR REPLACE MACRO compare(a, b) AS TABLE
WITH
    chosen AS MATERIALIZED (
        SELECT
            CASE WHEN count(*) OVER () = 2 THEN position
                ELSE error('compare takes two runs; give a grid to side_by_side') END AS position,
            run_id
        FROM find_runs([a::VARCHAR, b::VARCHAR])
    ),
    figures AS (
        SELECT
            position, metric, segment, year, statistic, value,
            -- The chance of an amount has no price level.
            CASE WHEN starts_with(statistic, 'prob_') THEN unit ELSE concat(
                unit, ' in ' || nullif(currency, unit), ' at ' || price_level || ' prices'
            ) END AS full_unit
        FROM results
        JOIN chosen USING (run_id)
        LEFT JOIN run_metrics USING (run_id, metric, unit)
    )
SELECT
    metric, segment, year, statistic,
    any_value(value) FILTER (position = 1) AS value_a,
    any_value(value) FILTER (position = 2) AS value_b,
    CASE WHEN min(full_unit) = max(full_unit) THEN value_b - value_a END AS difference,
    difference / abs(nullif(value_a, 0)) AS relative,
    any_value(full_unit) FILTER (position = 1) AS unit_a,
    any_value(full_unit) FILTER (position = 2) AS unit_b
FROM figures
GROUP BY metric, segment, year, statistic
ORDER BY metric, segment, year, statistic;

COMMENT ON MACRO TABLE compare IS 'Two runs side by side, each a run id or a scenario. difference is b - a, and relative is that over the size of a. Both are NULL if unit_a and unit_b differ, which name any currency and price level.';

CREATE OR REPLACE MACRO side_by_side(names) AS TABLE
WITH
    chosen AS MATERIALIZED (FROM find_runs(names)),
    figures AS MATERIALIZED (
        SELECT
            run_id, value,
            {
                'metric': metric, 'segment': segment, 'year': year, 'statistic': statistic,
                'unit': unit,
                'currency': CASE WHEN NOT starts_with(statistic, 'prob_') THEN currency END,
                'price_level': CASE WHEN NOT starts_with(statistic, 'prob_') THEN price_level END
            } AS figure
        FROM results
        LEFT JOIN run_metrics USING (run_id, metric, unit)
        WHERE run_id IN (SELECT run_id FROM chosen)
    )
SELECT
    figure.metric, figure.segment, figure.year, figure.statistic, figure.unit,
    list(value ORDER BY position) AS by_run, figure.currency, figure.price_level
FROM (SELECT DISTINCT figure FROM figures)
CROSS JOIN chosen
LEFT JOIN figures USING (run_id, figure)
GROUP BY figure
ORDER BY figure;

COMMENT ON MACRO TABLE side_by_side IS 'Every figure of a list of runs, each a run id, a scenario or a grid. by_run[n] is the value in the nth run, or NULL if it has none. Each unit, currency and price level has its own row.';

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
