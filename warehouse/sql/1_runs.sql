CREATE OR REPLACE VIEW runs AS
SELECT
    run_id, scenario, model, description, started_at, duration_seconds,
    resolved_scenario::JSON AS resolved_scenario, seed, versions::JSON AS versions,
    prefect_run_id, warnings, started_by, overrides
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
COMMENT ON COLUMN runs.started_by IS 'The account, or the part of the service, that started it; NULL for the first release.';
COMMENT ON COLUMN runs.overrides IS 'The KEY=VALUE texts laid over its file, by --set or in a form; NULL for the first release.';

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

-- The first release stored sentences alone, and began a scenario's own assumptions this way.
CREATE OR REPLACE VIEW run_notes AS
SELECT run_id, scenario, kind, code, subject, text, arguments::JSON AS arguments, position
FROM {{notes}}
UNION ALL
SELECT
    run_id, scenario, CASE WHEN starts_with(text, 'Assumed (') THEN 'assumption' END, NULL, NULL,
    text, NULL, position
FROM (
    SELECT run_id, scenario, unnest(warnings) AS text, generate_subscripts(warnings, 1) AS position
    FROM runs ANTI JOIN {{notes}} USING (run_id)
);

COMMENT ON VIEW run_notes IS 'What to know before using the figures of each run, one row for each note.';
COMMENT ON COLUMN run_notes.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN run_notes.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN run_notes.kind IS 'law, data, unused, assumption or limit; NULL for most notes of the first release.';
COMMENT ON COLUMN run_notes.code IS 'A stable name to filter on; NULL for the notes of the first release.';
COMMENT ON COLUMN run_notes.subject IS 'The scenario key or the input that the note is about.';
COMMENT ON COLUMN run_notes.text IS 'The note as an English sentence. Its wording may change between releases.';
COMMENT ON COLUMN run_notes.arguments IS 'The figures and names in the sentence, as a JSON object.';
COMMENT ON COLUMN run_notes.position IS 'The order of the notes within their run, from 1.';
