"""app."""

import gc
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option

from shipsim._cli.options import Jobs


def app(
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
