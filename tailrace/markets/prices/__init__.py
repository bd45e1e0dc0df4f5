"""The energy prices, cost levels and emission rates of a scenario."""
