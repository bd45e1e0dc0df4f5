"""Prices, price levels and emission rates."""
