"""Pure equations of water and machines, which every other subject shares."""
