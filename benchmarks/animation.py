"""Animations of both bundled ships, as whole processes."""

from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, show

_LARGE = "--set ship=diamond-princess"
_JOBS = (
    ("a.mp4", "", "15 s"),
    ("a.mp4", "--frames 1200", "the memory of 300 frames"),
    ("a.gif", "", ""),
    ("a.html", "", ""),
    ("a.mp4", _LARGE, ""),
    ("a.gif", _LARGE, ""),
    ("a.html", _LARGE, ""),
)


def main() -> None:
    """Time each format once the kernels are compiled, and give the size of its file."""
    with TemporaryDirectory() as folder:
        for warm_up in ("--day 1", f"--day 1 {_LARGE}"):
            measure("-m", "shipsim", "animate", "basic", *warm_up.split())
        for name, options, target in _JOBS:
            path = Path(folder, name)
            usage = measure("-m", "shipsim", "animate", "basic", *options.split(), "--out", path)
            size = f"{path.stat().st_size / 1e6:.1f} MB file"
            show(f"animate {path.suffix} {options}", usage, f"{size}   {target}")


if __name__ == "__main__":
    main()
