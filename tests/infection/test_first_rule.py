"""The outbreak agrees with the first release's rule, within sampling error."""

import pytest
from first_rule import beside_the_first


@pytest.mark.parametrize("measure", ["none", "masks", "quarantine"])
@pytest.mark.parametrize(
    ("ship", "walks", "runs"),
    [
        ("river-cruiser", 2, 500),
        pytest.param("river-cruiser", 8, 4000, marks=pytest.mark.slow),
        pytest.param("diamond-princess", 2, 1000, marks=pytest.mark.slow),
    ],
)
def test_means_and_spreads_agree(ship, walks, runs, measure):
    table = beside_the_first(ship, measure, walks=walks, runs=runs)
    assert table["mean_gap"].abs().lt(3).all()
    assert table["sd_gap"].dropna().abs().lt(3).tolist() == [True] * 4
