"""The squares of the maps of results. Whatever draws them needs no grid, and so no kernels."""

SQUARE_M = 1.2
