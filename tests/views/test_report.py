"""The report, in a real browser."""

import csv

import pytest
from browser import opened
from builders import ferry, scenario_on

import shipsim
from shipsim._views.charts import course, curves
from shipsim._views.text.settings import settings_of

SCRIPT, FORMULA = "<script>alert(1)</script>", "=1+1"


def pictures(page):
    found = page.eval_on_selector_all("img", "all => all.map(i => [i.alt, i.naturalWidth])")
    assert all(width > 500 for _, width in found)
    return [alt for alt, _ in found]


def test_users_text_stays_text(tmp_path):
    base = scenario_on(tmp_path, ferry(names=(SCRIPT, FORMULA)), days=6, name=SCRIPT)
    others = [shipsim.load_scenario(base, {"name": n, "masks.ratio": 1}) for n in (FORMULA, "$_$")]
    shipsim.compare(base, *others, jobs=1, out=tmp_path / "out")
    with opened(tmp_path / "out" / "report.html") as page:
        assert page.locator("script").count() == 0
        assert page.inner_text("h1") == f"{FORMULA}, $_$ against {SCRIPT}"
        assert "95% interval" in page.inner_text(".finding")
        assert {SCRIPT, FORMULA} <= set(page.locator("td").all_inner_texts())
        assert "Paired differences" in pictures(page)
    for path in (tmp_path / "out").glob("*.csv"):
        cells = {cell for row in csv.reader(path.read_text().splitlines()) for cell in row}
        assert {SCRIPT, f"'{FORMULA}"} <= cells or path.name == "waits.csv"  # Nobody waits here.
        assert FORMULA not in cells


@pytest.mark.parametrize(
    "vary",
    [
        {"masks.ratio": [0, 1]},
        {"masks.carriers": [True, False]},
        {"masks.ratio": [0, 1], "infection.carriers_leave": [None, 2], "seed": [1, 2]},
    ],
)
def test_a_sweeps_report_fits_a_phone_and_is_redrawn_the_same(small, tmp_path, cli, vary):
    out = tmp_path / "out"
    shipsim.sweep(small, vary, runs=2, jobs=1, out=out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    for path in [out / "report.html", out / "sweep.png", tmp_path / "ship.geojson"]:
        path.unlink()
    assert cli("report", out)[0] == 0
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before
    with opened(out / "report.html", width=400) as page:
        assert len(pictures(page)) == 5
        assert page.evaluate("document.documentElement.scrollWidth") <= 400
        assert "infection.distance_m" in page.inner_text("details")


CLIPPED = """[...document.querySelectorAll('td, th')].filter(cell => cell.offsetParent && (
    cell.getBoundingClientRect().right > innerWidth || cell.scrollWidth > cell.clientWidth + 1
)).map(cell => cell.innerText)"""


@pytest.mark.slow
def test_a_comparison_of_many_shows_them_all_on_a_phone_and_on_paper(tmp_path):
    base = scenario_on(tmp_path, ferry(), infection__rule="outbreak", days=5, walks=1)
    names = [f"a-scenario-with-a-rather-long-name-{n}" for n in range(14)]
    keys = [
        {"name": name, "masks.ratio": n / 13, "testing.per_day": n} for n, name in enumerate(names)
    ]
    scenarios = [shipsim.load_scenario(base, each) for each in keys]
    result = shipsim.compare(scenarios, runs=40, jobs=1, out=tmp_path / "out")
    (legend,) = course.through_the_voyage(settings_of(result._findings)).figure.legends
    assert [text.get_text() for text in legend.get_texts()] == names
    looks = {(line.get_color(), str(line._unscaled_dash_pattern)) for line in legend.get_lines()}
    assert len(looks) == 14
    assert curves.series_of(settings_of(result._findings)[5:6]) == {5: curves.looks(14)[5]}
    for width, media in ((360, "screen"), (760, "screen"), (688, "print")):  # A4, less its margins.
        with opened(tmp_path / "out" / "report.html", width=width) as page:
            page.emulate_media(media=media)
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            assert page.inner_text(".finding").startswith("A mean of")
            assert page.evaluate(CLIPPED) == []
            assert min(page.evaluate("[...document.images].map(i => i.width)")) > 600
