"""What was used and what it cost, and which of the prices are only placeholders."""

from collections.abc import Iterator, Mapping, Sequence

from shipsim._base.errors import listing
from shipsim._interventions._base import Resource
from shipsim._results.findings import Findings, PointResult, mean_of
from shipsim._scenario.schema import HARMS, PRICED, USES
from shipsim._views.panels import Grid
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import amount, label

_AGAINST_THE_FIRST = (
    "Means over runs, against the first row. Where the difference in infections could be chance, "
    "so could these figures."
)


def money(value: float | None) -> str:
    """In whatever currency the prices are."""
    return "n/a" if value is None else f"{value:z,.{0 if abs(value) >= 10 or not value else 2}f}"


def basis(findings: Findings, results: Sequence[PointResult]) -> Iterator[str]:
    """Whether the costs include the outbreak's own, and which rest on a default price."""

    def prices(each: Resource) -> list[float | None]:
        """In those results that used any."""
        users = [result for result in results if mean_of(result, each.column)]
        stated = (findings.settings(r).get("prices", {}).get(each.price) for r in users)
        pairs = zip(users, stated, strict=True)
        return [result["values"].get(f"prices.{each.price}", price) for result, price in pairs]

    if harms := [f"prices.{each.price}" for each in HARMS if any(prices(each))]:
        yield f"Costs include the outbreak's harm, at {listing(harms)}."
    guessed = [each.price for each in USES if each.placeholder and each.placeholder in prices(each)]
    if guessed:
        yield f"Costs rest on placeholder prices for {listing(guessed)}. Set your own in [prices]."


def in_a_comparison(settings: Sequence[Setting]) -> Iterator[str]:
    """What its costs rest on."""
    results = [setting.result for setting in settings]
    if any("cost" not in result["outcomes"] for result in results):
        yield "This result was saved with no costs, so it ranks by effect alone."
    elif any(mean_of(result, "cost") for result in results):
        differ = any(setting.keys["prices"] != settings[0].keys["prices"] for setting in settings)
        yield f"The rank is by effect alone, whatever the cost.{' The prices differ.' * differ}"
        yield from basis(settings[0].findings, results)


def bill(result: PointResult, prices: Mapping[str, float]) -> Iterator[Grid]:
    """One scenario's cost, line by line."""
    rows = []
    for each in PRICED:
        used, price = mean_of(result, each.column), prices.get(each.price, 0)
        if used and (price or each in USES):
            shown = f"{price:,.10g}" + " (placeholder)" * (price == each.placeholder)
            key = f"prices.{each.price}"
            rows.append([each.label, amount(used), key, shown, money(used * price)])
    if rows:
        rows.append(["In all", "", "", "", money(mean_of(result, "cost"))])
        header = ["What", "Used", "Key", "Price", "Cost"]
        yield Grid("Where the money goes", header, rows, "Means over runs.")


def costs(findings: Findings, points: Sequence[int]) -> Iterator[Grid]:
    """What each scenario costs, beside what it prevents against the first."""
    results = [findings.summary["results"][point] for point in points]
    priced = all("cost" in result["outcomes"] for result in results)
    if priced and not results[1:] and not findings.summary["varied"]:
        yield from bill(results[0], findings.settings(results[0])["prices"])
        return
    uses = {each.column: each.label for each in USES}
    uses |= {} if priced else {"tests": "Tests"}
    used = {use: text for use, text in uses.items() if any(mean_of(r, use) for r in results)}
    if not (used or any(mean_of(result, "cost") for result in results)):
        return
    rows = [
        [label(r), amount(mean_of(r, "infected")), *_against(r, results[0])[: 1 + 2 * priced]]
        for r in results
    ]
    header = ["Scenario", "Infected", "Prevented"]
    header += ["Cost", "Extra cost for each prevented"] * priced
    if results[1:]:
        caption = " ".join([_AGAINST_THE_FIRST, *basis(findings, results)])
        yield Grid("What the measures cost", header, rows, caption)
    if used:
        rows = [[label(r), *(amount(mean_of(r, use) or 0) for use in used)] for r in results]
        caption = "Means over runs."
        caption += " The evacuated include cases taken ashore." * ("evacuated" in used)
        yield Grid("What the measures use", ["Scenario", *used.values()], rows, caption)


def _against(result: PointResult, first: PointResult) -> list[str]:
    prevented, saved = (
        (mean_of(first, o) or 0) - (mean_of(result, o) or 0) for o in ("infected", "cost")
    )
    each = "n/a" if prevented <= 0 else money(-saved / prevented) if saved <= 0 else "saves money"
    cost = money(mean_of(result, "cost"))
    return ["baseline", cost, ""] if result is first else [amount(prevented), cost, each]
