CREATE OR REPLACE VIEW run_log AS
SELECT
    run_id, scenario, action, label, done_by, done_at::TIMESTAMP AS done_at,
    row_number() OVER (ORDER BY filename, place) AS position
FROM {{log}};

COMMENT ON VIEW run_log IS 'What was done to runs after they landed. It outlasts the runs.';
COMMENT ON COLUMN run_log.run_id IS 'The run, which may have been deleted.';
COMMENT ON COLUMN run_log.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN run_log.action IS 'label, unlabel, delete or drop_member_rows.';
COMMENT ON COLUMN run_log.label IS 'The label that was set or removed; else NULL.';
COMMENT ON COLUMN run_log.done_by IS 'The account that did it.';
COMMENT ON COLUMN run_log.done_at IS 'When, in UTC.';
COMMENT ON COLUMN run_log.position IS 'The order in which things were done, from 1.';

CREATE OR REPLACE VIEW run_labels AS
SELECT run_id, scenario, label, done_by AS set_by, done_at AS set_at, position
FROM run_log
WHERE label IS NOT NULL
QUALIFY action = 'label' AND position = max(position) OVER (PARTITION BY run_id, label);

COMMENT ON VIEW run_labels IS 'The labels of runs. SCENARIO@LABEL names such a run.';
COMMENT ON COLUMN run_labels.run_id IS 'The run.';
COMMENT ON COLUMN run_labels.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN run_labels.label IS 'The label, which no other run of the scenario has.';
COMMENT ON COLUMN run_labels.set_by IS 'The account that set it.';
COMMENT ON COLUMN run_labels.set_at IS 'When it was set, in UTC.';
COMMENT ON COLUMN run_labels.position IS 'Its place in run_log. The points of a grid are labelled in their order.';
