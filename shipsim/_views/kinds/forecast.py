"""A forecast's briefing: what to expect on arrival, what could be done, and what was assumed."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import PurePath
from typing import Any

import pandas as pd

from shipsim._base.errors import listing
from shipsim._base.keys import dotted
from shipsim._interventions import in_use
from shipsim._params.outbreak import THRESHOLDS
from shipsim._results.forecast import Forecast, ForecastFindings, Spread
from shipsim._views.kinds.base import View
from shipsim._views.panels import Grid, Panel, Picture, Tile
from shipsim._views.text.wording import counted, people

DISEASES = {"norovirus": "Norovirus", "covid-19": "COVID-19", "h1n1": "Flu"}
_LITTLE_SHARE = 0.1


class ForecastView(View):
    """It is written for a ship's doctor, in plain words."""

    findings: ForecastFindings
    page_name, page_class = "Briefing", "briefing"
    uncertainty = "what the data leave uncertain"

    @property
    def facts(self) -> Forecast:
        return self.findings.summary["forecast"]

    def title(self) -> str:
        facts, disease = self.facts, self.findings.summary["scenarios"][0]["outbreak"]["disease"]
        aboard = f"{facts['passengers']:,} passengers and {facts['crew']:,} crew"
        name = DISEASES.get(disease, PurePath(disease).stem)
        return f"{name} among {aboard}, as of {day_text(facts['today'])}"

    def is_doubted(self) -> bool:
        return not self.facts["follows_data"]

    def printed(self) -> list[str | Grid]:
        (first, *others), ranking = self.sentences(), self.overview()
        figures = [f"{tile.title}: {tile.value} ({tile.detail})" for tile in self.tiles()[1:]]
        return [first, *figures, *others, *(("", ranking, ranking.caption) if ranking.rows else ())]

    def finding(self) -> Iterator[str]:
        """The answer first, unless it cannot be trusted."""
        facts = self.facts
        if not facts["follows_data"]:
            yield (
                "The model cannot follow these cases, so do not rely on this forecast. "
                f"{facts['miss']} Check the disease, the dates and the head counts, and describe "
                "any testing with --scenario."
            )
        arrival, known = facts["on_arrival"], counted(facts["known"], "case")
        if facts["today"] == facts["arrives"]:
            yield f"The ship arrives today, with {known}. It is too late for any measure on board."
            return
        when = f"on {day_text(facts['arrives'])}, and 9 times in 10 from {_range(arrival)}"
        if so_far := facts["known"]:
            cases = counted(int(arrival["median"]), "case")
            yield f"Expect about {cases} on arrival {when}. That includes the {so_far:,} known."
        else:
            yield f"No case is known. Expect about {arrival['median']:,} by arrival {when}."
        yield from _advice(facts)

    def tiles(self) -> list[Tile]:
        facts = self.facts
        found = [_tile("Cases on arrival", facts["on_arrival"])]
        for line, share in facts["chance_over"].items():
            passed = line in facts["already_over"]
            value, detail = "Yes" if passed else _chance(share), "of passengers or crew"
            found.append(Tile(f"{'Passed' if passed else 'Chance of'} {line}", value, detail))
        found.append(_tile("Infected, unknown", facts["unknown_today"]))
        return [*found, _tile("Leave infected", facts["left_infected"])]

    def overview(self) -> Grid:
        """The measures, best first."""
        facts, rows, rank = self.facts, [], 0
        for place, measure in enumerate(facts["measures"], 1):
            rank = rank if measure["like_the_one_above"] else place
            prevented, after = measure["prevented"], facts["measures"][place : place + 1]
            tied = measure["like_the_one_above"] or any(m["like_the_one_above"] for m in after)
            name = f"{rank}{'=' * tied}. {measure['name']}"
            mean = "none seen" if measure["like_nothing"] else _about(prevented["mean"])
            cases = people(measure["on_arrival"]["median"]) + "*" * measure["finds_cases"]
            rows.append([name, mean, _range(prevented), cases, _money(measure["cost"])])
        header = ["Measure", "Infections prevented", "Range", "Cases on arrival", "Cost"]
        caption = (
            f"From {day_text(facts['today'], 1)}, on top of what is being done. Prevented "
            "infections include those that would show only ashore, and fall in the range 9 times "
            "in 10. Measures of equal rank cannot be told apart. Costs use [prices], whose "
            "defaults are placeholders in US dollars."
        )
        if any(measure["finds_cases"] for measure in facts["measures"]):
            caption += " *It finds more of the infected, which raises the count."
        return Grid("What could be done", header, rows, caption)

    def panels(self) -> Iterator[Panel]:
        facts = self.facts
        if facts["measures"]:
            yield self.overview()
        yield _fan(self.findings)
        rows = [[sentence] for sentence in _introductions(facts)]
        caption = "Counts alone tell the ways in apart only weakly. This is no investigation."
        title = "How it came on board, and how far it has spread"
        yield Grid(title, ["As far as the counts tell"], rows, caption)
        yield _assumed(self.findings)
        if facts["measures"]:
            yield _contents(facts)
        yield _diagnostics(facts)


