CREATE OR REPLACE VIEW sensitivities AS
SELECT
    run_id, scenario, key, shift, metric, segment, year, statistic, value, difference, std_error,
    abs(difference) < 2 * std_error AS within_noise, unit, kind, written, position, headline
FROM {{sensitivities}};

COMMENT ON VIEW sensitivities IS 'Each headline figure of a run under each shift in its scenario''s sensitivities, on the same draws.';
COMMENT ON COLUMN sensitivities.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN sensitivities.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN sensitivities.key IS 'The dotted key that is shifted, or the name of a stress.';
COMMENT ON COLUMN sensitivities.shift IS 'What is added to the key, or its relative change: -0.1 for x0.9. NULL for a stress.';
COMMENT ON COLUMN sensitivities.metric IS 'What is measured. See the view metrics.';
COMMENT ON COLUMN sensitivities.segment IS 'The part of the population; all for the whole.';
COMMENT ON COLUMN sensitivities.year IS 'See metrics.date_convention for what a year means.';
COMMENT ON COLUMN sensitivities.statistic IS 'As in results.statistic.';
COMMENT ON COLUMN sensitivities.value IS 'The figure under the shift; NULL if it then has none, and a note says so.';
COMMENT ON COLUMN sensitivities.difference IS 'That value less the run''s own.';
COMMENT ON COLUMN sensitivities.std_error IS 'Monte Carlo standard error of difference; NULL if deterministic.';
COMMENT ON COLUMN sensitivities.within_noise IS 'Whether difference is less than two standard errors from zero.';
COMMENT ON COLUMN sensitivities.unit IS 'The unit of the metric. A probability is a fraction whatever the unit.';
COMMENT ON COLUMN sensitivities.kind IS 'added, relative or stress.';
COMMENT ON COLUMN sensitivities.written IS 'The shift as text, such as -0.5% or x0.9. For a stress, each key with its shift.';
COMMENT ON COLUMN sensitivities.position IS 'The order of the shifts in the scenario, from 1.';
COMMENT ON COLUMN sensitivities.headline IS 'The figure''s position in the view headlines.';
