"""Until tests/support.py imports from ``assets``."""
