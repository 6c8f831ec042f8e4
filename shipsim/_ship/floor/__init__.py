"""The floor that people walk: its grid, zones, spots and routes."""
