"""Ranking keys by their effect on an outcome: sample their ranges, run, and judge the noise."""
