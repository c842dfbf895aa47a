"""Landing runs and querying them. Internal: the SQL views are the public surface."""
