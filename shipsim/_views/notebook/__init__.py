"""How results and ships show themselves in a notebook."""
