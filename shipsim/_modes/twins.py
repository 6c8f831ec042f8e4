"""The keys that do the same job in each mode, to name when another mode's is given."""

from shipsim._interventions import INTERVENTIONS

_MODES = ("crowd", "network", "seir", "seaij", "seair")
_TWINS = (
    (
        "people.passengers",
        "people.passengers",
        "seir.population",
        "seaij.passengers",
        "seair.passengers",
    ),
    ("people.crew", "people.crew", "seir.population", "seaij.crew", "seair.crew"),
    (
        "infection.carriers",
        "network.first_symptomatic",
        "seir.infectious",
        "seaij.carriers",
        "seair.carriers",
    ),
    ("infection.carriers_leave", "", "", "seaij.carriers_leave", ""),
    ("outbreak.disease", "", "", "", "seair.disease"),
    ("outbreak.scale", "network.beta_scale", "seir.beta", "seaij.beta1", "seair.beta"),
    ("outbreak.latent_days", "network.latent_days", "seir.sigma", "seaij.alpha1", "seair.ell"),
    ("outbreak.infectious_days", "network.infectious_days", "seir.alpha", "", "seair.gamma"),
    ("outbreak.asymptomatic_share", "network.asymptomatic_share", "", "", "seair.sigma"),
    ("outbreak.data", "", "seir.data", "seaij.data", ""),
    (
        "quarantine.from",
        "network.isolation.from",
        "seir.quarantine_from",
        "seaij.quarantine_from",
        "seair.quarantine_from",
    ),
    ("quarantine.at_cases", "network.isolation.at_cases", "", "", ""),
    (
        "quarantine.share",
        "network.isolation.cut",
        "seir.quarantine_efficacy",
        "",
        "seair.quarantine",
    ),
    ("evacuation.per_day", "network.evacuation.per_day", "", "", ""),
    ("evacuation.from", "network.evacuation.from", "", "", ""),
    ("evacuation.at_cases", "network.evacuation.at_cases", "", "", ""),
    ("evacuation.who", "network.evacuation.who", "", "", ""),
    ("immunity.passengers", "", "", "", "seair.immune_passengers"),
    ("immunity.crew", "", "", "", "seair.immune_crew"),
    ("walks", "network.graphs", "", "", ""),
)
_COUNTED = ("ship", "people")


def remedy(key: str, mode: str) -> str:
    """What to do in place of setting a key that this mode does not read."""
    column, table = _MODES.index(mode), key.split(".")[0]
    if twin := next((row[column] for row in _TWINS if key in row and row[column] != key), ""):
        return f"Here {twin} does that job."
    first = {row[0]: row[column] for row in _TWINS}
    home = f"a {table if table in _MODES else 'crowd'} scenario"
    kind, has_twins = INTERVENTIONS.get(table), any(k.startswith(f"{table}.") for k in first)
    if kind and not (has_twins or kind.finds_cases or kind.follows_up_cases or kind.at_the_gangway):
        return f"Use {home}, such as basic, or lower {first['outbreak.scale']} to stand in for it."
    if table in _COUNTED:
        return f"Give the head count in {first['people.passengers']}, or use {home}."
    return f"Leave it out, or use {home}."
