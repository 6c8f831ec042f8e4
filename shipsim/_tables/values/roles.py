"""Reads the words for passenger and crew."""

from shipsim._tables.files.reader import fold
from shipsim._tables.table import CellError

_ROLES = {
    **dict.fromkeys(("passenger", "passengers", "pax", "guest"), "passenger"),
    **dict.fromkeys(("crew", "crewmember", "staff"), "crew"),
}
_IN_A_LOG = _ROLES | {
    **dict.fromkeys(("p", "guests", "passagier", "passager", "pasajero"), "passenger"),
    **dict.fromkeys(("c", "besatzung", "equipage", "tripulante"), "crew"),
}


def role_named(text: str) -> str | None:
    """The role that a cell of an illness log names, where P and C are usual."""
    return _IN_A_LOG.get(fold(text))


def read_role(text: str) -> str:
    if role := _ROLES.get(fold(text)):
        return role
    raise CellError("is unknown. Write 'passenger' or 'crew'; a crew member's work goes under job.")
