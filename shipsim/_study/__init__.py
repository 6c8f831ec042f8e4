"""Runs, sweeps and comparisons, and the folders that keep their results."""
