import sys

import pytest
from builders import ferry, scenario_on
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

COMPILES = "tests/infection/test_first_rule.py"
NEED_NO_CROWD = (
    *("tests/tables/", "tests/compartments/", "tests/test_lai", "tests/test_wen"),
    *("tests/test_batista", "tests/inference/test_fits", "tests/inference/test_samplers"),
    *("tests/study/test_sensitivity_claims", "tests/importing/"),
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # Or xdist would sort the files by their size.


def pytest_collection_modifyitems(items):
    """One worker compiles the crowd's kernels for all, while the others have tests without them."""
    items.sort(
        key=lambda t: (not t.nodeid.startswith(COMPILES), not t.nodeid.startswith(NEED_NO_CROWD))
    )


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
