"""From the cache to the DuckDB warehouse, and the record of what was last published."""
