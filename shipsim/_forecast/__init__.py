"""Forecasting an outbreak under way, and ranking what could still be done about it."""
