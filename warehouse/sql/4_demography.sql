CREATE OR REPLACE VIEW population_by_age AS
SELECT
    run_id, scenario, year, sex, age, basis,
    opening, births, deaths, immigration, emigration, net_migration, population
FROM {{population_by_age}};

COMMENT ON VIEW population_by_age IS 'Each cohort''s year: opening + births - deaths + net_migration = population.';
COMMENT ON COLUMN population_by_age.run_id IS 'The run: its UTC start and a random suffix.';
COMMENT ON COLUMN population_by_age.scenario IS 'The name of the scenario; name/key=value,key=value in a grid.';
COMMENT ON COLUMN population_by_age.year IS 'The calendar year.';
COMMENT ON COLUMN population_by_age.sex IS 'men or women.';
COMMENT ON COLUMN population_by_age.age IS 'Age reached in the year; 99 means 99 and over.';
COMMENT ON COLUMN population_by_age.basis IS 'Where the year comes from: observed, built_in, projected, rates or totals.';
COMMENT ON COLUMN population_by_age.opening IS 'Persons on 1 January; NULL, like the flows, if the year before is not observed.';
COMMENT ON COLUMN population_by_age.births IS 'Live births, at age 0.';
COMMENT ON COLUMN population_by_age.deaths IS 'Deaths over the year.';
COMMENT ON COLUMN population_by_age.immigration IS 'Arrivals from abroad; NULL in past years.';
COMMENT ON COLUMN population_by_age.emigration IS 'Departures abroad; NULL in past years.';
COMMENT ON COLUMN population_by_age.net_migration IS 'Arrivals less departures, moves between cantons included; the residual in observed years.';
COMMENT ON COLUMN population_by_age.population IS 'Persons on 31 December.';
