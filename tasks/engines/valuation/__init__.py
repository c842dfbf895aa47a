"""The actuarial balance sheet of a Swiss fund: vested benefits, pensions, provisions, key figures.

Values are those of a 31 December. Sexes are by [men, women], and ages by [0 to 130].
"""
