"""One run over a home folder: its lock, its workers and the order of its work."""
