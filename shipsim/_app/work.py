"""Running the page's commands, one piece of work at a time, since each takes every core."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from shipsim._app.relay import STARTED_BY, CommandStatus
from shipsim._app.result_store import ANIMATION, Ending, Record, located

_PATIENCE_S = 10


@dataclass
class Work:
    """A result that is waiting or under way."""

    folder: Path
    record: Record
    status: CommandStatus = field(default_factory=lambda: CommandStatus("Waiting for earlier work"))
    began: float | None = None
    process: subprocess.Popen[str] | None = None
    halted: Ending | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds(self) -> int:
        """How long it has run."""
        return 0 if self.began is None else round(time.monotonic() - self.began)


class WorkQueue:
    """The work lives here and not in the browser, so the page may be reloaded or closed."""

    def __init__(self, jobs: int | None) -> None:
        self._jobs = [] if jobs is None else [f"--jobs={jobs}"]
        self._executor, self._lock = ThreadPoolExecutor(1), threading.Lock()
        self._work: dict[Path, Work] = {}

    def get(self, folder: Path) -> Work | None:
        """The work on this folder, if any has yet to end."""
        return self._work.get(folder)

    def start(self, folder: Path, record: Record) -> None:
        """Queue the record's commands, unless they are queued already."""
        with self._lock:
            if folder not in self._work:
                record.save(folder)
                work = self._work[folder] = Work(folder, record)
                self._executor.submit(self._run_commands, work)

    def halt(self, folder: Path, ending: Ending = "cancelled") -> None:
        """Return once it has ended. Runs that were saved and days that were walked are kept."""
        with self._lock:
            if (work := self._work.get(folder)) is None:
                return
            work.halted = ending
            if work.began is None:
                self._end(work, ending)
            elif work.process is not None:
                work.process.terminate()
        if not work.ended.wait(_PATIENCE_S) and work.process is not None:
            work.process.kill()
            work.ended.wait(_PATIENCE_S)

    def close(self) -> None:
        """Stop everything, the last first so that nothing more begins."""
        for folder in reversed(list(self._work)):
            self.halt(folder, "stopped")
        self._executor.shutdown()

    def _run_commands(self, work: Work) -> None:
        with self._lock:
            if work.halted:
                return
            work.began = time.monotonic()
        done = False
        try:
            done = all(self._run(work, words) for words in work.record.commands)
        except OSError as error:
            work.status.read_line(f"Error: {error}")
        finally:
            with self._lock:
                self._end(work, "done" if done else work.halted or "failed")

    def _run(self, work: Work, words: list[str]) -> bool:
        if words[0] == "animate":
            out = [f"--out={work.folder / ANIMATION}"]
        else:
            out = [f"--out={work.folder}", *self._jobs]
        # The command must find this same shipsim, and be heard in one encoding.
        variables = {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONIOENCODING": "utf-8"}
        with self._lock:
            if work.halted:
                return False
            work.status = CommandStatus(notes=work.status.notes)
            work.process = process = subprocess.Popen(
                [sys.executable, "-P", "-m", "shipsim", *located(words, work.folder), *out],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env=os.environ | {STARTED_BY: str(os.getpid()), **variables},
                start_new_session=True,  # Ctrl-C is for the app, which then stops its work.
            )
        with process:
            for line in process.stderr or ():
                work.status.read_line(line)
        return process.returncode == 0

    def _end(self, work: Work, ending: Ending) -> None:
        work.record.ending = ending
        work.record.error = work.status.error() if ending == "failed" else ""
        try:
            if work.folder.is_dir():
                work.record.save(work.folder)
        finally:
            del self._work[work.folder]
            work.ended.set()
