"""The registry: one module for each intervention, from which all else follows."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from builders import crewed_ferry, scenario_on, write_ship

import shipsim
from shipsim._disease.outbreak.arrays import IN_PORT
from shipsim._forecast.candidates import Candidates
from shipsim._forecast.options import options_for
from shipsim._forecast.prior import SIDES, draws_at
from shipsim._forecast.question import Asked, question_of
from shipsim._interventions import INTERVENTIONS
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.records import Cases
from shipsim._scenario.schema import PRICED
from shipsim._study.search.menu import menu_for

ROOT = Path(__file__).parents[2]
VOYAGE = {"passengers": 24, "crew": 8, "sailed": "2026-03-01", "arrives": "2026-03-05"}
LOG = "date,new cases\n2026-03-01,1\n2026-03-02,1\n2026-03-03,1\n"
EVERYWHERE = f"""
import json, pathlib, shipsim
from shipsim._app.forms import FORMS
from shipsim._base.jit import on_first_compile
from shipsim._views.kinds import view_of

found = {{"package": shipsim.__file__, "compiled": False}}
on_first_compile(lambda: found.update(compiled=True))
keys = {{"ship": "ferry.geojson", "people.passengers": 24, "people.crew": 8, "days": 4, "walks": 1}}
usual = shipsim.load_scenario("cruise-norovirus", keys | {{"infection.carriers": 4}})
fogged = {{"name": "fogged", "fogging.from": 2, "prices.fogged_night": 7, "prices.confined_day": 0}}
compared = shipsim.compare(usual, shipsim.load_scenario(usual, fogged), runs=300, jobs=1)
means = compared.runs.groupby("scenario")[["by_surface", "fogged_nights", "cost"]].mean()
found["runs"] = means.to_dict("index")
grids = (panel for panel in view_of(compared._findings).from_modes("panels"))
found["uses"] = next(g.header for g in grids if g.title == "What the measures use")

forecast = shipsim.forecast(
    "log.csv", disease="norovirus", ship="ferry.geojson", runs=500, jobs=1, **{VOYAGE}
)
found["forecast"] = {{m["name"]: m for m in forecast.summary["forecast"]["measures"]}}
search = shipsim.optimise(usual, "infected<=6", chance=0.5, runs=20, trials=1, jobs=1)
found["search"] = search.table("bundles").set_index("measures")["cost"].to_dict()

