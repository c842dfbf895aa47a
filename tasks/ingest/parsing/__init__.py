"""Parsing cells of text into numbers, dates, codes and units."""
