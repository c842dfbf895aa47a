"""The pandera schemas of the input tables, as they are checked and stored with each run."""
