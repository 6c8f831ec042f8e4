"""The functions that users call. `shipsim` exports them."""