def day_text(iso: str, days_on: int = 0) -> str:
    """Such as "4 March"."""
    day = date.fromisoformat(iso) + timedelta(days=days_on)
    return f"{day.day} {day:%B}"


def _advice(facts: Forecast) -> Iterator[str]:
    measures = facts["measures"]
    useful = [m for m in measures if not m["like_nothing"] and m["prevented"]["mean"] > 0]
    if not useful:
        yield "No further measure would prevent even one infection before arrival, on average."
        return
    singles = [m for m in useful if not m["is_bundle"]]
    best = (singles or useful)[0]
    to_come = f"prevent about {_about(best['prevented']['mean'])} infections by arrival"
    text = f"Of single measures, “{best['name']}” does most: it would {to_come}."
    after = measures[measures.index(best) + 1 :][:1]
    if rivals := [m["name"] for m in after if m["like_the_one_above"] and m in singles]:
        text += f" It cannot be told apart from “{rivals[0]}”."
    little = _LITTLE_SHARE * best["prevented"]["mean"]
    priced = [m for m in singles if m["prevented"]["mean"] >= little]
    thrifty = min(priced, key=lambda m: m["cost"] / m["prevented"]["mean"], default=best)
    if thrifty is not best:
        text += f" “{thrifty['name']}” prevents most for its cost."
    yield text
    fewer = facts["on_arrival"]["median"] - min(m["on_arrival"]["median"] for m in measures)
    if fewer < max(1.5, _LITTLE_SHARE * facts["on_arrival"]["median"]):
        yield (
            "Measures come too late to change the likely count on arrival by much. They cut the "
            "chance of a large one, and the illness that would show ashore."
        )


def _introductions(facts: Forecast) -> Iterator[str]:
    """How infection came on board, as far as the counts can tell."""
    found = facts["came_on_board"]
    boarded = found["boarded_infected"]
    yield f"About {people(boarded['median'])} ({_range(boarded)}) boarded infected."
    for way, text in ((found["meal"], "a contaminated meal"), (found["port"], "a day in port")):
        if way["chance"] >= 0.05:
            day, infected = day_text(facts["sailed"], way["day"] - 1), way["infected"]
            yield (
                f"The chance that {text} brought it is {_chance(way['chance'])}: most "
                f"likely on {day}, infecting about {people(infected['median'])}."
            )
    so_far = facts["infected_so_far"]
    yield f"About {people(so_far['median'])} ({_range(so_far)}) have been infected so far."
    if (admitted := facts["admitted"]) and admitted["high"]:
        yield (
            f"Of all those infected by arrival, about {people(admitted['median'])} "
            f"({_range(admitted)}) will need a hospital, most of them after it."
        )


def _tile(heading: str, found: Spread) -> Tile:
    return Tile(heading, people(found["median"]), f"9 times in 10, {_range(found)}")


def _range(found: Spread) -> str:
    return f"{people(found['low'] + 0.0)} to {people(found['high'])}".replace("-0 ", "0 ")


def _about(mean: float) -> str:
    return people(mean) if abs(mean) >= 2 else f"{mean:.1f}"


