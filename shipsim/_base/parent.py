"""Ending a helper process with the one that started it, however that one ends."""

import os
import threading
import time

_LOOK_EVERY_S = 0.2


def end_with(parent: int) -> None:
    """Watch from a thread, which runs beside the kernels since they hold no interpreter lock."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_LOOK_EVERY_S)
        os._exit(1)

    if os.name == "posix":  # Elsewhere an orphan keeps its parent's number.
        threading.Thread(target=watch, daemon=True).start()
