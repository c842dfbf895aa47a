"""Life tables: reading them, and turning them into a basis for annuities."""