def _chance(share: float) -> str:
    """A few hundred outbreaks cannot show that anything is certain."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def _money(cost: float) -> str:
    return f"{float(f'{cost:.2g}'):,.0f}"


def _fan(findings: ForecastFindings) -> Picture:
    from matplotlib.ticker import MaxNLocator

    from shipsim._views import style
    from shipsim._views.charts import curves

    facts = findings.summary["forecast"]
    daily, seen = findings.table("daily"), findings.table("observed")
    figure, ax = curves.chart("", ylabel="Cases, running total", height_in=3.5)
    entries: dict[str, Any] = {}
    fitted, ahead = (daily[daily["part"] == part] for part in ("fitted", "forecast"))
    dot: dict[str, Any] = {"color": style.INK, "ms": 5, "zorder": 4, "clip_on": False}
    for used, label in ((True, "In the log"), (False, "Later, not used")):
        if len(rows := seen[seen["used"] == used]):
            face = style.INK if used else style.PAPER
            entries[label] = ax.plot(_dates(rows), rows["cases"], "o", mfc=face, **dot)[0]
    entries["Forecast"] = ax.plot(_dates(ahead), ahead["median"], color=style.BLUE, linewidth=2)[0]
    for label, rows, ends, colour, alpha in (
        ("Half the time", ahead, ("lower", "upper"), style.BLUE, 0.3),
        ("9 times in 10", ahead, ("low", "high"), style.BLUE, 0.13),
        ("The kept outbreaks' own past", fitted, ("low", "high"), style.GREY, 0.16),
    ):
        band: dict[str, Any] = {"color": colour, "alpha": alpha, "linewidth": 0}
        entries[label] = ax.fill_between(_dates(rows), rows[ends[0]], rows[ends[1]], **band)
    curves.date_axis(ax)
    top = ax.set_ylim(0, max(ax.get_ylim()[1], 5))[1]
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    for share in THRESHOLDS.values():
        if 0.06 * top < (level := share * facts["passengers"]) < top:
            ax.axhline(level, color=style.VERMILION, linewidth=0.9, linestyle="--")
            look: dict[str, Any] = {"size": style.SMALL_PT, "color": style.VERMILION}
            on = ("axes fraction", "data")
            ax.annotate(
                f"{share:.0%}", (1, level), (3, 0), on, "offset points", va="center", **look
            )
    style.add_legend(
        figure, entries, loc="outside lower center", ncols=len(entries), columnspacing=1.2
    )
    clock = " up to today, and then by report" * (facts["counted_by"] == "onset")
    caption = "If nothing more is done than is usual. "
    caption += f"Cases are by day of {facts['counted_by']}{clock}."
    if any(line.get_linestyle() == "--" for line in ax.lines):
        caption += (
            " Dashed lines are shares of the passengers, and this total has the crew's cases too."
        )
    return Picture("forecast", "The cases so far, and to come", caption, figure)


def _dates(rows: pd.DataFrame) -> Any:
    return rows["date"].to_numpy().astype("datetime64[D]")


def _assumed(findings: ForecastFindings) -> Grid:
    facts, keys = findings.summary["forecast"], findings.summary["scenarios"][0]
    rows = [[row["what"], row["before"], row["after"]] for row in facts["assumed"]]
    ship = "a plausible ship made for the head count" if keys["ship"] == "auto" else keys["ship"]
    in_force = listing([name.replace("_", " ") for name in in_use(keys)]) or "none"
    today = "" if facts["today_was_given"] else ", the log's last day; if it is later, give --today"
    caption = (
        f"The ship is {ship}. Measures in force: {in_force}. The log "
        f"is taken as complete to the end of {day_text(facts['today'])}{today}. The day "
        "of arrival counts in full. The effects of most measures are assumed, and not measured."
    )
    return Grid("What was assumed", ["", "Before the log", "With it, 9 times in 10"], rows, caption)


def _contents(facts: Forecast) -> Grid:
    rows = []
    for measure in facts["measures"]:
        keys = [
            f"{k} = {json.dumps(v, ensure_ascii=False)}"
            for k, v in dotted(measure["settings"]).items()
        ]
        rows.append([f"{measure['name']}: {'; '.join(keys) or 'a Policy of your own, in Python'}"])
    caption = "Keys that are not listed keep the scenario's values, or their defaults."
    return Grid("What each measure sets", ["In the keys of a scenario"], rows, caption)


def _diagnostics(facts: Forecast) -> Grid:
    rows = [
        ["Outbreaks simulated up to today", f"{facts['simulated']:,}"],
        ["Kept, and carried on", f"{facts['kept']:,}"],
        ["Effective sample", f"{facts['effective_sample']:,.0f}"],
        ["Weight given to the log, of 1", f"{facts['power']:.2g}"],
        ["Passengers and crew counted apart", "yes" if facts["by_role"] else "no"],
        ["The model follows the log", "yes" if facts["follows_data"] else "no"],
    ]
    caption = "A weight below 1 means that few outbreaks matched. More --runs may raise it."
    return Grid("Diagnostics", ["Check", "Result"], rows, caption * (facts["power"] < 1))
