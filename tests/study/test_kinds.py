"""Each kind of result has one type and one view, and no code asks for a kind by name."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_type_hints, is_typeddict

import pytest
from scipy.stats import binomtest

from shipsim._results import KINDS, findings_of
from shipsim._results.statistics import clopper_pearson
from shipsim._views.kinds import VIEWS, view_of

ROOT = Path(__file__).parents[2]
STORED = sorted((ROOT / "tests" / "stored").glob("*/*/summary.json"))
OTHER_MEANINGS = {"name != 'run'"}
"""Comparisons in which the word is a column's name."""


def names_a_kind(node):
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return any(map(names_a_kind, node.elts))
    if isinstance(node, ast.Constant):
        return node.value in KINDS
    types = "|".join(kind.__name__ for kind in KINDS.values())
    return bool(re.fullmatch(rf"(\w+\.)?({types})(\.kind)?", ast.unparse(node)))


def branches_on_a_kind(node):
    match node:
        case ast.Compare(ops=[ast.In() | ast.NotIn()], comparators=[among]):
            return names_a_kind(among)  # On the left, the word would be a key or a column.
        case ast.Compare(left=left, comparators=others):
            return any(map(names_a_kind, [left, *others]))
        case ast.MatchValue(value=kind) | ast.MatchClass(cls=kind):
            return names_a_kind(kind)
        case ast.Call(func=ast.Name(id="isinstance"), args=[_, kind]):
            return names_a_kind(kind)
        case ast.Dict(keys=[_, _, *_] as keys):
            return all(key and names_a_kind(key) for key in keys)
    return False


def branches_in(source):
    found = {ast.unparse(node) for node in ast.walk(ast.parse(source)) if branches_on_a_kind(node)}
    return sorted(found - OTHER_MEANINGS)


def test_no_code_compares_against_a_kinds_name():
    package = ROOT / "shipsim"
    found = {path: branches_in(path.read_text("utf-8")) for path in package.rglob("*.py")}
    in_a_template = rf"""(==|!=| in) *[(\[]?["']({"|".join(KINDS)})["']"""
    for path in package.rglob("*.html"):
        found[path] = re.findall(in_a_template, path.read_text("utf-8"))
    assert {path: branches for path, branches in found.items() if branches} == {}


@pytest.mark.parametrize(
    "source",
    [
        'summary["kind"] == "fit"',
        'name not in ("sweep", "compare")',
        "summary.get('kind') != ForecastFindings.kind",
        "isinstance(findings, SweepFindings)",
        '{"sensitivity": 1, "optimise": 2}',
        'match kind:\n    case "run": pass',
    ],
)
def test_such_a_comparison_would_be_noticed(source):
    assert branches_in(source)


def test_every_kind_has_a_view_and_a_stored_sample():
    assert set(VIEWS) == set(KINDS.values())
    assert {json.loads(path.read_text("utf-8"))["kind"] for path in STORED} == set(KINDS)


def missing_keys(value, hint, path=""):
    """The keys that a type requires and a value lacks, at any depth."""
    if is_typeddict(hint) and value is not None:
        yield from (f"{path}.{key}" for key in hint.__required_keys__ - value.keys())
        for key, inner in get_type_hints(hint).items():
            yield from missing_keys(value.get(key), inner, f"{path}.{key}")
    elif isinstance(value, dict | list):
        for inner in get_args(hint):
            within = value.values() if isinstance(value, dict) else value
            for item in [value] if type(None) in get_args(hint) else within:
                yield from missing_keys(item, inner, path)


@pytest.mark.parametrize("path", STORED, ids=lambda path: "/".join(path.parts[-3:-1]))
def test_a_stored_summary_has_its_kinds_type(path):
    stored = json.loads(path.read_text("utf-8"))
    findings = findings_of(stored, {}, {})
    hint = next(
        kind.__annotations__["summary"]
        for kind in type(findings).__mro__
        if "summary" in kind.__annotations__
    )
    assert findings.kind == stored["kind"]
    assert stored.keys() <= get_type_hints(hint).keys()
    assert list(missing_keys(stored, hint)) == []
    assert view_of(findings).title()


def test_a_kind_from_a_later_release_opens_as_a_run():
    stored = {"kind": "audit", "scenarios": [{"name": "ferry"}]}
    assert view_of(findings_of(stored, {}, {})).title() == "ferry"


@pytest.mark.parametrize(
    ("modules", "heavy"),
    [
        ("shipsim._views.kinds, shipsim._views.modes.network", {"matplotlib", "scipy"}),
        ("shipsim._views.modes.crowd", {"matplotlib", "scipy", "numba"}),
        ("shipsim._study.design", {"pandas"}),
    ],
)
def test_words_need_no_drawing_and_a_design_no_tables(modules, heavy):
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not heavy & set(loaded)


@pytest.mark.parametrize(("hits", "runs", "among"), [(0, 7, 1), (7, 7, 5), (190, 200, 5)])
def test_the_clopper_pearson_interval_is_that_of_scipys_binomial_test(hits, runs, among):
    expected = binomtest(hits, runs).proportion_ci(1 - 0.05 / among)
    assert clopper_pearson(hits, runs, among) == pytest.approx(tuple(expected), abs=1e-10)
