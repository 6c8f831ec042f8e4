"""What an outbreak's report says, against the result's own tables."""

import re

import numpy as np
import pytest
from builders import crewed_ferry, scenario_on

import shipsim
from shipsim._views.charts import course
from shipsim._views.kinds import view_of
from shipsim._views.modes.crowd import voyages_grid
from shipsim._views.text import care
from shipsim._views.text.settings import settings_of
from shipsim._views.text.wording import chance, mean_count, points

NOROVIRUS = {"outbreak.disease": "norovirus", "outbreak.scale": 6}


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    keys = {"infection__rule": "outbreak", "days": 4, "walks": 1, "runs": 40, "detail_runs": 0}
    base = scenario_on(tmp_path_factory.mktemp("ship"), crewed_ferry(), **keys)
    return lambda keys: shipsim.load_scenario(base, keys)


def said(result):
    return " ".join(view_of(result._findings).sentences())


def test_severity_and_shortage_follow_the_runs_and_are_stored(scenario, tmp_path):
    keys = {"outbreak.severity.multiplier": 9, "outbreak.severity.admission_days": 1}
    keys |= {"medical.beds": 0, "screening.test": "pcr", "boarding.prevalence": 0.2}
    shipsim.run(scenario(keys), jobs=1, out=tmp_path / "out")
    result = shipsim.load_result(tmp_path / "out")
    text, runs = said(result), result.runs
    beds, cabins = (runs["peak_beds"] > 0).mean(), (runs["peak_cabins"] > 0).mean()
    assert 0 < beds < 1
    assert f"0 beds, too few in {chance(beds)} of runs" in text
    assert f"0 isolation cabins (its empty cabins), too few in {chance(cabins)} of runs" in text
    assert "To give your own, set medical.isolation_cabins." in text
    admitted, on_board = runs[["admitted", "admitted_on_board"]].mean()
    assert f"average {mean_count(admitted)} ({mean_count(on_board)} on board)" in text
    assert f"screening turns away {mean_count(runs['turned_away'].mean())}" in text
    assert "of 32 people" in text
    for row in view_of(result._findings).overview().rows[1:]:
        assert re.fullmatch(r"\d+ to \d+", row[4])


def test_a_disease_with_no_severity_never_shows_none_as_zero(scenario):
    result = shipsim.compare(scenario({}), scenario(NOROVIRUS | {"name": "noro"}), jobs=1)
    outcomes, needs = care.grids(settings_of(result._findings))
    assert outcomes.rows[1][outcomes.header.index("Deaths")] == "n/a"
    assert [row[0] for row in needs.rows if row[1] == "noro"] == ["Isolation cabins"]
    assert "deaths" not in said(result)
    means = result.runs.groupby("scenario")["symptomatic"].mean()
    assert said(result).startswith(f"A mean of {mean_count(means['noro'])} fall ill with noro")


def test_several_voyages_are_counted_apart(scenario):
    keys = NOROVIRUS | {"voyages": 3, "outbreak.other_reports_per_100k": 2000}
    result = shipsim.run(scenario(keys), jobs=1)
    (setting,), voyages = settings_of(result._findings), result.table("voyages")
    assert re.match(r"In 3 voyages of 4 days, a mean of [\d.]+ of 80 people", said(result))
    assert "reaching 4 infections on one voyage" in said(result)
    assert f"other causes: {mean_count(result.runs['other_reports'].mean())} of" in said(result)
    assert not re.search("admissions|bed", said(result))
    for role, column, heads in (("passenger", "passengers", 24), ("crew", "crew", 8)):
        ends = course.shares_by_voyage(setting, role)[..., -1].ravel()
        assert ends == pytest.approx(voyages[f"confirmed_{column}"].to_numpy() / heads)
    (grid,) = voyages_grid([setting])
    means = voyages.groupby("voyage")["infected"].mean()
    assert [row[:2] for row in grid.rows] == [[str(n), mean_count(m)] for n, m in means.items()]


@pytest.mark.parametrize(
    ("keys", "has", "lacks"),
    [
        ({"masks.ratio": 1, "masks.on_duty": False}, "the first carriers wear none", "crew"),
        ({"masks.ratio": 1, "boarding.prevalence": 0.1}, "Masks come off in cabins", "carriers"),
        ({"masks.ratio": 1, "masks.on_duty": True}, "crew keep theirs on", "From"),
        ({"masks.crew_from": 2}, "From day 2 all the crew wear one, and nobody else", "carriers"),
    ],
)
def test_the_sentence_on_masks(scenario, keys, has, lacks):
    sentences = view_of(shipsim.run(scenario(keys), runs=1, jobs=1)._findings).sentences()
    (sentence,) = (text for text in sentences if text.startswith("Masks"))
    assert has in sentence
    assert lacks not in sentence


def test_the_reproduction_number_waits_for_those_who_linger_on_each_voyage(scenario):
    """Half a day latent and half a day ill, with no spread, leave out a voyage's last 2 days."""
    keys = {"outbreak.latent_days": 0.5, "outbreak.infectious_days": 0.5, "voyages": 2}
    keys |= NOROVIRUS | {"outbreak.duration_shape": 100}
    swept = shipsim.sweep(scenario(keys), {"outbreak.lingering_days": [0, 1]}, jobs=1)
    days = [np.flatnonzero(course.by_date(s).notna()) for s in settings_of(swept._findings)]
    assert [(found + 1).tolist() for found in days] == [[1, 2, 5, 6], [1, 5]]


def test_small_figures_keep_their_digits():
    assert [*map(chance, (0, 0.00005, 0.0052, 0.012, 0.05, 0.456))] == [
        *("0%", "0.005%", "0.52%", "1.2%", "5%", "46%")
    ]
    assert [*map(mean_count, (0, 0.00005, 0.256, 8.874, 20, 1234.5))] == [
        *("0", "0.00005", "0.26", "8.87", "20", "1,234")
    ]
    assert points(-0.00002) == "-0.002"
