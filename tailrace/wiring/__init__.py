"""The vocabulary in which stages say what feeds what, and a way to run them in memory."""
