"""What runs: the Prefect flow and the command line. Only the flow is public."""
