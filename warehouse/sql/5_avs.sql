CREATE OR REPLACE VIEW avs_contributions AS
SELECT run_id, scenario, year, sex, age, labour_status, persons, contributions
FROM {{avs_contributions}};

COMMENT ON VIEW avs_contributions IS 'AVS contributions by labour status. Empty cells have no row.';
COMMENT ON COLUMN avs_contributions.run_id IS 'The run.';
COMMENT ON COLUMN avs_contributions.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN avs_contributions.year IS 'The calendar year.';
COMMENT ON COLUMN avs_contributions.sex IS 'men or women.';
COMMENT ON COLUMN avs_contributions.age IS 'Age reached in the year; 99 means 99 and over.';
COMMENT ON COLUMN avs_contributions.labour_status IS 'employee, self_employed, inactive, unemployed or early_pensioner.';
COMMENT ON COLUMN avs_contributions.persons IS 'Residents in this status: the mean of 1 January and 31 December.';
COMMENT ON COLUMN avs_contributions.contributions IS 'In francs, at the same prices as the results.';

CREATE OR REPLACE VIEW avs_pensions AS
SELECT run_id, scenario, year, sex, age, civil_status, residence, pensioners, pensions
FROM {{avs_pensions}};

COMMENT ON VIEW avs_pensions IS 'AVS old-age pensions by civil status and residence. Empty cells have no row.';
COMMENT ON COLUMN avs_pensions.run_id IS 'The run.';
COMMENT ON COLUMN avs_pensions.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN avs_pensions.year IS 'The calendar year.';
COMMENT ON COLUMN avs_pensions.sex IS 'men or women.';
COMMENT ON COLUMN avs_pensions.age IS 'Age reached in the year; 99 means 99 and over.';
COMMENT ON COLUMN avs_pensions.civil_status IS 'single, married_one_pension, married_two_pensions, widowed or divorced.';
COMMENT ON COLUMN avs_pensions.residence IS 'switzerland or abroad.';
COMMENT ON COLUMN avs_pensions.pensioners IS 'Persons who draw an old-age pension in December.';
COMMENT ON COLUMN avs_pensions.pensions IS 'Old-age pensions over the year, in francs, at the same prices as the results.';

CREATE OR REPLACE VIEW avs_by_cohort AS
SELECT
    run_id, scenario, year, sex, age, year - age AS birth_year,
    coalesce(sum(contributions), 0) AS contributions,
    coalesce(sum(pensioners), 0) AS pensioners,
    coalesce(sum(pensions), 0) AS pensions
FROM (FROM avs_contributions UNION ALL BY NAME FROM avs_pensions)
GROUP BY run_id, scenario, year, sex, age;

COMMENT ON VIEW avs_by_cohort IS 'Both sides of the AVS by year, sex and age.';
COMMENT ON COLUMN avs_by_cohort.run_id IS 'The run.';
COMMENT ON COLUMN avs_by_cohort.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN avs_by_cohort.year IS 'The calendar year.';
COMMENT ON COLUMN avs_by_cohort.sex IS 'men or women.';
COMMENT ON COLUMN avs_by_cohort.age IS 'Age reached in the year; 99 means 99 and over.';
COMMENT ON COLUMN avs_by_cohort.birth_year IS 'The cohort; at age 99, that and all before it.';
COMMENT ON COLUMN avs_by_cohort.contributions IS 'In francs, at the same prices as the results.';
COMMENT ON COLUMN avs_by_cohort.pensioners IS 'Persons who draw an old-age pension in December.';
COMMENT ON COLUMN avs_by_cohort.pensions IS 'Old-age pensions over the year, in francs, at the same prices as the results.';
