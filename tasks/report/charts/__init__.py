"""The report's charts, drawn with Altair."""
