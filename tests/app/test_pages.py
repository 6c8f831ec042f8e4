"""Each job in real Chromium, at desktop and phone width, with the keyboard alone."""

import shlex
import zipfile
from contextlib import contextmanager

import pytest
from apps import running
from browser import chromium, watched
from builders import crewed_ferry, write_ship
from playwright.sync_api import expect

import shipsim

DESKTOP, PHONE = 1280, 360
PATIENCE_MS = 400_000
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return tmp_path_factory.mktemp("my results")


@pytest.fixture(scope="module")
def visit(results):
    """A new tab on the first page. It must raise no error, and ask nothing of anyone else."""
    with running(results) as client, chromium() as browser:

        @contextmanager
        def tab(width=DESKTOP):
            page = browser.new_page(viewport={"width": width, "height": 800}, locale="en-US")
            faults, asked = watched(page)
            page.goto(address := str(client.base_url))
            yield page
            page.close()
            assert [fault for fault in faults if "status of 422" not in fault] == []
            assert [url for url in asked if not url.startswith((address, "data:"))] == []

        yield tab


def tab_to(page, target):
    for _ in range(80):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {target}")


def press(page, role, name, key="Enter"):
    tab_to(page, page.get_by_role(role, name=name).first)
    page.keyboard.press(key)


def open_job(page, name):
    with page.expect_navigation():
        press(page, "link", name)


def type_in(page, label, text):
    """Tab selects what a box holds, so typing replaces it."""
    tab_to(page, page.get_by_label(label, exact=True))
    page.keyboard.type(text)


def choose_file(page, label, path):
    tab_to(page, page.get_by_label(label, exact=True))
    page.get_by_label(label, exact=True).set_input_files(path)


def unfold(page, words):
    tab_to(page, page.locator("summary", has_text=words))
    page.keyboard.press("Enter")


def use_the_ferry(page, tmp_path):
    type_in(page, "Ship", "My")
    choose_file(page, "Ship file", write_ship(tmp_path / f"{MARKUP}.geojson", crewed_ferry()))


def fits_both_widths(page):
    before = page.viewport_size
    for width in (DESKTOP, PHONE):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.set_viewport_size(before)


def submit(page, button):
    """The work must outlast a reload."""
    fits_both_widths(page)
    press(page, "button", button)
    expect(page.get_by_role("progressbar")).to_be_visible(timeout=PATIENCE_MS)
    page.reload()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.get_by_role("progressbar")).to_be_hidden(timeout=PATIENCE_MS)
    expect(page.get_by_role("link", name="Download the folder")).to_be_visible()
    page.wait_for_load_state()
    unfold(page, "the command that repeats this")
    fits_both_widths(page)
    return page.frame_locator("iframe")


def folder_of(page, results):
    return results / page.url.rpartition("/")[2]


def test_a_forecast_from_typed_counts(visit, results, tmp_path):
    with visit(PHONE) as page:
        open_job(page, "Forecast an outbreak")
        type_in(page, "Passengers", "12")
        type_in(page, "Crew", "2")
        type_in(page, "Arrives", "03032026")
        use_the_ferry(page, tmp_path)
        type_in(page, "Counted up to", "03022026")
        type_in(page, "New cases among passengers, Mon 2 Mar", "1")
        unfold(page, "Fine tuning")
        type_in(page, "Outbreaks to simulate", "500")
        report = submit(page, "Make the forecast")
        expect(report.locator(".finding")).to_contain_text("That includes the 3 known")
        expect(report.locator("footer")).to_be_attached()
        page.wait_for_function("() => document.querySelector('iframe').offsetHeight > 1000")
        assert shipsim.load_result(folder_of(page, results)).summary["forecast"]["known"] == 3
        with page.expect_download() as download:
            press(page, "link", "Download the report")
        assert "That includes the 3 known" in download.value.path().read_text()
        open_job(page, "Change the answers")
        expect(page.get_by_label("Arrives")).to_have_value("2026-03-03")
        expect(page.locator("output:visible")).to_have_text(f"{MARKUP}.geojson")


