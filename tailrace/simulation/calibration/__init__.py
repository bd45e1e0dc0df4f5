"""Fitting a plant to what it really generated."""
