"""The walking kernel: seats, routes, steps and contacts over NumPy arrays."""
