"""Giving Matplotlib and ezdxf folders to write in, where the home folder is read-only.

Left alone, they warn and list the fonts afresh in every process, and Matplotlib leaves a temporary
folder behind whenever one is killed.
"""

import os
from pathlib import Path

from shipsim._base.fallback_cache import can_write_in, fallback_folder

_FOLDERS = {"XDG_CACHE_HOME": "cache", "XDG_CONFIG_HOME": "config"}


def house_the_libraries() -> None:
    """Set their variables, for this process and those that it starts."""
    for variable, name in _FOLDERS.items():
        usual = Path(os.environ.get(variable) or os.path.expanduser(f"~/.{name}"))  # noqa: PTH111
        housed = all(can_write_in(usual / library) for library in ("matplotlib", "ezdxf"))
        if not housed and (spare := fallback_folder(name)):
            os.environ[variable] = str(spare)
            os.environ.setdefault("MPLCONFIGDIR", str(spare / "matplotlib"))
