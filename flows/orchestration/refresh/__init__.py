"""The refresh: finding the scenarios that are out of date, and summing up what moved."""
