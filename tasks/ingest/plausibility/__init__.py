"""Signs that a fund's records, though every cell reads, do not mean what we took them for."""
