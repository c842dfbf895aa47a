CREATE OR REPLACE VIEW results AS
SELECT run_id, scenario, model, metric, segment, year, statistic, value, std_error, unit
FROM {{results}};

COMMENT ON VIEW results IS 'Every figure of every run.';
COMMENT ON COLUMN results.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN results.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN results.model IS 'The model that was run.';
COMMENT ON COLUMN results.metric IS 'What is measured. See the view metrics.';
COMMENT ON COLUMN results.segment IS 'The part of the population; all for the whole.';
COMMENT ON COLUMN results.year IS 'See metrics.date_convention for what a year means.';
COMMENT ON COLUMN results.statistic IS 'value if deterministic; else mean, a percentile such as p95, or a probability such as prob_above_2.5%.';
COMMENT ON COLUMN results.value IS 'The figure. Rates, ratios and probabilities are fractions.';
COMMENT ON COLUMN results.std_error IS 'Monte Carlo standard error of value; NULL if deterministic.';
COMMENT ON COLUMN results.unit IS 'The unit of the metric. A probability is a fraction whatever the unit.';

CREATE OR REPLACE VIEW latest_results AS
SELECT * FROM results
WHERE run_id IN (SELECT arg_max(run_id, (started_at, run_id)) FROM runs GROUP BY scenario);

COMMENT ON VIEW latest_results IS 'The figures of each scenario''s newest run.';
COMMENT ON COLUMN latest_results.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN latest_results.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN latest_results.model IS 'The model that was run.';
COMMENT ON COLUMN latest_results.metric IS 'What is measured. See the view metrics.';
COMMENT ON COLUMN latest_results.segment IS 'The part of the population; all for the whole.';
COMMENT ON COLUMN latest_results.year IS 'See metrics.date_convention for what a year means.';
COMMENT ON COLUMN latest_results.statistic IS 'value if deterministic; else mean, a percentile such as p95, or a probability such as prob_above_2.5%.';
COMMENT ON COLUMN latest_results.value IS 'The figure. Rates, ratios and probabilities are fractions.';
COMMENT ON COLUMN latest_results.std_error IS 'Monte Carlo standard error of value; NULL if deterministic.';
COMMENT ON COLUMN latest_results.unit IS 'The unit of the metric. A probability is a fraction whatever the unit.';

CREATE OR REPLACE VIEW headlines AS
SELECT
    run_id, scenario, model, metric, segment, year, statistic, value, std_error, unit,
    headline AS position
FROM {{results}}
WHERE headline IS NOT NULL;

COMMENT ON VIEW headlines IS 'The few figures that sum up each run.';
COMMENT ON COLUMN headlines.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN headlines.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN headlines.model IS 'The model that was run.';
COMMENT ON COLUMN headlines.metric IS 'What is measured. See the view metrics.';
COMMENT ON COLUMN headlines.segment IS 'The part of the population; all for the whole.';
COMMENT ON COLUMN headlines.year IS 'See metrics.date_convention for what a year means.';
COMMENT ON COLUMN headlines.statistic IS 'value if deterministic; else mean, a percentile such as p95, or a probability such as prob_above_2.5%.';
COMMENT ON COLUMN headlines.value IS 'The figure. Rates, ratios and probabilities are fractions.';
COMMENT ON COLUMN headlines.std_error IS 'Monte Carlo standard error of value; NULL if deterministic.';
COMMENT ON COLUMN headlines.unit IS 'The unit of the metric. A probability is a fraction whatever the unit.';
COMMENT ON COLUMN headlines.position IS 'The order in which to read them, from 1.';

CREATE OR REPLACE VIEW metrics AS
SELECT
    model, metric, arg_max(meaning, run_id) AS meaning, unit,
    arg_max(date_convention, run_id) AS date_convention
FROM {{metrics}}
GROUP BY model, metric, unit;

COMMENT ON VIEW metrics IS 'What each metric means, for the models that have been run.';
COMMENT ON COLUMN metrics.model IS 'The model that was run.';
COMMENT ON COLUMN metrics.metric IS 'The name in results.metric.';
COMMENT ON COLUMN metrics.meaning IS 'What it measures.';
COMMENT ON COLUMN metrics.unit IS 'Its unit.';
COMMENT ON COLUMN metrics.date_convention IS 'The day or period that results.year stands for.';

