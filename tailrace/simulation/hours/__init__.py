"""A plant hour by hour: flat, as plants are really run, and with perfect foresight."""
