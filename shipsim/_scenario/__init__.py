"""Scenarios: their keys, their defaults, and how files and overrides become one."""
