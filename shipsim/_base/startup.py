"""Whether this process may take shortcuts through other libraries in order to start sooner.

The shortcuts lean on private names of `inspect`, Mesa and Numba, and some of them alter those for
the whole process. So only the command line, and the workers that it starts, allow them.
"""

_allowed = False


def allow_shortcuts() -> None:
    """Call this before Mesa or any kernel is imported, in a process that is shipsim's own."""
    global _allowed
    _allowed = True


def shortcuts_allowed() -> bool:
    """False in a user's own Python process."""
    return _allowed