form = FORMS["compare"]
given = {{name: field.example for name, field in form.fields.items()}}
answers = form.answers(given | {{"disease": "norovirus", "fogging": True}}, pathlib.Path.cwd())
found["page"] = form.plan(answers).commands[0], form.fields["fogging"].only_if
found["note"] = shipsim.run(
    shipsim.load_scenario(usual, {{"outbreak.disease": "flu", "fogging": {{}}}}), runs=1, jobs=1
).summary["notes"]
print(json.dumps(found))
"""


@pytest.fixture
def voyage(tmp_path):
    (tmp_path / "log.csv").write_text(LOG)
    ship = write_ship(tmp_path / "ferry.geojson", crewed_ferry())
    return {"cases": tmp_path / "log.csv", "ship": ship, **VOYAGE}


@pytest.mark.usefixtures("no_report")
def test_the_manuals_new_module_works_everywhere_and_recompiles_nothing(voyage, tmp_path):
    shipsim.forecast(**voyage, disease="norovirus", runs=500, jobs=1)  # It compiles the kernels.
    shipsim.run(scenario_on(tmp_path, crewed_ferry(), infection__rule="outbreak", testing={}))
    for folder in ("shipsim", "scenarios", "diseases", "decks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    (module,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "shipsim" / "_interventions" / "fogging.py").write_text(module)
    words, env = [sys.executable, "-c", EVERYWHERE], os.environ | {"PYTHONPATH": str(tmp_path)}
    found = json.loads(subprocess.check_output(words, cwd=tmp_path, env=env))

    assert (Path(found["package"]).parents[1], found["compiled"]) == (tmp_path, False)
    usual, fogged = found["runs"]["cruise-norovirus"], found["runs"]["fogged"]
    assert (usual["fogged_nights"], fogged["fogged_nights"], fogged["cost"]) == (0, 3, 3 * 7)
    assert fogged["by_surface"] < 0.8 * usual["by_surface"]
    assert "Nights of fogging" in found["uses"]
    ranked = found["forecast"]["Fog every room each night"]
    assert ranked["settings"] == {"fogging": {"efficacy": 0.9, "from": 4}}
    assert ranked["prevented"]["mean"] > 0
    assert "fogging" in found["forecast"]["All that keeps the ship open"]["settings"]
    assert found["search"]["fogging every night"] >= 4 * 300
    assert "fogging every night, once 0.25% are confirmed" in found["search"]
    command, only_if = found["page"]
    assert "input/fogging.toml" in command
    assert only_if == ["disease", ["norovirus"]]
    assert any("[fogging] changes nothing, since this disease does" in n for n in found["note"])


def test_no_intervention_is_named_in_more_than_three_files():
    """As a table, a dotted key or an attribute. A sentence for the user may give it as an example.

    The papers' modes have tables of their own with some of these names, and "quarantine" is also a
    value of an outing's `during`.
    """
    files = defaultdict(set)
    others = ("network", "seair", "seaij", "seir", "_crowd", "routines.py", "_tables")
    for path in (ROOT / "shipsim").rglob("*.py"):
        name = path.relative_to(ROOT / "shipsim").as_posix()
        for node in (
            () if any(w in name for w in others) else ast.walk(ast.parse(path.read_bytes()))
        ):
            word = getattr(node, "attr", None) or getattr(node, "value", None)
            if isinstance(word, str) and " " not in word and word.split(".")[0] in INTERVENTIONS:
                files[word.split(".")[0]].add(name)
    assert files.keys() == INTERVENTIONS.keys()
    assert {name: found for name, found in files.items() if len(found) > 3} == {}


def test_the_manual_has_every_key_and_price():
    policies, search = ((ROOT / f"docs/{n}.md").read_text("utf-8") for n in ("policies", "search"))
    rows = dict(re.findall(r"^\| `\[(\w+)\]`(.*(?:\n\| \|.*)*)", policies, re.MULTILINE))
    assert list(rows) == list(INTERVENTIONS)
    for name, kind in INTERVENTIONS.items():
        for key in kind.table.model_fields.keys() - {"from_", "at_cases", "at_share", "until"}:
            assert f"`{key}`" in rows[name], name
    for each in PRICED:
        assert re.search(rf"^\|.*`{each.column}`.*\|.*`{each.price}`", search, re.MULTILINE)


def offers(voyage, disease):
    """The forecast's single options, and the search's, for the same scenario."""
    scenario = question_of(Asked(**voyage, disease=disease)).scenario
    forecast = [option for option in options_for(scenario, 3) if not option.is_bundle]
    return forecast, [option for each in menu_for(scenario, None, []).measures for option in each]


@pytest.mark.parametrize("disease", ["norovirus", "covid-19", "h1n1"])
def test_a_disease_under_another_name_is_offered_the_same(voyage, tmp_path, disease):
    copy = shutil.copy(ROOT / "diseases" / f"{disease}.toml", tmp_path / "mine.toml")
    assert offers(voyage, copy) == offers(voyage, disease)


@pytest.mark.parametrize(
    ("disease", "suits"),
    [
        ("norovirus", {"reporting", "hand_washing", "cleaning"}),
        ("covid-19", {"reporting", "isolation", "testing", "masks", "ventilation"}),
    ],
)
def test_the_forecast_and_the_search_agree_on_what_suits_a_disease(voyage, disease, suits):
    forecast, search = ({t for o in found for t in o.tables} for found in offers(voyage, disease))
    assert forecast == suits | {"quarantine", "closures"}
    # The first two cannot be begun at sea, and the last would cost a forecast another walk.
    assert search - {"screening", "immunity", "staggered_meals"} == forecast


def test_a_vaccine_is_offered_only_for_a_disease_that_has_one(voyage, tmp_path):
    text = (ROOT / "diseases" / "covid-19.toml").read_text("utf-8")
    for line, efficacies in (("", set()), ("vaccine_efficacy = 0.85", {0.85})):
        (path := tmp_path / f"{len(line)}.toml").write_text(re.sub("vaccine_eff.*", line, text))
        found = {option.keys.get("immunity.efficacy") for option in offers(voyage, path)[1]}
        assert found - {None} == efficacies


def test_infection_in_port_has_a_route_of_its_own(voyage):
    """With no spread on board, half of 24 passengers are exposed in port, and none of the crew."""
    scenario = question_of(Asked(**voyage, disease="flu")).scenario
    draws = draws_at(np.full((400, len(SIDES)), 0.5), scenario, 3)
    given = {"prevalence": 0, "scale": 0, "port_on": 2, "port_share": 0.5, "run": np.arange(400)}
    draws |= {name: value + np.zeros(400, int) for name, value in given.items()}
    draws["run"] = 1 + 2 * draws["run"]
    course = Candidates(scenario, library_of(scenario), draws)
    course.sail(3)
    cases = Cases(course)
    assert (cases.records["route"] == IN_PORT).all()
    assert not cases.caught.any()
    assert len(cases.records) / 400 == pytest.approx(12, abs=0.4)
