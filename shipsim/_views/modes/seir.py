"""What the SEIR mode adds to a report: R0, the turning points, containment and the decks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shipsim._results.findings import mean_of
from shipsim._views.panels import Grid, Panel
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import amount, percent, with_interval

LABELS = {
    "cases": "Cases",
    "r0": "R0",
    "re": "Re in quarantine",
    "effectiveness": "Effectiveness of containment",
    "averted_share": "Cases averted by quarantine",
    "within_deck_share": "Infections within decks",
}
_CURVES = {name: name.title() for name in ("susceptible", "exposed", "infectious", "removed")}


def remarks(settings: Sequence[Setting]) -> Iterator[str]:
    """The turning points, what containment did, and the split between decks."""
    (setting,) = settings
    result, findings, day = setting.result, setting.findings, setting.day_text
    found: Mapping[str, Any] = result["outcomes"]
    if findings.from_posterior:  # The same intervals as in the table of estimates.
        found = {name: setting.as_supported(name) for name in found}
    else:
        yield f"R0 is {amount(found['r0']['mean'])}."
    if found["peak_exposed_day"]["high"] < setting.keys["days"]:
        yield (
            f"The exposed peak at {with_interval(found['peak_exposed'])}, "
            f"on {with_interval(found['peak_exposed_day'], day)}."
        )
    crossed = setting.runs["crossing_day"].notna().mean()
    if crossed >= 0.5:
        when = with_interval(found["crossing_day"], day)
        among = f", in the {crossed:.0%} of draws where they do" if crossed < 0.975 else ""
        yield f"The exposed and infectious curves cross on {when}{among}."
    else:
        yield "The exposed and infectious curves are not expected to cross within the voyage."
    if "effectiveness" in found:
        last = findings.table("observed").iloc[-1]
        yield (
            f"Containment was {with_interval(found['effectiveness'], percent)} effective: "
            f"{last['cases']:,} cases were counted by {day(last['day'])}, against "
            f"{with_interval(found['uncontained_cases'])} expected without it."
        )
    if "re" in found:
        yield (
            f"Quarantine brings the reproduction number to {with_interval(found['re'])}, and "
            f"averts {with_interval(found['averted_share'], percent)} of the voyage's cases."
        )
    splits = {"within_deck_cases_share": "cases counted", "within_deck_share": "infections"}
    for name, what in splits.items():
        if (share := mean_of(result, name)) is not None:
            within, between = percent(share), percent(1 - share)
            yield f"Of the {what}, {within} arose within decks and {between} between them."
            break


def panels(settings: Sequence[Setting]) -> Iterator[Panel]:
    """The compartments and the decks, for the first setting."""
    from shipsim._views.charts.curves import compartments

    yield compartments(settings[0], _CURVES)
    if not (fitted := settings[0].findings.table("deck_fit")).empty:
        header = ["Deck", "Cases counted", "R0 within the deck", "Within the deck", "Between decks"]
        caption = (
            "Within the deck are the cases that it would have had on its own, at most those "
            "counted. The rest are put down to other decks."
        )
        rows = [[deck, *map(amount, rest)] for deck, *rest in fitted.itertuples(index=False)]
        yield Grid("Cases by deck", header, rows, caption)
    elif not (decks := settings[0].table("decks")).empty:
        columns = ["people", "infected", "cases", "within_deck", "between_deck"]
        means = decks.groupby("deck", sort=False)[columns].mean().round(3)
        header = ["Deck", "People", "Infected", "Cases", "From the deck", "From other decks"]
        rows = [[deck, *map(amount, rest)] for deck, *rest in means.itertuples()]
        caption = f"At the end of the voyage{settings[0].which}."
        yield Grid("Infection by deck", header, rows, caption)
