"""The `pensionflow` command: a module for each group of commands."""
