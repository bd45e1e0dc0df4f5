"""The pipeline as Dagster assets, one file for each step of the chain.

ingest, validate, markets, simulate, economics, ghg, decision, studies, warehouse, report

The subfolders hold what the steps share. Only ``recording`` imports Dagster.
"""
