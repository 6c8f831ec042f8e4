import sys

import pytest
from builders import ferry, scenario_on
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHIPSIM_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def small(tmp_path):
    """Twelve people on a two-deck ferry for four days."""
    return scenario_on(tmp_path, ferry(), days=4)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Call the command line in this process, and get its exit code, output and errors."""
    import gc

    from shipsim._cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(gc, "set_threshold", lambda _: None)

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["shipsim", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code, *capsys.readouterr())

    return call
