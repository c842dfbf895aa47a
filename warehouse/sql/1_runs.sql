CREATE OR REPLACE VIEW runs AS
SELECT
    run_id, scenario, model, description, started_at, duration_seconds,
    resolved_scenario::JSON AS resolved_scenario, seed, versions::JSON AS versions,
    prefect_run_id, warnings
FROM {{run}};

COMMENT ON VIEW runs IS 'One row for each run.';
COMMENT ON COLUMN runs.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN runs.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN runs.model IS 'The model that was run.';
COMMENT ON COLUMN runs.description IS 'The scenario''s own description.';
COMMENT ON COLUMN runs.started_at IS 'When the run started, in UTC.';
COMMENT ON COLUMN runs.duration_seconds IS 'From the start to the landing.';
COMMENT ON COLUMN runs.resolved_scenario IS 'The scenario after extends, --set and vary, with its defaults.';
COMMENT ON COLUMN runs.seed IS 'The seed of the random draws; NULL if deterministic.';
COMMENT ON COLUMN runs.versions IS 'Versions of pensionflow, Python and the main libraries.';
COMMENT ON COLUMN runs.prefect_run_id IS 'Prefect''s flow run; NULL with --direct.';
COMMENT ON COLUMN runs.warnings IS 'Assumptions and doubts to read before using the figures.';

CREATE OR REPLACE VIEW run_parameters AS
SELECT run_id, scenario, key, value FROM {{parameters}};

COMMENT ON VIEW run_parameters IS 'The resolved scenario of each run, one row for each key.';
COMMENT ON COLUMN run_parameters.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN run_parameters.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN run_parameters.key IS 'The dotted key, as --set takes it.';
COMMENT ON COLUMN run_parameters.value IS 'The value as text. A schedule is JSON.';

CREATE OR REPLACE VIEW run_inputs AS
SELECT run_id, scenario, name, sha256, origin, row_count FROM {{inputs}};

COMMENT ON VIEW run_inputs IS 'The input tables of each run. Their checked copies are in runs/RUN_ID/inputs.';
COMMENT ON COLUMN run_inputs.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN run_inputs.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN run_inputs.name IS 'The input, named after its scenario key.';
COMMENT ON COLUMN run_inputs.sha256 IS 'SHA-256 of the source file.';
COMMENT ON COLUMN run_inputs.origin IS 'The path of the source file, or built-in and its name.';
COMMENT ON COLUMN run_inputs.row_count IS 'Rows in the checked table.';
