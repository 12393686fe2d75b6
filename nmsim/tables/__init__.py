"""A run folder: `summary.json`, and one Parquet dataset for each table. See docs/tables.md."""

FORMAT = 1
