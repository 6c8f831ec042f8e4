"""Random streams. Each decision has its own, so that none disturbs another."""

from zlib import crc32

import numpy as np


def stream(seed: int, run: int, purpose: str, day: int = 0) -> np.random.Generator:
    """The generator for one purpose, in one run, on one day."""
    key = (run, crc32(purpose.encode()), day)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
