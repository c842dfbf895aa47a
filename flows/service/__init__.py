"""`serve`: a Prefect server, and a workspace's forms and schedule on it."""
