"""The river cruiser's voyages and studies, as whole processes."""

from tempfile import TemporaryDirectory

from measure import Usage, shipsim, show

STUDY = (
    "sweep basic --vary masks.ratio=0:1:0.1",
    "sweep self-protection --vary masks.target=0.5:1:0.1",
    "sweep control --vary masks.target=0.5:1:0.1",
)
"""Fang et al.'s eleven basic ratios, and their twelve scenarios five times each."""


def basic() -> None:
    """The first run, which compiles, and those after it."""
    show("--help", shipsim("--help", repeats=9), "0.3 s")
    with TemporaryDirectory() as empty:
        cold = {"NUMBA_CACHE_DIR": empty, "SHIPSIM_CACHE": empty}
        show("run basic, compiling", shipsim("run basic", **cold), "30 s")
        show("run basic", shipsim("run basic", repeats=7, **cold), "5 s, 500 MB")
        show("the same with no cache", shipsim("run basic", 3, **cold | {"SHIPSIM_CACHE": ""}))


def paper() -> None:
    """The three sweeps together."""
    shipsim("run basic")
    parts = [shipsim(line) for line in STUDY]
    whole = Usage(
        sum(part.seconds for part in parts),
        max(part.megabytes for part in parts),
        together_megabytes=max(part.together_megabytes for part in parts),
    )
    show("the paper's whole study, in three commands", whole, "45 s")


def growth() -> None:
    """Ten times the days, the policies and the runs."""
    shipsim("run basic")
    show("run basic, 130 days", shipsim("run basic --set days=130"))
    show("one mask policy", shipsim("sweep basic --vary masks.ratio=0.5", repeats=3))
    twelve = "sweep basic --vary masks.ratio=0.45:1:0.05"
    show("twelve mask policies", shipsim(twelve, repeats=3), "twice one")
    for runs in (20, 200):
        show(f"run basic, {runs} runs", shipsim(f"run basic --runs {runs}"), "flat memory")
