"""The `ias19` section of a plan: its assumptions, metrics, results and charts."""
