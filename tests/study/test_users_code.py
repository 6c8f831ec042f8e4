"""An error in a user's Policy or Person names its line."""

from pathlib import Path

import pytest

import shipsim
from shipsim._base.errors import StudyError


def lookup():
    return {}["nothing"]  # helper


class Faulty(shipsim.Policy):
    def __init__(self, fault):
        super().__init__()
        self.fault = fault

    def act(self, bridge):
        if self.fault == "order":
            bridge.cap("no such room", 0.5)  # order
        if self.fault == "library":
            bridge.people["no such column"]  # library
        lookup()


class Lost(shipsim.Person):
    def plan_day(self, day):  # place
        return [shipsim.Action(0, "no such room")]


class Blank(shipsim.Person):
    def plan_day(self, day):  # nothing
        pass


class Unborn(shipsim.Person):
    def __init__(self, *given):
        self.age = 1 / 0  # made


def place_of(mark):
    lines = Path(__file__).read_text().splitlines()
    (number,) = [n for n, line in enumerate(lines, 1) if line.endswith(f"  # {mark}")]
    return f"{__file__}, line {number},"


@pytest.mark.parametrize("rule", ["risk", "outbreak"])
@pytest.mark.parametrize(
    ("code", "mark", "what"),
    [
        ({"policies": [Faulty("helper")]}, "helper", "KeyError"),
        ({"policies": [Faulty("library")]}, "library", "KeyError"),
        ({"policies": [Faulty("order")]}, "order", "'no such room' is not"),
        ({"person": Lost}, "place", "'no such room' is not"),
        ({"person": Blank}, "nothing", "TypeError"),
        ({"person": Unborn}, "made", "ZeroDivisionError"),
    ],
)
def test_a_failed_run_names_the_line(small, rule, code, mark, what):
    with pytest.raises(StudyError, match=what) as caught:
        shipsim.run(shipsim.load_scenario(small, {"infection.rule": rule}, **code), jobs=1)
    assert place_of(mark) in str(caught.value)


def test_a_worker_names_the_line(small):
    class Typo(shipsim.Policy):  # A local class travels as code, as one in a script does.
        def act(self, bridge):
            bridge.mask([10**6])  # worker

    with pytest.raises(StudyError) as caught:
        shipsim.run(shipsim.load_scenario(small, policies=[Typo()]), runs=2, jobs=2)
    assert place_of("worker") in str(caught.value)


def test_an_animation_names_the_line(small, tmp_path):
    with pytest.raises(shipsim.InputError) as caught:
        shipsim.animate(shipsim.load_scenario(small, person=Lost), tmp_path / "day.html")
    assert place_of("place") in str(caught.value)
