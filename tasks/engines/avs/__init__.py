"""The engine of the AVS: contributions and old-age pensions, cohort by cohort.

It follows chapters 2 to 4 of Candolfi and Chaze (2008). Their equations have no numbers, so
docstrings cite the section and the symbol.
"""
