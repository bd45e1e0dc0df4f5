"""What Dagster is told: the steps, their lineage, and each run's versions, pages and checks."""
