"""Questions that take further runs: solve, explain and rerun. No model has code here."""
