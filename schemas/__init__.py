"""The schemas of scenarios, inputs and results. Internal: names here may change."""
