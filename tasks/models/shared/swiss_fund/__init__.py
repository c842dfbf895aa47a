"""What the models of a Swiss fund share: its people, its bases, its balance sheet and the LPP."""
