"""The record of infection passing from one person to another."""

import numpy as np

PASSED = np.dtype(
    [
        ("tick", "i4"),
        ("person", "i4"),
        ("source", "i4"),
        ("cell", "i4"),
        ("amount", "f8"),
        ("by_air", "?"),
    ],
    align=True,
)
"""`amount` is what it added to the person's risk."""
