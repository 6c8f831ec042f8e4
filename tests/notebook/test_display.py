"""Results and ships as a notebook shows them."""

import pickle
import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import matplotlib
import pytest
from browser import opened
from builders import crewed_ferry, ferry, outbreak_on, scenario_on, write_ship
from matplotlib.text import Text
from PIL import Image

import shipsim

STORED = Path(__file__).parents[1] / "stored" / "format-1"
HOSTILE = r"<script>alert(1)</script> $5 to $10 \(x\)"


def pixels(png):
    return Image.open(BytesIO(png)).tobytes()


def first_picture(html):
    return pixels(b64decode(re.search('base64,([^"]+)', html)[1]))


def forecast(folder):
    (folder / "log.csv").write_text("date,cases\n2026-03-01,2\n2026-03-02,1\n")
    ship = write_ship(folder / "ferry.geojson", crewed_ferry())
    voyage = {"passengers": 24, "crew": 8, "sailed": "2026-03-01", "arrives": "2026-03-03"}
    return shipsim.forecast(
        folder / "log.csv", disease="norovirus", ship=ship, runs=600, jobs=1, **voyage
    )


def search(folder):
    scenario, menu = outbreak_on(folder, ferry(), days=3, walks=1), {"masks.ratio": [0, 1]}
    return shipsim.optimise(scenario, "infected<12", menu=menu, runs=80, jobs=1)


def network(_):
    scenario = shipsim.load_scenario("network", {"people.passengers": 150, "people.crew": 50})
    return shipsim.run(scenario, runs=3)


def sensitivity(_):
    return shipsim.sensitivity("seir", {"days": (10, 30)}, samples=4)


def slow(*values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


@pytest.mark.parametrize(
    "make",
    [
        sensitivity,
        *slow(
            search,
            forecast,
            network,
            lambda folder: shipsim.run(outbreak_on(folder, ferry(), days=3), runs=20, jobs=1),
            lambda _: shipsim.compare("seir", "seair", "seaij"),
            lambda _: shipsim.fit("seir", jobs=1),
            *(lambda _, n=n: shipsim.load_result(STORED / n) for n in ("sweep", "compare", "fit")),
        ),
    ],
)
def test_the_charts_are_those_of_the_report(tmp_path, make):
    result, out = make(tmp_path), tmp_path / "out"
    result.save(out)
    lead = first_picture((out / "report.html").read_text("utf-8"))
    assert first_picture(result._repr_html_()) == pixels(result.plot()._repr_png_()[0]) == lead
    assert set(result.charts) == {path.stem for path in out.glob("*.png")}
    last = list(result.charts)[-1]
    assert pixels(result.plot(last)._repr_png_()[0]) == pixels((out / f"{last}.png").read_bytes())


def test_a_chart_is_a_new_figure_that_saves_and_leaves_matplotlib_alone(tmp_path):
    before, result = dict(dict.items(matplotlib.rcParams)), shipsim.load_result(STORED / "compare")
    result.plot().savefig(tmp_path / "chart.svg")
    assert "<svg" in (tmp_path / "chart.svg").read_text("utf-8")
    assert result.plot() is not result.plot()
    assert dict(dict.items(matplotlib.rcParams)) == before
    with pytest.raises(shipsim.InputError, match=r"no chart 'pie'\. Choose from: differences, "):
        result.plot("pie")


def test_a_ship_draws_itself_whole_or_by_deck_and_is_unchanged(tmp_path):
    ship = shipsim.load_ship(write_ship(tmp_path / "ship.geojson", ferry()))

    def words(figure):
        return {text.get_text() for text in figure.findobj(Text)} & {"Mess", "Saloon"}

    assert (words(ship.plot()), words(ship.plot(2))) == ({"Mess", "Saloon"}, {"Saloon"})
    with pytest.raises(shipsim.InputError, match=r"no deck 3\. Choose from: 1, 2"):
        ship.plot(3)
    assert "12 berths for passengers" in ship._repr_html_()
    assert {pickle.loads(pickle.dumps(ship))} == {ship}


def test_a_card_keeps_text_as_text_and_to_itself_and_follows_a_dark_theme(tmp_path):
    html = shipsim.run(scenario_on(tmp_path, ferry(), name=HOSTILE))._repr_html_()
    assert not re.search(r"\$[^<]|\\[^<]|<style|<script", html)
    page = f'<meta charset="utf-8"><link rel="icon" href="data:,"><body style="color:#eee">{html}'
    (tmp_path / "page.html").write_text(page, "utf-8")
    with opened(tmp_path / "page.html", width=400) as shown:
        assert HOSTILE in shown.inner_text("body")
        colours = "[...document.querySelectorAll('body *')].map(e => getComputedStyle(e).color)"
        assert set(shown.evaluate(colours)) == {"rgb(238, 238, 238)"}
        assert shown.evaluate("document.documentElement.scrollWidth") <= 400
