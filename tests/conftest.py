import sys
from contextlib import nullcontext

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
def no_report(monkeypatch):
    """Result folders get their tables alone. A report takes seconds to draw."""
    monkeypatch.setattr("shipsim._views.report.write_report", lambda *_: None)


@pytest.fixture
def blank_pictures(monkeypatch):
    """For a test of a report's words or files. Its figures are made, but saved as empty files."""
    monkeypatch.setattr("shipsim._views.style.save_png", lambda _, path: path.write_bytes(b""))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Call the command line, and get its exit code, output and errors.

    It runs in this process, and draws here too, since a second would load Matplotlib anew.
    """
    import gc

    from shipsim._cli import main

    def draw(findings, folder):
        from shipsim._views.report import write_report

        write_report(findings, folder)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("shipsim._cli.report_process.report_process", lambda _: nullcontext(draw))
    monkeypatch.setattr("shipsim._cli.allow_shortcuts", lambda: None)
    monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(gc, "set_threshold", lambda _: None)

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["shipsim", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code, *capsys.readouterr())

    return call
