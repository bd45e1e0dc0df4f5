"""Readers of EIA-860 and 860M, ORNL's Existing Hydropower Assets, and HILARRI."""
