"""What the models of a Swiss fund share: the figures of the LPP, and the metrics of transfers."""
