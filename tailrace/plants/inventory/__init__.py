"""The national inventory: its tables joined, searched, and written out as plant files."""
