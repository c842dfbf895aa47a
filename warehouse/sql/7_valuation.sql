CREATE OR REPLACE VIEW valuation_by_member AS
SELECT
    run_id, scenario, year, kind, "row", member_id, sex, age, count, capital, basis,
    insured_salary, savings, lpp_savings, minimum_benefit, pension, annuity_factor,
    reversion_factor, death_probability, expected_interest, expected_credit, expected_payments,
    expected_retirement_loss, expected_other, expected_capital
FROM {{valuation_by_member}};

COMMENT ON VIEW valuation_by_member IS 'Each row of a Swiss fund''s members and pensioners on 31 December. Amounts are for one person, so multiply them by count.';
COMMENT ON COLUMN valuation_by_member.run_id IS 'The run.';
COMMENT ON COLUMN valuation_by_member.scenario IS 'The name of its scenario.';
COMMENT ON COLUMN valuation_by_member.year IS 'The year of the closing.';
COMMENT ON COLUMN valuation_by_member.kind IS 'active, or the kind of pension: old_age, disability, spouse or child.';
COMMENT ON COLUMN valuation_by_member.row IS 'The row in the file of members, or in that of pensioners.';
COMMENT ON COLUMN valuation_by_member.member_id IS 'As in that file, if it has one.';
COMMENT ON COLUMN valuation_by_member.sex IS 'men or women, if the file says.';
COMMENT ON COLUMN valuation_by_member.age IS 'The exact age, or the LPP age where only the year of birth is given.';
COMMENT ON COLUMN valuation_by_member.count IS 'The number of people that the row stands for.';
COMMENT ON COLUMN valuation_by_member.capital IS 'An active member''s vested benefit, or the value of the pension with its reversion.';
COMMENT ON COLUMN valuation_by_member.basis IS 'The amount that sets a vested benefit: savings, minimum_benefit or lpp_savings.';
COMMENT ON COLUMN valuation_by_member.insured_salary IS 'The salary on which the plan''s credits are reckoned.';
COMMENT ON COLUMN valuation_by_member.savings IS 'The savings account.';
COMMENT ON COLUMN valuation_by_member.lpp_savings IS 'The shadow account of the legal minimum, if the file gives it.';
COMMENT ON COLUMN valuation_by_member.minimum_benefit IS 'The minimum of art. 17 LFLP, if the file gives it or its parts.';
COMMENT ON COLUMN valuation_by_member.pension IS 'The yearly pension in payment.';
COMMENT ON COLUMN valuation_by_member.annuity_factor IS 'The value of the holder''s own pension of 1 a year.';
COMMENT ON COLUMN valuation_by_member.reversion_factor IS 'The value of the spouse''s pension that it leaves.';
COMMENT ON COLUMN valuation_by_member.death_probability IS 'A pensioner''s probability of dying next year.';
COMMENT ON COLUMN valuation_by_member.expected_interest IS 'Next year''s interest: credited on the savings, or technical on a pensioner''s capital.';
COMMENT ON COLUMN valuation_by_member.expected_credit IS 'Next year''s savings credit.';
COMMENT ON COLUMN valuation_by_member.expected_payments IS 'Next year''s lump sum, or its pensions with interest up to 31 December.';
COMMENT ON COLUMN valuation_by_member.expected_retirement_loss IS 'What a pension that starts next year is worth beyond the capital that buys it.';
COMMENT ON COLUMN valuation_by_member.expected_other IS 'The rest of the change: a legal floor, or indexation and a cut of the technical rate.';
COMMENT ON COLUMN valuation_by_member.expected_capital IS 'The capital a year on: capital plus the other expected amounts, less expected_payments. It allows for deaths and the spouses that they leave.';
