"""The air of a ship's rooms, followed from day to day."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import Records
from shipsim._infection.doses import CLEARED, EMISSION, PARCEL, TICKS_PER_HOUR, air_doses
from shipsim._infection.guards import Guards
from shipsim._scenario.outbreak import Outbreak
from shipsim._ship.plan import CABIN_KINDS, Ship

DEFAULT_HEIGHT_M = 2.4
_PARCELS_AT_ONCE = 1_000_000


class Air:
    """Outdoors nothing builds up, and corridors and stairs are not followed."""

    def __init__(self, ship: Ship, settings: Outbreak) -> None:
        usual = {False: settings.air_changes_per_hour, True: settings.cabin_air_changes_per_hour}
        given = np.array([room.air_changes_per_hour for room in ship.rooms], np.float64)
        self._changes = np.where(
            np.isnan(given), [usual[room.kind in CABIN_KINDS] for room in ship.rooms], given
        )
        self._volumes_m3 = ship.areas_m2 * [r.height_m or DEFAULT_HEIGHT_M for r in ship.rooms]
        self._indoors = np.array([not room.outdoor for room in ship.rooms])
        self._other_loss = settings.other_loss_per_hour
        self._breathing = np.array(
            [settings.breathing_m3_per_hour, settings.active_breathing_m3_per_hour], np.float64
        )
        self._emissions = np.empty(0, EMISSION)

    def doses(
        self,
        today: WalkedDay,
        windows: NDArray[np.float64],
        quanta: NDArray[np.float64],
        receivers: NDArray[np.bool_],
        guards: Guards,
    ) -> Iterator[Records]:
        """Today's parcels, given each person's infectious window and quanta an hour."""
        barriers = guards.barriers(air=True)
        losses = np.maximum(self._changes, guards.least_air_changes) + self._other_loss
        stays, earlier = today.stays_by_room, self._emissions
        indoors = self._indoors[stays["room"]]
        sources = stays.compress(indoors & (quanta * barriers.outward > 0)[stays["person"]])
        new, who = np.zeros(len(sources), EMISSION), sources["person"]
        new["source"], new["room"] = who, sources["room"]
        new["start"] = np.maximum(sources["start"], windows[who, 0])
        new["end"] = np.minimum(sources["end"], windows[who, 1])
        masks = np.where(barriers.masks_off[new["room"]], 1, barriers.through_mask[who])
        new["quanta"] = quanta[who] * masks
        hours_since = (today.first_tick - earlier["end"]) / TICKS_PER_HOUR
        lingering = earlier[hours_since * losses[earlier["room"]] < CLEARED]
        self._emissions = emissions = np.concatenate([lingering, new[new["end"] > new["start"]]])
        if len(emissions) == 0:
            return
        stays = stays.compress(indoors & receivers[stays["person"]])
        first_stay = np.searchsorted(stays["room"], np.arange(len(losses) + 1))
        most = 2 * np.diff(first_stay)[emissions["room"]]
        batch = np.cumsum(most) // _PARCELS_AT_ONCE
        for number in np.unique(batch):
            parcels = np.empty(most[batch == number].sum(), PARCEL)
            room = (self._volumes_m3, losses, self._breathing)
            count = air_doses(
                emissions[batch == number], stays, first_stay, *room, barriers, parcels
            )
            yield parcels[:count]
