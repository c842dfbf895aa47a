"""The steps of the pipeline. Internal: names here may change in any release."""
