"""animate."""


def animate() -> None:
    """Not built yet."""
    raise NotImplementedError
