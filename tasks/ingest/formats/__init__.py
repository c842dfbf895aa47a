"""File formats, each read into cells of text."""
