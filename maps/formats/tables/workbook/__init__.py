"""Excel workbooks: a sheet a table."""
