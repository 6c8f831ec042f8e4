"""One scenario's outbreaks in words: the mean, the few that take off, and the chances."""

from collections.abc import Iterator

from shipsim._params.outbreak import THRESHOLDS, took_off
from shipsim._views.panels import Tile
from shipsim._views.text import care, claims
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import chance, counted, mean_count, mean_of, people, small_percent

CHANCES = {"took_off": "Takes off"} | {k: f"Passes {v:.0%}" for k, v in THRESHOLDS.items()}


def finding(setting: Setting) -> Iterator[str]:
    """The number who fall ill, and then what else a ship would ask."""
    runs, several = len(setting.runs), len(setting.runs) > 1
    ill, infected, confirmed = (
        mean_count(setting.values(key).mean()) for key in ("symptomatic", "infected", "confirmed")
    )
    sizes = f"{infected} of {people(setting.booked)} people are infected, and {ill} fall ill"
    if several:
        yield (
            f"In {period(setting)}, a mean of {sizes}. The outbreak takes off in "
            f"{chance_of(setting, 'took_off')} of {runs:,} runs{_and_then(setting)}."
        )
        yield _taking_off(setting)
        if setting.has("over_2_percent"):
            yield " ".join([_passing(setting), *other_causes(setting)])
    else:
        yield f"In this one run of {period(setting)}, {sizes}. Confirmed cases come to {confirmed}."
        yield from other_causes(setting)
    ratio = f"The {'mean ' * several}infection ratio is {small_percent(mean_of(setting.result))}."
    yield " ".join([ratio, *care.gangway(setting)])
    yield from care.finding(setting)
    yield from too_few(runs)


def period(setting: Setting) -> str:
    """Such as "7 days" or "3 voyages of 7 days"."""
    return f"{setting.voyages} voyages of " * (setting.voyages > 1) + counted(setting.days, "day")


def other_causes(setting: Setting) -> Iterator[str]:
    """That some of the confirmed never had the disease."""
    if (others := setting.values("other_reports")).any():
        part, whole = mean_count(others.mean()), mean_count(setting.values("confirmed").mean())
        yield (
            f"The confirmed include reports of illness from other causes: {part} of {whole}"
            f"{', on average' * (len(others) > 1)}."
        )


def too_few(runs: int) -> Iterator[str]:
    """A word on a study whose runs cannot show what chance does."""
    if claims.spread_level(runs) != 95:
        yield (
            f"Outbreaks vary greatly, and {counted(runs, 'run')} cannot show how much. Ask for "
            f"more, as with --runs {claims.ENOUGH_RUNS}."
        )


def tiles(setting: Setting) -> list[Tile]:
    """The figures at the head of one scenario's report."""
    ill = setting.values("symptomatic")
    if claims.spread_level(len(ill)) is None:
        return []
    detail = f"median {people(ill.median())}, most {people(ill.max())}"
    found = [Tile("Fall ill (mean)", mean_count(ill.mean()), detail)]
    for outcome, heading in CHANCES.items():
        if setting.has(outcome):
            interval = f"95% interval {interval_of(setting, outcome)}"
            found.append(Tile(heading, chance_of(setting, outcome), interval))
    if setting.has("admitted"):
        admitted = mean_count(setting.values("admitted").mean())
        found.append(Tile("Admitted (mean)", admitted, "on board or after the voyage"))
    return found


def chance_of(setting: Setting, outcome: str) -> str:
    """The share of runs in which something happened."""
    return chance(setting.values(outcome).mean())


def interval_of(setting: Setting, outcome: str) -> str:
    """The 95% interval of `chance_of`."""
    values = setting.values(outcome)
    return claims.between(claims.chance_interval(int(values.sum()), len(values)), chance)


def _and_then(setting: Setting) -> str:
    if setting.large.empty:
        return ""
    infected, ill = map(people, setting.large[["infected", "symptomatic"]].median())
    size = "in that one" if len(setting.large) == 1 else "then a median of"
    return f", and {size} {infected} are infected and {ill} fall ill"


def _taking_off(setting: Setting) -> str:
    text = f"Taking off means reaching {max(took_off(setting.aboard), 2)} infections"
    text += " on one voyage" * (setting.voyages > 1)
    boarded = setting.values("boarded_infected").mean() / setting.voyages
    if boarded >= max(took_off(setting.aboard) / 10, 2):
        text += f", of which about {people(boarded)} come on board"
    text += f" (95% interval of that chance: {interval_of(setting, 'took_off')})."
    return f"{text} The largest run infects {people(setting.values('infected').max())}."


def _passing(setting: Setting) -> str:
    two, three = (
        f"{chance_of(setting, k)} of runs ({interval_of(setting, k)})" for k in THRESHOLDS
    )
    when = " on some voyage" * (setting.voyages > 1)
    return f"Confirmed cases pass 2% of passengers or crew{when} in {two}, and 3% in {three}."
