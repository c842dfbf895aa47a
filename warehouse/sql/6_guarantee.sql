CREATE OR REPLACE VIEW guarantee_by_member AS
SELECT
    run_id, scenario, member_id, year, status, reserves, employer_guarantee, member_guarantee,
    guarantee, deficit, top_up, settlement
FROM {{guarantee_by_member}};

COMMENT ON VIEW guarantee_by_member IS 'Each member on 1 January, after that day''s premium and before its payments. A simulation has the years up to its valuation.';
COMMENT ON COLUMN guarantee_by_member.run_id IS 'The run.';
COMMENT ON COLUMN guarantee_by_member.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN guarantee_by_member.member_id IS 'As in the member file.';
COMMENT ON COLUMN guarantee_by_member.year IS 'The calendar year.';
COMMENT ON COLUMN guarantee_by_member.status IS 'active or dormant; in the year of the settlement, retirement, transfer, death or end_of_plan.';
COMMENT ON COLUMN guarantee_by_member.reserves IS 'What the premiums have earned, with earlier top-ups.';
COMMENT ON COLUMN guarantee_by_member.employer_guarantee IS 'The guarantee on the employer''s contributions, if the member left that day.';
COMMENT ON COLUMN guarantee_by_member.member_guarantee IS 'The guarantee on the member''s own contributions.';
COMMENT ON COLUMN guarantee_by_member.guarantee IS 'Their sum.';
COMMENT ON COLUMN guarantee_by_member.deficit IS 'What the reserves lack of the guarantee, or zero.';
COMMENT ON COLUMN guarantee_by_member.top_up IS 'Paid that day by the employer, to keep member_guarantee funded.';
COMMENT ON COLUMN guarantee_by_member.settlement IS 'The deficit paid on leaving, within the year and before any free reserve. NULL in the valuation year of a simulation.';

CREATE OR REPLACE VIEW guarantee_statement AS
SELECT
    run_id, scenario, member_id, date, payer, gross, guaranteed, rate, value, basis,
    final_value, final_basis
FROM {{guarantee_statement}};

COMMENT ON VIEW guarantee_statement IS 'The statement of article 24 § 6: each contribution, its rate and its value.';
COMMENT ON COLUMN guarantee_statement.run_id IS 'The run.';
COMMENT ON COLUMN guarantee_statement.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN guarantee_statement.member_id IS 'As in the member file.';
COMMENT ON COLUMN guarantee_statement.date IS 'When it was due.';
COMMENT ON COLUMN guarantee_statement.payer IS 'employer or member.';
COMMENT ON COLUMN guarantee_statement.gross IS 'The gross contribution; NULL for an opening balance.';
COMMENT ON COLUMN guarantee_statement.guaranteed IS 'The part of it that is guaranteed.';
COMMENT ON COLUMN guarantee_statement.rate IS 'The legal rate on that date. Under the vertical method, each later year has its own.';
COMMENT ON COLUMN guarantee_statement.value IS 'On 1 January of the valuation year; NULL if it is due later, or already settled.';
COMMENT ON COLUMN guarantee_statement.basis IS 'How value is computed: legal_rate, or pivot_index under the five-year rule.';
COMMENT ON COLUMN guarantee_statement.final_value IS 'When the member stops; NULL after a death, or if that is beyond the run''s known years.';
COMMENT ON COLUMN guarantee_statement.final_basis IS 'How final_value is computed.';

CREATE OR REPLACE VIEW guarantee_member_costs AS
SELECT
    run_id, scenario, member_id, expected_cost, std_error
FROM {{guarantee_member_costs}};

COMMENT ON VIEW guarantee_member_costs IS 'What each member may cost the employer in a simulation, before any free reserve.';
COMMENT ON COLUMN guarantee_member_costs.run_id IS 'The run.';
COMMENT ON COLUMN guarantee_member_costs.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN guarantee_member_costs.member_id IS 'As in the member file.';
COMMENT ON COLUMN guarantee_member_costs.expected_cost IS 'The mean present value of top-ups and the settlement.';
COMMENT ON COLUMN guarantee_member_costs.std_error IS 'Its Monte Carlo standard error.';
