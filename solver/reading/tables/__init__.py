"""A grid to rows by field: the header, the choice of columns, and the rows that hold data."""
