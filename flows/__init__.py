"""The two public Prefect flows, the command line and the service."""
