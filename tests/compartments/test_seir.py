import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import shipsim


def run(days=48, **keys):
    return shipsim.run(shipsim.load_scenario("seir", {"days": days, "seir": keys}))


def test_the_final_size_equation():
    found = run(600, population=10**6, beta=0.4, alpha=0.2).runs.iloc[0]
    assert [found["r0"], found["infection_ratio"]] == approx([2, 0.79681], abs=1e-4)


@pytest.mark.parametrize("speed", [1, 40])
def test_decks_agree_with_equation_4_solved_by_scipy(speed):
    people, beta = np.array([200, 500]), speed * np.array([[0.6, 0.2], [0.05, 0.9]])

    def slope(_, y):
        s, e, i = y.reshape(3, 2)
        infections = s * (i @ (beta / people[:, None]))
        return np.concatenate([-infections, infections - e / 5.25, e / 5.25 - i / 7])

    exact = solve_ivp(slope, (0, 4), [199, 500, 0, 0, 1, 0], "LSODA", rtol=1e-10, atol=1e-10).y
    decks = {
        "a": {"people": 200, "infectious": 1, "beta": beta[0, 0], "beta_to": {"b": beta[0, 1]}},
        "b": {"people": 500, "beta": beta[1, 1], "beta_to": {"a": beta[1, 0]}},
    }
    table = run(4, decks=decks).table("decks")
    assert list(table["infected"]) == approx(people - exact[:2, -1], rel=1e-5)
    assert list(table["within_deck"] + table["between_deck"]) == approx(table["infected"] - [1, 0])


def test_one_deck_is_the_plain_model():
    plain, decked = run(), run(decks={"all": {"people": 3711, "infectious": 1}})
    assert decked.daily.equals(plain.daily)
    assert decked.runs["within_deck_share"][0] == approx(1)


def test_the_curves_cross_on_the_day_reported():
    result = run()
    daily = result.daily.set_index("day")
    lead, day = daily["exposed"] - daily["infectious"], result.runs["crossing_day"][0]
    assert lead[day - 1] > 0 >= lead[day]


def test_full_quarantine_stops_infection_from_its_day():
    result = run(quarantine_from=17, quarantine_efficacy=1)
    infected = result.daily["infected"]
    assert infected[14] < infected[15] == infected[47]
    averted = 1 - result.runs["cases"][0] / run().runs["cases"][0]
    assert result.runs["averted_share"][0] == approx(averted)


@pytest.mark.parametrize("mode", ["seir", "seaij", "seair"])
def test_a_bare_mode_runs_on_any_dates_and_reports(cli, tmp_path, mode):
    (tmp_path / "bare.toml").write_text(f'mode = "{mode}"\nstart = 2031-05-01\ndays = 9\n')
    code, out, _ = cli("run", "bare.toml", "--out", "out")
    assert code == 0 and "After 9 days" in out
    assert shipsim.load_result(tmp_path / "out").daily["date"].iloc[-1] == "2031-05-09"


def test_modes_compare_with_one_another(tmp_path):
    names = ["seir", "seair", "seaij", "seir-decks", "seaij-homogeneous"]
    result = shipsim.compare(names, out=tmp_path)
    assert list(result.runs["scenario"]) == names
    assert "R0 by class" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"infectious": 4000}, "more exposed and infectious"),
        ({"decks": {"5": {"people": 9}}}, "no first case"),
        ({"decks": {"5": {"people": 9, "beta_to": {"6": 1}}}}, "not another of its decks"),
    ],
)
def test_mistakes_are_refused(keys, message):
    with pytest.raises(shipsim.InputError, match=message):
        run(**keys)
