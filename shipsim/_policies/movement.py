"""Policies that change where people go, and so need a walk of their own."""

from shipsim._policies.bridge import Bridge
from shipsim._policies.measure import Measure, in_turn, share_of
from shipsim._scenario import policies


class Quarantine(Measure[policies.Quarantine]):
    """Whole cabins keep to themselves, and the crew who still work bring meals to the door."""

    def act(self, bridge: Bridge) -> None:
        crew = bridge._state.setup.roster.crew
        for role, share in ((~crew, self.keys.share), (crew, self.keys.crew_share)):
            bridge.confine(share_of(in_turn(bridge, role, "quarantine"), share))
        bridge._state.orders.quarantine = True


class Closures(Measure[policies.Closures]):
    """People go to another room that fits their outing, or else stay in their cabins."""

    def act(self, bridge: Bridge) -> None:
        bridge.cap(self.keys.places, 0)


class Caps(Measure[policies.Caps]):
    """People wait for a seat when the cap is reached."""

    def act(self, bridge: Bridge) -> None:
        bridge.cap(self.keys.places, self.keys.share)
        if bridge._state.scenario.evacuation is not None:
            # Those ashore are otherwise only dropped from the contacts, and would fill the cap.
            bridge.confine(~bridge.aboard)


class StaggeredMeals(Measure[policies.StaggeredMeals]):
    """Groups of cabins eat at different times."""

    def act(self, bridge: Bridge) -> None:
        groups, gap_s = self.keys.groups, 60 * self.keys.gap_minutes
        shifts = tuple((group - (groups - 1) / 2) * gap_s for group in range(groups))
        bridge._state.orders.meal_shifts_s = shifts
