from contextlib import nullcontext

import pytest


@pytest.fixture
def quick_cli(cli, monkeypatch):
    """The command line, drawing its report in this process, which has Matplotlib loaded."""
    from shipsim._views.report import write_report

    monkeypatch.setattr("shipsim._cli.drawer.drawer", lambda _: nullcontext(write_report))
    return cli
