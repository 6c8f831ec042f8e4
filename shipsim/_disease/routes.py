"""Which routes a disease has, and so which measures can act on it."""

from typing import NamedTuple

from shipsim._params.outbreak import Outbreak


class Routes(NamedTuple):
    """`in_air` is breath or vomit, and `face_to_face` the contact that a mask can stop."""

    in_air: bool
    breathed: bool
    face_to_face: bool
    on_surfaces: bool
    by_hand: bool


def routes_of(keys: Outbreak) -> Routes:
    """Those whose rates are above 0."""
    vomit, breathed = keys.vomit, keys.quanta_per_hour * keys.air_share
    contact = keys.contact_per_hour * (1 - keys.air_share)
    on_surfaces = keys.surfaces.doses_per_hour + vomit.share * vomit.surface_doses
    return Routes(
        in_air=breathed + vomit.share * vomit.air_doses > 0,
        breathed=breathed > 0,
        face_to_face=contact * (1 - keys.by_hand_share) > 0,
        on_surfaces=on_surfaces > 0,
        by_hand=on_surfaces + contact * keys.by_hand_share + keys.food.worker_per_hour > 0,
    )
