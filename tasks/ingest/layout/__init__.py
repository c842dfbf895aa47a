"""Finding the table in a grid of cells: titles, headers, columns, totals and blocks."""
