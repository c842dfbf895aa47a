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
    )
SELECT
    row_number() OVER (ORDER BY place, point.position) AS position,
    coalesce(
        own_id, point.run_id,
        error('no run or scenario ' || coalesce(wanted, 'NULL') || '; see the view runs')
    ) AS run_id
FROM named
LEFT JOIN grid_runs AS point ON point.grid = CASE WHEN own_id IS NULL THEN rtrim(wanted, '/') END;

COMMENT ON MACRO TABLE find_runs IS 'The run_id of each name in a list, with its position from 1. A name is a run id, a scenario for its newest run, or a grid for each point of its newest run.';