-- The first release stored no types, only a unit and a sentence on the date. Those sentences
-- can no longer change, and this is the one place that reads them. Money followed the scenario's
-- `prices` where the sentence says so, a points scheme's was at the level of its `year`, and a
-- solved value has the year of its target.
CREATE OR REPLACE VIEW run_metrics AS
WITH
    stored AS (FROM {{metrics}}),
    stated AS (
        SELECT
            run_id,
            any_value(value) FILTER (key = 'prices') AS prices,
            any_value(value) FILTER (key = 'year') AS weighed_in,
            any_value(value) FILTER (key = 'solve.metric') AS target
        FROM run_parameters
        GROUP BY run_id
    )
SELECT
    run_id, scenario, model, metric, label, meaning, unit, date_convention, year_meaning,
    currency, price_level, is_probability
FROM stored
WHERE year_meaning IS NOT NULL
UNION ALL
SELECT
    own.run_id, own.scenario, own.model, own.metric, NULL, own.meaning, own.unit,
    replace(own.date_convention, '; at the prices of the year `prices`, else current ones', ''),
    CASE
        WHEN contains(dated.date_convention, 'year of birth') THEN 'birth_year'
        WHEN starts_with(dated.date_convention, '1 January') THEN 'january_1'
        WHEN regexp_matches(dated.date_convention, '^(31 )?December|opening balance') THEN 'december_31'
        ELSE 'calendar_year'
    END,
    CASE WHEN own.unit = 'CHF' THEN 'CHF' END,
    CASE
        WHEN contains(own.date_convention, '`prices`') THEN coalesce(stated.prices, 'current')
        WHEN own.model = 'points' AND own.unit IN ('currency', 'point_value') THEN stated.weighed_in
        WHEN own.unit IN ('CHF', 'currency', 'point_value') THEN 'current'
    END,
    ends_with(own.metric, 'probability')
FROM stored AS own
LEFT JOIN stated ON stated.run_id = own.run_id
LEFT JOIN stored AS dated
    ON dated.run_id = own.run_id
    AND dated.metric = CASE WHEN own.metric = 'solved_value' THEN stated.target ELSE own.metric END
WHERE own.year_meaning IS NULL;

COMMENT ON VIEW run_metrics IS 'The definition of each metric of each run.';
COMMENT ON COLUMN run_metrics.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN run_metrics.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN run_metrics.model IS 'The model that was run.';
COMMENT ON COLUMN run_metrics.metric IS 'The name in results.metric.';
COMMENT ON COLUMN run_metrics.label IS 'Its name within a sentence; NULL for runs of the first release.';
COMMENT ON COLUMN run_metrics.meaning IS 'What it measures.';
COMMENT ON COLUMN run_metrics.unit IS 'Its unit, as in results.unit.';
COMMENT ON COLUMN run_metrics.date_convention IS 'The day or period that results.year stands for, in words.';
COMMENT ON COLUMN run_metrics.year_meaning IS 'What results.year stands for: calendar_year, january_1, december_31 or birth_year.';
COMMENT ON COLUMN run_metrics.currency IS 'The ISO code of its money; NULL if it is no money, or in the currency of the inputs.';
COMMENT ON COLUMN run_metrics.price_level IS 'For money, current or the year whose prices it is at; else NULL.';
COMMENT ON COLUMN run_metrics.is_probability IS 'Whether it is the chance of an event.';

CREATE OR REPLACE VIEW batch_errors AS
SELECT run_id, scenario, metric, segment, year, statistic, batch_errors
FROM {{results}}
WHERE batch_errors IS NOT NULL;

COMMENT ON VIEW batch_errors IS 'Where the sampling error of each simulated figure comes from. The macro compare makes the error of a difference from it.';
COMMENT ON COLUMN batch_errors.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN batch_errors.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN batch_errors.metric IS 'As in results.';
COMMENT ON COLUMN batch_errors.segment IS 'As in results.';
COMMENT ON COLUMN batch_errors.year IS 'As in results.';
COMMENT ON COLUMN batch_errors.statistic IS 'As in results.';
COMMENT ON COLUMN batch_errors.batch_errors IS 'The part of each of 64 batches of paths, in 2000ths of the figure''s std_error.';
