"""Contact graphs, and the SEIAR process on them."""
