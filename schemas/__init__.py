"""What derives from the declarations in `tailrace.tables`: pandera's checks, DuckDB's comments and
the data dictionary.
"""

from tailrace.tables import all_tables, all_views

__all__ = ["all_tables", "all_views"]
