"""A plant's records: ingested, screened, filled and rated."""
