"""Reading scenarios and input files. Nothing here knows a model.

A model declares each of its inputs as a `sources.Source`: a path, and a `Reader` made of its
columns, its vocabulary and its pandera schema. The file then takes these steps:

1. Decode (`formats`). The content tells the format, which gives grids of text or a cube.
2. Find the table (`layout.sheets.read_cells`). The header is found among titles and footers,
   a wide table or a publisher's layout is made long, and the scenario's `select` is applied.
   The result is `cells.Cells`: still text, and each cell knows its place in the file.
3. Cast (`layout.columns.cast`). Headers are matched to columns, `parsing` reads the numbers,
   dates and labels, total rows are left out, and stated units are checked. The result is a
   `Draft`: typed values, and the faults found so far.
4. Finish. The reader does what only its input needs, such as turning survivors into death
   probabilities. `sources.plain_reader` and `layout.records` serve the usual cases. The latter
   leaves out headings and footers, and asks `plausibility` for signs of a misreading.
5. Check (`check.check_table`). The draft passes its schema and becomes a `schemas.run.Input`,
   or one error names every faulty cell. `sound_rows` then lets the model check the others, and
   `reading` says how a file that passed was read.

Any step may add a note to the cells. All obey the scenario's `files` through `file_settings`,
and the service's `confinement`. `scenario` reads the YAML files themselves, and `publishers`
downloads and reads official statistics.
"""
