import gzip

import networkx as nx
import pytest

from shipsim import InputError
from shipsim._modes.network.sources import read_graph

CLEAN = "a,b,minutes\nAna,Ben,30\nBen,Cy,7.5\n"
GRAPHML = """<?xml version="1.0"?>{}
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d" for="edge" attr.name="minutes"><default>15</default></key>
<graph edgedefault="directed"><node id="x"/><node id="y"/>
{}
</graph></graphml>"""


@pytest.fixture
def read(tmp_path):
    def call(content, name="edges.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        graph, notes = read_graph(tmp_path / name, reference_minutes=15)
        return graph, " ".join(notes)

    return call


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        gzip.compress(CLEAN.encode(), mtime=0),
        "Source;Target;Duration (min)\r\nCy;Ben;7,5\r\nBen;Ana;30\r\n".encode("utf-16"),
        "i,j,group,days,mean_seconds_per_contact_day\nAna,Ben,4,1,1800\nBen,Cy,4,2,450\n",
        "from\tto\thours\nAna\tBen\t0.5\nBen\tCy\t0.1250\n",
        "day,a,b,minutes\n1,Ana,Ben,20\n2,Ana,Ben,40\n2,Ben,Cy,15\n",
        "date,a,b,minutes\n2020-02-01 09:00,Ana,Ben,20\n2020-02-01 10:00,Ana,Ben,10\n,Ben,Cy,7.5\n",
    ],
)
def test_every_form_gives_the_same_graph(read, content):
    graph, _ = read(content)
    assert (graph.a.tolist(), graph.b.tolist()) == ([0, 1], [1, 2])
    assert graph.weights == pytest.approx([2, 0.5])


def test_repeats_loops_and_blanks_are_handled_and_counted(read):
    graph, notes = read("a,b,minutes\n1,2,15\n2,1,30\n2,3,\n3,4,90\n5,5,600\n1,4,0\n")
    assert len(graph) == 5
    assert graph.weights.tolist() == [3, 2, 6]
    for count in ("durations added: 1", "loops dropped: 1", "median: 1", "no length dropped: 1"):
        assert count in notes


def test_without_durations_a_repeat_adds_nothing(read):
    graph, notes = read("a,b\n1,2\n2,1\n1,2\n")
    assert (len(graph.a), graph.weights) == (1, None)
    assert "merged: 2" in notes


def test_durations_with_no_unit_are_relative(read):
    graph, notes = read("a,b,weight\n1,2,100\n2,3,300\n")
    assert graph.weights.tolist() == [0.5, 1.5]
    assert "no unit" in notes


def test_a_role_given_once_holds(read):
    graph, _ = read("source,target,source_role,role_b\n1,2,crew,\n1,3,,pax\n2,4,,staff\n")
    assert graph.crew.tolist() == [True, False, False, True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Cy,Di,long\n", "row 4: minutes 'long' is not a number"),
        (CLEAN + "Cy,Di,-3\n", "row 4: minutes '-3' is outside"),
        (CLEAN + "Cy,,3\n", "row 4: the target is blank"),
        (CLEAN + "Cy,Di,3,4\n", "row 4: the row has 4 cells"),
        ("a,b,role_a\n1,2,crew\n1,3,guest\n", "row 3: '1' has the role passenger here"),
        ("1,2\n2,3\n", "row 1: there is no column 'source'"),
        ("a,b\n1,1\n", "no contact between two people"),
        ("a,b\n", "no contact between two people"),
    ],
)
def test_a_malformed_table_names_its_row(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_graphml_as_networkx_writes_it(tmp_path):
    source = nx.MultiGraph()
    source.add_nodes_from([("Ana", {"role": "crew"}), ("Ben", {"age": 70}), "Cy", "Zoë"])
    source.add_edge("Ana", "Ben", seconds=900)
    source.add_edge("Ben", "Ana", seconds=900)
    source.add_edge("Ben", "Cy", seconds=450.0)
    nx.write_graphml(source, tmp_path / "ship.graphml.gz")
    graph, notes = read_graph(tmp_path / "ship.graphml.gz", 15)
    assert graph.weights.tolist() == [2, 0.5]
    assert graph.crew.tolist() == [True, False, False, False]
    assert "ignored the attribute 'age'" in " ".join(notes)


def test_graphml_is_known_by_its_content_and_has_defaults(read):
    graph, _ = read(GRAPHML.format("", '<edge source="y" target="x"/>'), "graph.txt")
    assert graph.weights.tolist() == [1]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<edge source="x" target="z"/>', "line 5: target 'z' is not the id of a node"),
        ('<edge source="x"/>', "line 5: this edge has no target"),
        ('<edge source="x" target="y"><data key="d">ten</data></edge>', "line 5: minutes 'ten'"),
        ('<edge source="x" target="y">', "line 6: this is not sound XML"),
        ('<node id="z"><graph/></node>', "line 5: only one flat graph"),
    ],
)
def test_malformed_graphml_names_its_line(read, body, message):
    with pytest.raises(InputError, match=message):
        read(GRAPHML.format("", body), "g.graphml")


def test_graphml_reads_no_other_file(read, tmp_path):
    (tmp_path / "minutes.txt").write_text("45")
    (tmp_path / "g.dtd").write_text('<!ENTITY long "45">')
    edge = '<edge source="x" target="y"><data key="d">&long;</data></edge>'
    for doctype in (
        f'<!DOCTYPE graphml [<!ENTITY long SYSTEM "{(tmp_path / "minutes.txt").as_uri()}">]>',
        f'<!DOCTYPE graphml SYSTEM "{(tmp_path / "g.dtd").as_uri()}">',
    ):
        with pytest.raises(InputError, match="entity 'long'"):
            read(GRAPHML.format(doctype, edge), "g.graphml")


def test_too_many_contacts_are_refused(read, monkeypatch):
    monkeypatch.setattr("shipsim._tables.kinds.edges.MAX_EDGES", 1)
    with pytest.raises(InputError, match="2 contacts, past the limit of 1"):
        read(CLEAN)
