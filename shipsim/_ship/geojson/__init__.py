"""The ship file."""
