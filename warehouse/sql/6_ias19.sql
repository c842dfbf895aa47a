CREATE OR REPLACE VIEW ias19_by_member AS
SELECT
    run_id, scenario, member_id, year, status, obligation, plan_assets, net_liability, reserves,
    duration, service_cost, service_cost_interest, net_interest, interest_cost, interest_income,
    employer_contributions, member_contributions, benefits, curve_effect,
    return_beyond_interest, expected_obligation, expected_plan_assets, death_probability,
    leaving_probability, obligation_if_staying, assets_if_staying, reserves_at_year_end
FROM {{ias19_by_member}};

COMMENT ON VIEW ias19_by_member IS 'Each member''s IAS 19 figures, before collective assets and the asset ceiling.';
COMMENT ON COLUMN ias19_by_member.run_id IS 'The run.';
COMMENT ON COLUMN ias19_by_member.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN ias19_by_member.member_id IS 'As in the member file.';
COMMENT ON COLUMN ias19_by_member.year IS 'The valuation year. Balances are on its 1 January, and changes are those expected over it.';
COMMENT ON COLUMN ias19_by_member.status IS 'active, dormant, or future for someone who joins later.';
COMMENT ON COLUMN ias19_by_member.obligation IS 'The present value of the payments for past service.';
COMMENT ON COLUMN ias19_by_member.plan_assets IS 'The member''s own assets: the discounted insured capital, or the reserves.';
COMMENT ON COLUMN ias19_by_member.net_liability IS 'obligation less plan_assets. Below zero it is a surplus.';
COMMENT ON COLUMN ias19_by_member.reserves IS 'The reserves, whatever the assets'' method.';
COMMENT ON COLUMN ias19_by_member.duration IS 'The obligation''s duration in years; NULL if there is no obligation.';
COMMENT ON COLUMN ias19_by_member.service_cost IS 'The value on 1 January of the year''s service, less the member''s contributions.';
COMMENT ON COLUMN ias19_by_member.service_cost_interest IS 'A year''s interest on service_cost.';
COMMENT ON COLUMN ias19_by_member.net_interest IS 'interest_cost less interest_income.';
COMMENT ON COLUMN ias19_by_member.interest_cost IS 'The interest on the obligation, allowing for the year''s flows.';
COMMENT ON COLUMN ias19_by_member.interest_income IS 'The interest on the assets at the discount rate, allowing for the year''s flows.';
COMMENT ON COLUMN ias19_by_member.employer_contributions IS 'Premiums without risk cover, top-ups, and what benefits lack.';
COMMENT ON COLUMN ias19_by_member.member_contributions IS 'The member''s premiums without risk cover.';
COMMENT ON COLUMN ias19_by_member.benefits IS 'The expected payments on retirement, transfer and death.';
COMMENT ON COLUMN ias19_by_member.curve_effect IS 'What an unchanged sloping curve adds to the obligation as payments draw nearer.';
COMMENT ON COLUMN ias19_by_member.return_beyond_interest IS 'What the assets are expected to earn beyond interest_income, after fees.';
COMMENT ON COLUMN ias19_by_member.expected_obligation IS 'The obligation expected on the next 1 January, on the same assumptions.';
COMMENT ON COLUMN ias19_by_member.expected_plan_assets IS 'The assets expected on that day.';
COMMENT ON COLUMN ias19_by_member.death_probability IS 'The assumed chance of dying in the year.';
COMMENT ON COLUMN ias19_by_member.leaving_probability IS 'The assumed chance of leaving in the year, by transfer or dormancy.';
COMMENT ON COLUMN ias19_by_member.obligation_if_staying IS 'expected_obligation if the member neither dies nor leaves early in the year.';
COMMENT ON COLUMN ias19_by_member.assets_if_staying IS 'expected_plan_assets in that case.';
COMMENT ON COLUMN ias19_by_member.reserves_at_year_end IS 'The reserves on the next 1 January, which a death pays; 0 if paid before.';

CREATE OR REPLACE VIEW ias19_payments AS
SELECT
    run_id, scenario, member_id, year, payment
FROM {{ias19_payments}};

COMMENT ON VIEW ias19_payments IS 'The payments behind each member''s IAS 19 obligation, by year.';
COMMENT ON COLUMN ias19_payments.run_id IS 'The run.';
COMMENT ON COLUMN ias19_payments.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN ias19_payments.member_id IS 'As in the member file.';
COMMENT ON COLUMN ias19_payments.year IS 'The calendar year.';
COMMENT ON COLUMN ias19_payments.payment IS 'The expected benefit for past service, not discounted.';
