"""The outbreak rule: a person is infected when their dose passes a threshold drawn from Exp(1)."""

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import DAY_TICKS, Records, joined
from shipsim._infection.air import Air
from shipsim._infection.doses import PARCEL, RECEIVER, SOURCE, contact_doses
from shipsim._infection.guards import Guards
from shipsim._infection.illness import Illness
from shipsim._infection.passed import PASSED
from shipsim._scenario.outbreak import Outbreak
from shipsim._ship.layout import Layout


class OutbreakRule:
    """Everyone's infection through one run. `risk` is 1 for those ever infected."""

    def __init__(
        self,
        settings: Outbreak,
        layout: Layout,
        people: int,
        carriers: NDArray[np.intp],
        random: np.random.Generator,
    ) -> None:
        self._layout, self._air = layout, Air(layout.ship, settings)
        self._room_for_dose = random.exponential(size=people)
        self._draws = random.random((people, 2))
        self.illness = Illness(settings, people, carriers, random)
        self.risk = np.isfinite(self.illness.infected).astype(np.float64)
        # At an even split, the two rates are the ones that the scenario states.
        strength = 2 * settings.scale * self.illness.infectiousness
        self._contact_rates = strength * (1 - settings.air_share) * settings.contact_per_hour
        self._quanta = strength * settings.air_share * settings.quanta_per_hour

    def spread(self, today: WalkedDay, guards: Guards) -> Records:
        """Add up a day's doses, and return the infections in order of time."""
        parcels = self._parcels(today, guards)
        doses = np.zeros(len(self.risk))
        for batch in parcels:
            doses += np.bincount(batch["person"], batch["dose"], len(doses))
        caught = doses > self._room_for_dose
        passed = np.zeros(caught.sum(), PASSED)
        if len(passed):
            theirs = joined([batch.compress(caught[batch["person"]]) for batch in parcels])
            theirs = theirs.take(np.argsort(theirs["person"], kind="stable"))
            groups = np.split(theirs, np.flatnonzero(np.diff(theirs["person"])) + 1)
            passed[:] = [self._trace(group, today.first_tick) for group in groups]
        self._room_for_dose[~caught] -= doses[~caught]
        self.risk[caught] = 1
        self.illness.begin(passed["person"], (passed["tick"] + 0.5) / DAY_TICKS)
        return passed[np.argsort(passed["tick"], kind="stable")]

    def _parcels(self, today: WalkedDay, guards: Guards) -> list[Records]:
        illness = self.illness
        sources = (illness.infectious < today.day) & (illness.recovered > today.day - 1)
        sources &= guards.mixing
        receivers = (self.risk == 0) & guards.mixing
        windows = np.stack([illness.infectious, illness.recovered], axis=1) * DAY_TICKS
        found = list(self._air.doses(today, windows, self._quanta * sources, receivers, guards))
        if sources.any():
            parts = (SOURCE * sources + RECEIVER * receivers).astype(np.uint8)
            parcels, barriers = np.empty(len(today.contacts), PARCEL), guards.barriers(air=False)
            rates = self._contact_rates
            count = contact_doses(
                today.contacts, today.first_tick, parts, windows, rates, barriers, parcels
            )
            found.append(parcels[:count])
        return found

    def _trace(self, parcels: Records, midnight: int) -> tuple[int, int, int, int, float, bool]:
        """Find when one person's dose passed the threshold, and draw a source by its rate then."""
        person, start, end = int(parcels["person"][0]), parcels["start"], parcels["end"]
        rates = parcels["dose"] / (end - start)
        order = np.argsort(np.concatenate([start, end]), kind="stable")
        times = np.concatenate([start, end])[order]
        totals = np.maximum(np.cumsum(np.concatenate([rates, -rates])[order])[:-1], 0)
        taken = np.cumsum(totals * np.diff(times))
        step = np.searchsorted(taken, min(self._room_for_dose[person], taken[-1]))
        time = times[step + 1] - max(taken[step] - self._room_for_dose[person], 0) / totals[step]
        weights = np.cumsum(rates * ((start <= times[step]) & (end >= times[step + 1])))
        which, where = self._draws[person]
        parcel = parcels[min(np.searchsorted(weights, which * weights[-1], "right"), len(end) - 1)]
        cell = parcel["place"]
        if parcel["by_air"]:
            floor = self._layout.grid.room_cells[cell]
            cell = floor[int(where * len(floor))]
        tick = min(int(time), midnight + DAY_TICKS - 1)
        return tick, person, parcel["source"], cell, 1.0, parcel["by_air"]
