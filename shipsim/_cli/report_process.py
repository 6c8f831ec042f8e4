"""Drawing the report in a second process, which loads Matplotlib while the first simulates.

That takes over a second from a run. If the process fails in any way, the first draws instead.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from shipsim._base.cores import end_with

if TYPE_CHECKING:
    from shipsim._results.findings import Findings
    from shipsim._scenario.schema import Scenario

Draw = Callable[["Findings", Path], None]


@contextmanager
def report_process(scenario: "Scenario") -> Iterator[Draw]:
    """Yield a function that writes the report of a study of this scenario into a folder."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )

    def send(message: object) -> None:
        with suppress(OSError):
            if process.stdin is not None:
                pickle.dump(message, process.stdin)
                process.stdin.flush()

    def draw(findings: "Findings", folder: Path) -> None:
        send((findings, folder))
        import shipsim._views.kinds  # noqa: F401  The terminal will need it.

        if process.wait() != 0:
            from shipsim._views.report import write_report

            write_report(findings, folder)

    try:
        send(scenario)
        yield draw
    finally:
        process.kill()
        with suppress(OSError, ValueError):
            process.communicate()


def _serve() -> None:
    end_with(int(sys.argv[1]))
    gc.disable()
    import shipsim._results.folder  # noqa: F401  The findings are unpickled with it.
    from shipsim._views.report import get_ready, write_report

    get_ready(pickle.load(sys.stdin.buffer))
    findings, folder = pickle.load(sys.stdin.buffer)
    # By now the runs have left every core free. Only Linux forks safely.
    forks = len(os.sched_getaffinity(0)) - 1 if sys.platform == "linux" else 0
    write_report(findings, folder, forks)
    os._exit(0)  # The files are closed, and the first process is waiting.


if __name__ == "__main__":
    _serve()
