"""Running batches of scenarios: directly, as Prefect tasks or on Dask, and the refresh."""
