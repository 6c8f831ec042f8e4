import pytest

import shipsim
from shipsim._interventions.masks import masked_share


def shares(name, **keys):
    masks = shipsim.load_scenario(name, {f"masks.{k}": v for k, v in keys.items()}).masks
    return [masked_share(masks, day - 3) for day in range(1, 14)]


def test_the_ramp_is_the_papers_table_1():
    assert shares("self-protection") == pytest.approx(
        [0.1] * 3 + [0.2, 0.3, 0.4, 0.5, 0.6] + [0.7] * 5
    )
    assert shares("self-protection", target=1)[10:] == pytest.approx([0.9, 1, 1])


def test_an_order_takes_effect_at_once():
    assert shares("control", target=0.8) == [0.1] * 3 + [0.8] * 10


def test_nobody_takes_a_mask_off():
    assert shares("control", ratio=0.9) == [0.9] * 13


@pytest.mark.parametrize(("carriers", "most"), [(False, 11), (True, 12)])
def test_the_share_is_of_everyone_and_carriers_may_be_exempt(small, carriers, most):
    keys = {"masks": {"ratio": "25%", "from": "2020-01-22", "step": 0.25, "carriers": carriers}}
    daily = shipsim.run(shipsim.load_scenario(small, keys)).daily
    assert daily["masked"].tolist() == [3, 6, 9, most]
