"""The river cruiser's voyages, as whole processes."""

from tempfile import TemporaryDirectory

from measure import shipsim, show


def main() -> None:
    """Time the first run, which compiles, and the runs after it."""
    with TemporaryDirectory() as empty:
        cold = {"NUMBA_CACHE_DIR": empty, "SHIPSIM_CACHE": empty}
        show("run basic, compiling", shipsim("run basic", **cold), "30 s")
        show("run basic", shipsim("run basic", repeats=5, **cold), "5 s, 500 MB")


if __name__ == "__main__":
    main()
