"""The pydantic schemas of scenario files: a module for each model, and the shared sections."""
