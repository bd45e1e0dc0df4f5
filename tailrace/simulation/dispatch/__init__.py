"""Which units to run, and what the best choice gains."""
