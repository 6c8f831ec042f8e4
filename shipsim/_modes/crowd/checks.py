"""All that can be found wrong with a crowd scenario before it runs."""

from shipsim._base.errors import InputError
from shipsim._disease.measures.checks import check_policies
from shipsim._disease.measures.movement import seats_are_scarce
from shipsim._disease.outbreak.course import has_own_walks
from shipsim._disease.state import first_carriers
from shipsim._modes.base import Caution
from shipsim._modes.crowd.crowds import setup_of
from shipsim._scenario.schema import Scenario, origin


def check(scenario: Scenario) -> list[str]:
    """Raise InputError for whatever would stop a run, and return notes for the user."""
    came_from = origin(scenario)
    if came_from.person is not None:
        _require_a_person(came_from.person)
    setup = setup_of(scenario)
    first_carriers(scenario, setup, run=1)
    check_policies(scenario, setup)
    notes = list(setup.notes)
    if scenario.infection.rule != "outbreak":
        if "outbreak" in came_from.written:
            notes.append('[outbreak] has no effect unless infection.rule is "outbreak".')
        return notes
    takes_people_out = came_from.policies or (scenario.isolation and scenario.isolation.share)
    if seats_are_scarce(scenario) and takes_people_out and not has_own_walks(scenario, setup):
        notes.append(
            Caution(
                f"{scenario.name}: runs share their walks, so people who are isolated or taken "
                "ashore still hold seats under the cap. With many cases, that can make infections "
                f"read a tenth too low. Set walks = {scenario.runs} to walk each run without them."
            )
        )
    return notes


def _require_a_person(kind: object) -> None:
    from shipsim._crowd.person import Person

    if not (isinstance(kind, type) and issubclass(kind, Person)):
        raise InputError(f"person is {kind!r}, but must be a subclass of shipsim.Person.")
