"""A replay as a film, or as a page that plays it."""
