"""A fit claims no more than its data support, and records what they were."""

import hashlib
import json
import tomllib
from pathlib import Path

import pytest
from builders import crewed_ferry, scenario_on

import shipsim
from shipsim._views.text.wording import with_interval

pytestmark = pytest.mark.usefixtures("blank_pictures")

SAMPLES = Path(__file__).parents[1] / "tables" / "samples"
SHIP = {"start": "2024-03-04", "seir.population": 900, "seir.draws": 400}
MISS = "The model does not follow these data, so the fit gives no"


def lead(folder):
    return (folder / "report.html").read_text("utf-8").split('class="finding">')[1]


@pytest.mark.parametrize("method", ["mle", "least-squares"])
def test_a_finished_outbreak_gets_no_r0_and_the_reason(cli, tmp_path, method):
    data = SAMPLES / "finished_outbreak.csv"
    code, out, err = cli("fit", "seir", "--data", data, "--method", method, "--out", "o")
    first = next(line for line in err.splitlines() if line.startswith("Warning"))
    assert code == 0 and "follows the data poorly" in first and "level off at 351" in first
    assert f"{MISS} R0" in out and out.count("R0") == 1
    assert lead(tmp_path / "o").startswith(f"{MISS} R0")
    assert "Do not rely" in (tmp_path / "o" / "fitted.toml").read_text("utf-8")
    summary = shipsim.load_result(tmp_path / "o").summary
    assert summary["fit"]["follows_data"] is False and summary["parameters"]["r0"]["mean"] > 0


def test_an_older_result_that_missed_leads_with_it_when_redrawn(cli, tmp_path):
    cli("fit", "seir", "--data", SAMPLES / "finished_outbreak.csv", "--method", "mle", "--out", "o")
    summary = json.loads((tmp_path / "o" / "summary.json").read_text("utf-8"))
    summary["fit"] = {k: summary["fit"][k] for k in ("method", "data", "until", "cases_column")}
    (tmp_path / "o" / "summary.json").write_text(json.dumps(summary))
    assert cli("report", "o")[0] == 0 and lead(tmp_path / "o").startswith(MISS)


def test_the_cabin_model_leads_with_a_miss(tmp_path):
    (tmp_path / "log.csv").write_text("day,new cases\n1,300\n2,200\n3,0\n4,0\n")
    scenario = shipsim.load_scenario("seaij", {"days": 6, "seaij.abc.particles": 50})
    with pytest.warns(RuntimeWarning, match="follows the data poorly"):
        shipsim.fit(scenario, tmp_path / "log.csv", jobs=1, out=tmp_path / "o")
    assert lead(tmp_path / "o").startswith(MISS)
    assert shipsim.load_scenario(tmp_path / "o" / "fitted.toml").seaij.data.endswith("log.csv")


def test_the_crowd_leads_with_a_miss(tmp_path):
    keys = {"infection__rule": "outbreak", "days": 3, "outbreak__fit_replays": 50}
    scenario = scenario_on(tmp_path, crewed_ferry(), **keys)
    (tmp_path / "log.csv").write_text("day,new cases\n1,12\n2,0\n3,0\n")
    with pytest.warns(RuntimeWarning, match="its nearest run has 0 cases, where 12"):
        shipsim.fit(scenario, tmp_path / "log.csv", jobs=1, out=tmp_path / "o")
    assert lead(tmp_path / "o").startswith(f"{MISS} scale")
    assert shipsim.load_scenario(tmp_path / "o" / "fitted.toml").outbreak.data.endswith("log.csv")


def test_a_value_held_by_its_prior_is_not_given_as_an_estimate(tmp_path):
    scenario = shipsim.load_scenario("seir", SHIP | {"seir.priors.beta": "uniform(0.1, 0.68)"})
    shipsim.fit(scenario, SAMPLES / "week_starting.csv", method="mle", out=tmp_path / "o")
    assert "do not settle R0: the fit stops near 4.76" in lead(tmp_path / "o")[:120]


def test_no_estimate_lies_outside_its_interval():
    with pytest.warns(RuntimeWarning, match="follows the data poorly"):
        summary = shipsim.fit("seir", SAMPLES / "in_bed.csv", counts="daily", method="mle").summary
    figures = [f for f in (summary["outcomes"] | summary["parameters"]).values() if f["mean"]]
    assert any(not found["low"] <= found["mean"] <= found["high"] for found in figures)
    assert all(found["low"] <= found["estimate"] <= found["high"] for found in figures)
    skewed = {"mean": 3692, "low": 3708, "high": 3710}
    assert with_interval(skewed) == "3,708 to 3,710"
    assert with_interval(skewed | {"estimate": 3709}) == "3,709 (3,708 to 3,710)"


def test_a_fit_records_the_table_that_it_read_and_no_name_in_it(tmp_path):
    data, out = tmp_path / "log.csv", tmp_path / "o"
    rows = "".join(f"Müller{n},{n + 8:02}/03/2024,asthma\n" for n in range(4))
    data.write_bytes(f"name,onset,history\n{rows}".encode("cp1252"))
    scenario = shipsim.load_scenario("seir", SHIP)
    summary = shipsim.fit(scenario, data, date_order="day-first", method="mle", out=out).summary
    (recorded,), saved = summary["scenarios"], tomllib.loads((out / "fitted.toml").read_text())
    for keys in (recorded, saved):
        assert (keys["seir"]["data"], keys["seir"]["date_order"]) == (str(data), "day-first")
        assert (keys["description"], keys["format"]) == ("The seir model, fitted to log.csv", 2)
    assert summary["fit"]["cases"] == 4 and summary["fit"]["follows_data"]
    assert summary["fit"]["data_sha256"] == hashlib.sha256(data.read_bytes()).hexdigest()
    again = shipsim.fit(out / "fitted.toml", method="mle").summary
    assert again["parameters"]["r0"] == summary["parameters"]["r0"]
    for path in out.iterdir():
        assert b"ller0" not in path.read_bytes() and b"asthma" not in path.read_bytes()


def test_the_users_own_description_stays():
    scenario = shipsim.load_scenario("seir", SHIP | {"description": "Spring cruise"})
    summary = shipsim.fit(scenario, SAMPLES / "iso_week.csv", method="mle").summary
    assert summary["scenarios"][0]["description"] == "Spring cruise"


def test_a_weekly_table_from_another_year_starts_with_its_first_week():
    summary = shipsim.fit("seir", SAMPLES / "week_ending_reference.csv", method="mle").summary
    assert summary["fitted"]["start"] == "2024-03-04"
