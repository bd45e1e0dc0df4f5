"""The plant, the catalog of plants, and the registers of work done on them."""
