"""The contracts of scenarios and tables. Internal: names here may change in any release."""
