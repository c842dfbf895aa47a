CREATE OR REPLACE MACRO compare(a, b) AS TABLE
WITH
    chosen AS MATERIALIZED (
        SELECT
            CASE
                WHEN count(*) OVER () = 2 THEN position
                ELSE error('compare takes two runs; give a grid to side_by_side')
            END AS position,
            run_id
        FROM find_runs([a::VARCHAR, b::VARCHAR])
    ),
    figures AS (
        SELECT
            position, metric, segment, year, statistic, value, std_error, seed,
            sampled.batch_errors::DOUBLE[] AS batches, std_error / 2000 AS step,
            -- The chance of an amount has no price level.
            CASE WHEN starts_with(statistic, 'prob_') THEN unit ELSE concat(
                unit, ' in ' || nullif(currency, unit), ' at ' || price_level || ' prices'
            ) END AS full_unit
        FROM results
        JOIN chosen USING (run_id)
        JOIN runs USING (run_id)
        LEFT JOIN (
            FROM batch_errors WHERE run_id IN (SELECT run_id FROM chosen)
        ) AS sampled USING (run_id, metric, segment, year, statistic)
        LEFT JOIN run_metrics USING (run_id, metric, unit)
    ),
    -- A deterministic value is its own mean, where only the other run has one.
    paired AS (
        FROM figures
        UNION ALL
        (
            SELECT * REPLACE ('mean' AS statistic) FROM figures
            WHERE statistic IN ('value', 'mean')
            QUALIFY statistic = 'value' AND count(*) FILTER (statistic = 'mean')
                OVER (PARTITION BY metric, segment, year) = 1
                AND count(*) OVER (PARTITION BY metric, segment, year, position) = 1
        )
    ),
    both_runs AS (
        SELECT
            metric, segment, year, statistic,
            one.value AS value_a, other.value AS value_b,
            CASE WHEN one.full_unit = other.full_unit THEN value_b - value_a END AS difference,
            one.full_unit AS unit_a, other.full_unit AS unit_b,
            -- As in schemas/noise.py. Figures that share no draws have independent errors.
            CASE
                WHEN difference IS NULL THEN NULL
                WHEN one.std_error IS NOT NULL AND one.batches IS NULL THEN NULL
                WHEN other.std_error IS NOT NULL AND other.batches IS NULL THEN NULL
                WHEN one.std_error IS NULL OR other.std_error IS NULL
                    THEN coalesce(one.std_error, other.std_error)
                WHEN one.seed <> other.seed THEN sqrt(one.std_error ** 2 + other.std_error ** 2)
                ELSE least(
                    greatest(
                        sqrt(greatest(
                            one.step * one.step * list_dot_product(one.batches, one.batches)
                            + other.step * other.step * list_dot_product(other.batches, other.batches)
                            - 2 * one.step * other.step * list_dot_product(one.batches, other.batches),
                            0
                        )),
                        abs(one.std_error - other.std_error)
                    ),
                    one.std_error + other.std_error
                )
            END AS std_error
        FROM (FROM paired WHERE position = 1) AS one
        FULL JOIN (FROM paired WHERE position = 2) AS other USING (metric, segment, year, statistic)
    )
SELECT
    metric, segment, year, statistic, value_a, value_b, difference,
    difference / abs(nullif(value_a, 0)) AS relative,
    std_error, abs(difference) < 2 * std_error AS within_noise, unit_a, unit_b
FROM both_runs
ORDER BY metric, segment, year, statistic;

COMMENT ON MACRO TABLE compare IS 'Two runs side by side, each a run id or a scenario. difference is b - a, and relative is that over the size of a. Both are NULL if unit_a and unit_b differ, which name any currency and price level. std_error is that of the difference, and within_noise says that it is less than two of them from zero. A deterministic value also stands beside the other run''s mean.';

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
