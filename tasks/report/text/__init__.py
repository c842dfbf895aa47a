"""Results in words: findings, amounts, parameters and plain tables."""
