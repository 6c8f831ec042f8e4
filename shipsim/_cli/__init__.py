"""The command line: parse, call, print. Commands import what they need when they run."""

import gc
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Exit, Option, Typer

from shipsim._base.errors import InputError, StudyError
from shipsim._base.fallback_cache import set_library_folders
from shipsim._base.startup import allow_shortcuts
from shipsim._cli import decks, inference, scenarios, studies
from shipsim._cli.options import Jobs
from shipsim._version import __version__

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.command("app")
def open_page(
    port: Annotated[
        int | None, Option(metavar="N", help="Default: 8765, or any that is free.")
    ] = None,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the address, and open nothing.")
    ] = False,
    out: Annotated[Path, Option(metavar="DIR", help="Where results are kept.")] = Path("results"),
    jobs: Jobs = None,
) -> None:
    """Open a page in your browser: forecast, compare measures, and watch the ship."""
    import threading
    import webbrowser

    from shipsim._app.serve import serving

    gc.freeze()
    gc.set_threshold(50_000)
    with serving(port, out, jobs) as served:
        print(f"shipsim is open at {served.address}")
        print("Only this computer can reach it. Press Ctrl-C here to close it.", flush=True)
        if not no_browser:  # A browser in the terminal would not return.
            threading.Thread(target=webbrowser.open, args=[served.address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            served.run()


app.command()(inference.forecast)
app.command()(studies.run)
app.command()(studies.sweep)
app.command()(studies.compare)
app.command()(studies.sensitivity)
app.command()(studies.optimise)
app.command()(scenarios.animate)
app.command()(inference.fit)
app.command()(studies.report)
app.command("list")(scenarios.list_bundled)
app.command()(scenarios.new)
app.add_typer(decks.app, name="deck")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shipsim {__version__}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Simulate crowd flow and infection on ships. Start with `shipsim app`."""


def main() -> None:
    """Exit with 2 for a mistake in the input, 1 for a failure, and 130 when interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    # Importing the numerical libraries makes a million lasting objects. At its usual pace, and
    # again on exit, the garbage collector would spend two seconds looking through them.
    gc.set_threshold(1_000_000)
    # No matrix here is large, and the threads would spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    set_library_folders()
    allow_shortcuts()
    try:
        app(prog_name="shipsim")
    except (InputError, StudyError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()
