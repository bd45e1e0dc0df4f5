"""Checks of a plant's file, its records and its fit. Each names the likely slip."""