def test_a_comparison_is_listed_downloaded_and_repeated_by_its_command(
    visit, results, tmp_path, cli
):
    with visit() as page:
        open_job(page, "Compare measures")
        use_the_ferry(page, tmp_path)
        type_in(page, "What spreads", "Risk")
        type_in(page, "Days on board", "2")
        type_in(page, "Shares who wear masks (%)", "100")
        unfold(page, "Fine tuning")
        type_in(page, "Voyages for each measure", "2")
        expect(submit(page, "Compare them").locator("h1")).to_have_text(
            "Masks for 100% against No measures"
        )
        folder, command = folder_of(page, results), page.locator("#command").text_content()
        with page.expect_download() as download:
            press(page, "link", "Download the folder")
        with zipfile.ZipFile(download.value.path()) as archive:
            archive.extractall(tmp_path)
        open_job(page, "Results")
        expect(page.get_by_role("link", name=f"contact risk on {MARKUP}")).to_be_visible()
        fits_both_widths(page)
    assert cli(*shlex.split(command)[1:], "--jobs", 1, "--out", "again")[0] == 0
    runs = shipsim.load_result(tmp_path / folder.name).runs
    assert len(runs) == 4 and runs.equals(shipsim.load_result(tmp_path / "again").runs)
    moved = shlex.split((tmp_path / folder.name / "command.txt").read_text())[-2]
    assert shipsim.load_scenario(tmp_path / folder.name / moved).ship.startswith(str(tmp_path))


def test_the_ship_is_watched(visit, results, tmp_path):
    with visit() as page:
        open_job(page, "Watch the ship")
        use_the_ferry(page, tmp_path)
        type_in(page, "Day of the voyage", "1")
        plays(page, submit(page, "Show the ship"))
        assert len(shipsim.load_result(folder_of(page, results)).daily) == 1
        open_job(page, "Fill the window")
        expect(page.locator("#clock")).to_contain_text("07:25")


def plays(page, player):
    expect(player.locator("#clock")).to_contain_text("07:25")
    tab_to(page, player.locator("#play"))
    page.keyboard.press("Enter")
    expect(player.locator("#clock")).not_to_contain_text("07:25", timeout=30_000)


def test_a_mistake_is_beside_its_field_and_nothing_typed_is_lost(visit):
    table = f"date,new cases\n2026-03-01,{MARKUP}"
    with visit(PHONE) as page:
        open_job(page, "Forecast an outbreak")
        type_in(page, "Crew", "many")
        press(page, "radio", "Type counts", "ArrowRight")
        type_in(page, "The table", table)
        type_in(page, "Isolate those who report: Since", "03")
        press(page, "button", "Make the forecast")
        crew = page.get_by_label("Crew", exact=True)
        expect(crew).to_be_focused()
        expect(crew).to_have_accessible_description("Give a whole number from 0 to 100,000.")
        expect(page.locator("#isolation_since-mistake")).to_contain_text("whole date")
        page.reload()
        expect(crew).to_have_value("many")
        type_in(page, "Crew", "400")
        page.keyboard.press("Enter")
        expect(page.locator("#pasted-mistake")).to_contain_text("The table, row 2")
        expect(page.locator("#pasted-mistake")).to_contain_text("<img src=x")
        fits_both_widths(page)
        press(page, "button", "Show the example")
        expect(crew).to_have_value("450")
        page.keyboard.press("Enter")
        expect(page.get_by_label("The table")).to_have_value(table)


def test_work_is_cancelled_from_its_page(visit):
    with visit(PHONE) as page:
        open_job(page, "Compare measures")
        with page.expect_navigation():
            press(page, "button", "Compare them")
        press(page, "button", "Cancel")
        expect(page.get_by_text("You cancelled this")).to_be_visible(timeout=30_000)
        fits_both_widths(page)


@pytest.mark.slow
@pytest.mark.parametrize("width", [DESKTOP, PHONE])
@pytest.mark.parametrize(
    ("job", "button", "finding"),
    [
        ("Forecast an outbreak", "Make the forecast", "That includes the 14 known"),
        ("Compare measures", "Compare them", "All together"),
        ("Watch the ship", "Show the ship", None),
    ],
)
def test_each_worked_example_runs_as_it_stands(visit, width, job, button, finding):
    with visit(width) as page:
        open_job(page, job)
        shown = submit(page, button)
        if finding:
            expect(shown.locator(".finding")).to_contain_text(finding)
        else:
            plays(page, shown)
