"""Pure equations of money over time, which every other subject shares."""
