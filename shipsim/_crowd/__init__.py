"""The crowd: Mesa agents plan each day, and a compiled kernel walks it."""
