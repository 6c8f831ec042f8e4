"""The command line: parse, call, print. Commands import what they need when they run."""

import gc
import os
import sys
from typing import Annotated

import typer

from shipsim._base.errors import InputError, StudyError
from shipsim._base.startup import allow_shortcuts
from shipsim._cli import (
    animate,
    decks,
    fit,
    forecast,
    page,
    scenarios,
    search,
    sensitivity,
    studies,
)
from shipsim._cli.home import house_the_libraries
from shipsim._version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(page.app)
app.command()(forecast.forecast)
app.command()(studies.run)
app.command()(studies.sweep)
app.command()(studies.compare)
app.command()(sensitivity.sensitivity)
app.command()(search.optimise)
app.command()(animate.animate)
app.command()(fit.fit)
app.command()(studies.report)
app.command("list")(scenarios.list_bundled)
app.command()(scenarios.new)
app.add_typer(decks.app, name="deck")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shipsim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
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
    house_the_libraries()
    allow_shortcuts()
    try:
        app(prog_name="shipsim")
    except (InputError, StudyError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()
