"""Sweeps over a list or table of settings."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest

import shipsim
from shipsim._study.listed import by_row, listed, sweep_of

ROWS = [
    {"name": "=1+1", "masks.ratio": 0.125, "infection.carriers": 2, "masks.carriers": True},
    {"name": "007", "masks.from": dt.date(2020, 1, 25), "masks.step": 0.1},
]
HEADER = "name,masks.ratio,infection.carriers,masks.carriers,masks.from,masks.step"


def points(given):
    design = sweep_of(shipsim.load_scenario("control"), given, None, None)
    return [point.values for point in design.points]


def test_each_setting_gives_the_rows_of_its_own_run():
    rows = [{"seir.beta": 0.5}, {"days": 20, "seir.alpha": 0.2}, {"seir.beta": 0.5}]
    result = shipsim.sweep("seir", rows)
    assert result.runs[["seir.beta", "days"]].to_numpy().tolist() == [[0.5, 48], [0.78, 20]]
    alone = [shipsim.run(shipsim.load_scenario("seir", row)).runs["infected"][0] for row in rows]
    assert result.runs["infected"].tolist() == alone[:2]
    assert result.summary["notes"] == ["1 setting(s) repeat an earlier one, and are run once."]
    design = listed(shipsim.load_scenario("seir"), rows)
    assert by_row(design, result._findings, "infected")[1].tolist() == alone


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n=1+1,0.125,2,true,,\n007,,,,2020-01-25,0.1\n",
        f"\ufeffMy plans\r\n\r\n{HEADER.title().replace(',', ';')};Notes\r\n"
        "=1+1;12,5 %;2,0;TRUE;;;dear\r\n007;NA;-;;25.01.2020;0,1;\r\n",
        f",{HEADER}\n0,=1+1,12.5%,2.0,True,,\n1,007,,,,25 Jan 2020,10%\n",
    ],
)
def test_a_file_gives_the_settings_of_the_list(tmp_path, text):
    (tmp_path / "plans.csv").write_bytes(text.encode())
    assert points(tmp_path / "plans.csv") == points(ROWS)


def test_so_do_a_dataframe_and_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [HEADER.split(","), *([r.get(key) for key in HEADER.split(",")] for r in ROWS)]:
        book.active.append(row)
    book.active["A2"].data_type = "s"
    book.save(tmp_path / "plans.xlsx")
    assert points(tmp_path / "plans.xlsx") == points(pd.DataFrame(ROWS)) == points(ROWS)


def test_a_blank_keeps_the_scenarios_value_and_none_restores_the_default(tmp_path):
    (tmp_path / "plans.csv").write_text("masks.ratio,days\n,12\nnone,12\n")
    assert [values["masks.ratio"] for values in points(tmp_path / "plans.csv")] == [0.1, 0]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("masks.ratio\n0.5\n50\n", "plans.csv, row 3: .*share from 0 to 1"),
        ("masks.ratoi\n0.5\n", "Did you mean 'masks.ratio'"),
        ("days,mask.ratio\n9,0.5\n", "Did you mean"),
        ("a,b\n1,2\n", "no heading is a scenario key"),
        ("days,Days\n8,9\n", "two columns for days"),
        ("days\n", "no row follows"),
        ("name\nmine\n", "change no key"),
        ("runs\n3\n", "changes no run"),
        ("masks.from\n01/02/2020\n", "year first"),
        ("days,masks.ratio\n9,#DIV/0!\n", "formula with no result"),
    ],
)
def test_mistakes_in_a_table(tmp_path, text, phrase):
    (tmp_path / "plans.csv").write_text(text)
    with pytest.raises(shipsim.InputError, match=phrase):
        points(tmp_path / "plans.csv")


def test_a_long_list_details_few_runs_of_each_setting():
    rows = [{"masks.ratio": n / 50} for n in range(50)]
    design = sweep_of(shipsim.load_scenario("basic"), rows, 200, None)
    assert {point.scenario.detail_runs for point in design.points} == {20}


def test_the_command_keeps_names_as_text(cli, tmp_path):
    (tmp_path / "plans.csv").write_text("name,seir.beta,days\n=<b>$a$,0.9,\n007,0.4,30\n")
    code, out, _ = cli("sweep", "seir", "--table", "plans.csv", "--out", "out")
    assert code == 0
    assert "(=<b>$a$) down to" in out
    assert "'=<b>$a$" in (tmp_path / "out/runs.csv").read_text()
    assert "<b>" not in (tmp_path / "out/report.html").read_text("utf-8")
    assert shipsim.load_result("out").runs["name"].tolist() == ["=<b>$a$", "007"]
    assert "not both" in cli("sweep", "seir", "--table", "plans.csv", "--vary", "days=3")[2]
