import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from shipsim._base.errors import InputError
from shipsim._tables.kinds.manifest import ManifestRow, read_manifest


def people(path):
    return [(row.person, row.cabin, row.speed) for row in read_manifest(path).rows]


def test_reads_every_column_and_says_how(write):
    path = write(
        "Spring cruise\n\n"
        "Name; CABIN ;Role;Speed (m/s);Speed Up;speed-down;Job;Age;Diet\n"
        ";;;;;;;\n"
        " José ;012;Crew;1,25;0,5;NA;cook;40;vegan\n",
        "cp1252",
    )
    manifest = read_manifest(path)
    assert manifest.rows == (
        ManifestRow("José", "012", "crew", 1.25, 0.5, None, "cook", 40, f"{path}, row 5"),
    )
    for fact in ("semicolons", "cp1252", "row 3", "'Name' as person", "column 'Diet'", "'NA'"):
        assert fact in " ".join(manifest.notes)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nperson;cabin;speed\n007;101;1,125\n",
        "person  cabin  speed\n007     101    1.125  \n",
        "| person | cabin | speed |\n|---|---|---|\n| 007 | 101 | 1.125 |\n",
        ",person,cabin,speed\n0,007,101.0,1.125\n",
        "person,name,cabin,speed,job\n007,James,101,1.125 m/s\n",
        "person,cabin,speed\n-,-,-\n007,101,1.125\n",
        "person,cabin,speed\n,,m/s\n# aft\n007,101,1.125,\nperson,cabin,speed\nTotal,1,\n",
        'person,cabin,speed,remark\n"007" , "101","1,125","two\nlines"\n',
    ],
)
def test_layouts(write, text):
    assert people(write(text)) == [("007", "101", 1.125)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("person,cabin\n", "lists nobody"),
        ("a,101\nb,102\n", "row 1: there is no column 'person'"),
        ("person,cabin\na,1\n\na,2\n", "row 4: person 'a' is already in row 2"),
        ("person,cabin\n,1\n", "row 2: the person is blank"),
        ("person,cabin\na\n", "row 2: the cabin is blank"),
        ("person,cabin,role\na,1,cook\n", "row 2: role 'cook'"),
        ("person,cabin,speed\na,1,0.04\n", "row 2: speed '0.04' is outside 0.05 to 5 m/s"),
        ("person,cabin,speed_up\na,1,5.1\n", "row 2: speed_up '5.1' is outside"),
        ("person,cabin,speed\na,1,inf\n", "row 2: speed 'inf' is not a number"),
        ("person,cabin,speed\na,1,1,2\n", "row 2: the row has 4 cells"),
        ("person cabin job speed\na 1 1.2\n", "row 2: the row has 3 cells"),
        ("person,cabin,sped\na,1,1\n", "'sped'. Did you mean 'speed'"),
        ("person,cabin,roel\na,1,crew\n", "Did you mean 'role'"),
        ("person,cabin,speed (km/h)\na,1,4\n", "must be in m/s"),
        ("person,cabin,speed\n,,(km/h)\na,1,4\n", "row 2: .* must be in m/s"),
        ("id,name,cabin\n1,a,1\n", "both 'id' .* and 'name'"),
        ('person,cabin,job\na,1,"cook\nb,2,\n', "row 2: a quotation mark"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_manifest(write(text))


def test_a_workbook_with_a_cover_sheet_and_a_merged_cabin(workbook):
    rows = [[], ["person", "cabin", "speed"], ["007", 101.0, 1.125], [8, None, None]]
    path = workbook(Cover=[["Spring cruise"]], People=rows, merge="B3:B4")
    assert people(path) == [("007", "101", 1.125), ("8", "101", None)]
    assert read_manifest(path).rows[1].where.endswith("sheet 'People', row 4")


def test_two_likely_sheets_are_refused(workbook):
    rows = [["person", "cabin"], ["a", 1]]
    with pytest.raises(InputError, match="'May', 'June' could each"):
        read_manifest(workbook(May=rows, June=rows))


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_a_formula_with_no_result_is_not_a_blank(workbook, cell):
    with pytest.raises(InputError, match=r"row 2: speed .* formula with no result"):
        read_manifest(workbook(People=[["person", "cabin", "speed"], ["a", 1, cell]]))


def test_a_cut_workbook_is_refused(workbook, write):
    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        read_manifest(write(workbook(People=[["person"]]).read_bytes()[:200]))


@settings(
    max_examples=80,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(
    speeds=st.dictionaries(st.text("aé07,;|\"'", min_size=1), st.integers(50, 5000), min_size=1),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], ["Manifest, deck 4; final"]]),
)
def test_any_dialect_gives_the_same_people(
    write, speeds, separator, mark, encoding, newline, title
):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=newline)
    writer.writerows([title, ["Speed", "Cabin", "Person"]])
    for name, mm_per_s in speeds.items():
        writer.writerow([f"{mm_per_s / 1000:.3f}".replace(".", mark), "01", name])
    expected = [(name, "01", mm_per_s / 1000) for name, mm_per_s in speeds.items()]
    assert people(write(text.getvalue(), encoding)) == expected
