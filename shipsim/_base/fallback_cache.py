"""A place for caches, ours and our libraries', for a user whose home cannot be written to."""

import os
from contextlib import suppress
from pathlib import Path
from tempfile import gettempdir

_FOLDERS = {"XDG_CACHE_HOME": "cache", "XDG_CONFIG_HOME": "config"}


def fallback_folder(name: str) -> Path | None:
    """None if there can be none. Numba runs what it finds there, so it must be the user's own."""
    with suppress(OSError, AttributeError):
        root = Path(gettempdir(), f"shipsim-{os.getuid()}")
        root.mkdir(mode=0o700, exist_ok=True)
        status = root.lstat()
        if status.st_uid == os.getuid() and status.st_mode & 0o777 == 0o700:
            (root / name).mkdir(exist_ok=True)
            return root / name if can_write_in(root / name) else None
    return None


def can_write_in(folder: Path) -> bool:
    """Whether a folder takes new files, or can be made."""
    nearest = nearest_existing(folder)
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def nearest_existing(path: Path) -> Path:
    """The path, or the first of its parents that this user can see."""
    path = path.absolute()
    return next((p for p in (path, *path.parents) if os.access(p, os.F_OK)), Path(path.anchor))


def set_library_folders() -> None:
    """Give Matplotlib and ezdxf folders to write in, for this process and those that it starts.

    Left alone, they warn and list the fonts afresh in every process, and Matplotlib leaves a
    temporary folder behind whenever one is killed.
    """
    for variable, name in _FOLDERS.items():
        usual = Path(os.environ.get(variable) or os.path.expanduser(f"~/.{name}"))  # noqa: PTH111
        writable = all(can_write_in(usual / library) for library in ("matplotlib", "ezdxf"))
        if not writable and (fallback := fallback_folder(name)):
            os.environ[variable] = str(fallback)
            os.environ.setdefault("MPLCONFIGDIR", str(fallback / "matplotlib"))
