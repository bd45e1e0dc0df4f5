"""The cache: each stage's results in Parquet, by plant, reused until their inputs change."""
