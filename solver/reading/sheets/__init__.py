"""A file's bytes to a grid of cells: delimited text, workbooks and HTML."""
