-- A name that a scenario or a grid has is never read as NAME@LABEL.
CREATE OR REPLACE MACRO find_runs(names) AS TABLE
WITH
    named AS (
        SELECT place, wanted, arg_max(run_id, (run_id = wanted, started_at, run_id)) AS own_id
        FROM (
            SELECT
                unnest(names::VARCHAR[]) AS wanted,
                generate_subscripts(names::VARCHAR[], 1) AS place
        )
        LEFT JOIN runs ON wanted IN (run_id, scenario)
        GROUP BY place, wanted
    ),
    unlabelled AS MATERIALIZED (
        SELECT place, wanted, point.position, coalesce(own_id, point.run_id) AS found_id
        FROM named
        LEFT JOIN grid_runs AS point
            ON point.grid = CASE WHEN own_id IS NULL THEN rtrim(wanted, '/') END
    ),
    labelled AS (
        SELECT place, mark.position, mark.run_id AS marked_id, runs.run_id AS held_id
        FROM (
            SELECT place, regexp_extract(wanted, '^(.+)@([^@]+)$', ['owner', 'label']) AS part
            FROM unlabelled WHERE found_id IS NULL
        )
        JOIN run_labels AS mark ON mark.label = part.label
        LEFT JOIN runs ON runs.run_id = mark.run_id
        WHERE mark.scenario = part.owner OR starts_with(mark.scenario, rtrim(part.owner, '/') || '/')
        QUALIFY (mark.scenario = part.owner)
            = bool_or(mark.scenario = part.owner) OVER (PARTITION BY place)
    )
SELECT
    row_number() OVER (ORDER BY place, unlabelled.position, labelled.position) AS position,
    coalesce(found_id, held_id, error(coalesce(
        wanted || ' is run ' || marked_id || ', which has vanished; restore it from a backup',
        'no run or scenario ' || coalesce(wanted, 'NULL') || '; see the views runs and run_labels'
    ))) AS run_id
FROM unlabelled
LEFT JOIN labelled USING (place);

COMMENT ON MACRO TABLE find_runs IS 'The run_id of each name in a list, with its position from 1. A name is a run id, a scenario for its newest run, a grid for each point of its newest run, or SCENARIO@LABEL or GRID@LABEL for the runs with that label.';
