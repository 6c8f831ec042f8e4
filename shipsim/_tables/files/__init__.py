"""From a file to a table of text: its cells, its header and its rows."""
