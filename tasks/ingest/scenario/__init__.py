"""Reading scenarios: from YAML files, through `extends`, `--set` and `vary`, to validated ones."""
