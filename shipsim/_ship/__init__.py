"""Ships: their plans, the walking grid and the routes across it."""
