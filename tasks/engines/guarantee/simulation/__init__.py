"""A whole plan on simulated markets.

`risk` draws the paths and gathers the results, `book` lays out a chunk of members, `tables` lays
out the paths, and `kernel` takes each member through each year of each path.
"""
