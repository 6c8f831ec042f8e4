"""A search's view: its aim, its winner, how sure that is, and the front of cost against illness."""

from collections.abc import Iterator
from typing import Any, cast

from shipsim._base.errors import listing
from shipsim._results.findings import mean_of
from shipsim._results.search import BundleResult, SearchFindings
from shipsim._study.search.aim import OUTCOMES, SEVERE, Aim
from shipsim._views.kinds.base import View
from shipsim._views.panels import Grid, Panel, Picture, Tile
from shipsim._views.text.prices import basis, bill, money
from shipsim._views.text.wording import amount, counted, percent

_WIDE = 30
"""Costs that span more than so many times the least go on a logarithmic scale."""


class SearchView(View):
    """Each entry is a bundle's figures on the fresh seed."""

    findings: SearchFindings
    widest_cell = 34

    def __init__(self, findings: SearchFindings) -> None:
        self.findings, summary = findings, findings.summary
        self.search, self.keys = summary["search"], summary["scenarios"][0]
        self.aim, self.met = Aim(**self.search["aim"]), summary["best"] is not None
        self.chosen = cast(BundleResult, summary["best"] or summary["nearest"])
        self.fresh = {entry["bundle"]: entry for entry in self.search["fresh"]}
        self.baseline = self.search["fresh"][0]
        self.results = {result["values"]["bundle"]: result for result in summary["results"]}
        self.wanted = f"{100 * self.aim.chance:g}%"
        self.voyages = "voyages" if self.keys.get("voyages", 1) == 1 else "runs"

    def show(self, value: float) -> str:
        """A value of the aim's outcome."""
        return percent(value) if self.aim.is_share else amount(value)

    @property
    def heading(self) -> str:
        """For the outcome's mean."""
        return f"{'Share' if self.aim.is_share else 'People'} who {OUTCOMES[self.aim.outcome]}"

    @property
    def in_doubt(self) -> bool:
        """Whether the fresh runs leave any bundle a hope of meeting the aim."""
        return any(self.judged(entry) != "no" for entry in self.fresh.values())

    def judged(self, entry: BundleResult) -> str:
        """What its runs show."""
        if entry["chance_low"] >= self.aim.chance:
            return "yes"
        return "no" if entry["chance_high"] < self.aim.chance else "not shown"

    def title(self) -> str:
        return f"{self.keys['name']}: the cheapest measures that meet an aim"

    def finding(self) -> Iterator[str]:
        chosen, baseline, search = self.chosen, self.baseline, self.search
        does = f"meets the aim in {_record(chosen, self)}"
        whole = search["tried"] == search["bundles"]
        if self.met and not chosen["measures"]:
            yield f"No more measures are needed. The scenario as it is {does}."
        elif self.met:
            yield f"The cheapest bundle shown to meet the aim is: {_name(chosen)}. It {does}."
        else:
            none = "was shown to meet" if self.in_doubt else "meets"
            which = "on the menu" if whole else "that was tried"
            yield f"No bundle {which} {none} the aim. The nearest is: {_name(chosen)}. It {does}."
        yield _the_aim(self)
        if chosen["measures"]:
            yield f"With nothing more, the scenario meets it in {_record(baseline, self)}."
        yield from _doubts(self)
        some = "All" if whole else f"{search['tried']:,} of"
        tried = f"{some} {search['bundles']:,}"
        yield (
            f"{tried} bundles were tried, in {counted(search['search_runs'], 'run')} each"
            f"{'' if whole else ', so a cheaper one may have been missed'}. The figures above come "
            f"from {counted(search['runs'], 'run')} on a fresh seed."
        )
        yield from _own_options(self)
        yield from basis(self.findings, list(self.results.values()))
        word = "best" if self.met else "nearest"
        policies = listing([f"“{name}”" for name in search.get("policies", ())])
        less = f", less your policy {policies}, which no file can hold" * bool(policies)
        yield f"{word}.toml is the scenario with the {word} bundle{less}."

    def tiles(self) -> list[Tile]:
        """The chosen bundle against the scenario as it is."""
        chosen, baseline = self.chosen, self.baseline
        figures = (
            ("Meets the aim", _share(chosen["chance"]), _share(baseline["chance"])),
            ("Cost (mean)", money(chosen["cost"]), money(baseline["cost"])),
            (f"{self.heading} (mean)", self.show(chosen["mean"]), self.show(baseline["mean"])),
        )
        return [Tile(title, value, f"{usual} with nothing more") for title, value, usual in figures]

    def overview(self) -> Grid:
        """The finalists, cheapest first."""
        entries = [e for e in self.fresh.values() if e["finalist"] or e is self.baseline]
        rows = []
        for entry in sorted(entries, key=lambda entry: entry["cost"]):
            chance = [_share(entry["chance"]), _ends(entry), self.judged(entry)]
            rows.append([_name(entry), money(entry["cost"]), *chance, self.show(entry["mean"])])
        header = ["Bundle", "Cost", "Chance", "95% interval", "Meets the aim", self.heading]
        caption = (
            f"From {counted(self.search['runs'], 'run')} each, on a seed that played no part in "
            "choosing them. A bundle meets the aim only if its whole interval reaches "
            f"{self.wanted}, and the intervals are widened to hold for all the finalists at once."
        )
        return Grid("The finalists", header, rows, caption)

    def panels(self) -> Iterator[Panel]:
        yield _front(self)
        yield self.overview()
        yield from _parts(self)
        yield from bill(self.results[self.chosen["bundle"]], self.keys["prices"])
        leading = self.findings.table("bundles").query("on_front == 1").sort_values("cost")
        rows = [
            [row["measures"], money(row["cost"]), self.show(row["mean"]), percent(row["chance"])]
            for row in leading.to_dict("records")
        ]
        caption = "No bundle that was tried has a lower mean for less, though one may be surer. "
        caption += "These figures are the search's own, so luck flatters them."
        yield Grid("The front", ["Bundle", "Cost", self.heading, "Chance"], rows, caption)


def _name(entry: BundleResult) -> str:
    """A bundle's measures."""
    return "; ".join(entry["measures"]) or "nothing more"


def _the_aim(view: SearchView) -> str:
    aim, people = view.aim, mean_of(view.results[view.baseline["bundle"]], "embarked") or 0
    bound = f"{aim.bound:,.0f} people"
    if aim.is_share:
        bound = f"{100 * aim.bound:g}% of everyone aboard ({amount(aim.bound * people)} of "
        bound += f"{people:,.0f} passengers and crew)"
    ending = "by the voyage's end"
    if view.voyages == "runs":
        ending = f"over a run's {view.keys['voyages']} voyages together"
    elif aim.outcome in SEVERE:
        ending = "on board or later"
    counts = ", reported or not" * (aim.outcome == "symptomatic")
    counts += ", counting those who boarded infected"
    return (
        f"The aim: in at least {view.wanted} of {view.voyages}, "
        f"{'at most' if aim.or_equal else 'fewer than'} {bound} {OUTCOMES[aim.outcome]} {ending}"
        f"{counts}."
    )


def _own_options(view: SearchView) -> Iterator[str]:
    for name, number in view.search.get("options", {}).items():
        tried = view.findings.table("bundles").set_index("bundle").loc[number]
        yield (
            f"By itself, your option “{name}” met the aim in {_share(tried['chance'])} of the "
            f"search's {counted(view.search['search_runs'], 'run')}, at a mean cost of "
            f"{money(tried['cost'])}."
        )


def _doubts(view: SearchView) -> Iterator[str]:
    chosen, aim = view.chosen, view.aim
    if aim.outcome.startswith("confirmed"):
        yield "A bundle that finds fewer cases meets this aim sooner, however many fall ill."
    if not view.met:
        if view.in_doubt:
            yield "The runs are too few to tell. More --runs may settle it."
        return
    cheaper = [e for e in view.fresh.values() if e["cost"] < chosen["cost"]]
    if hopeful := [entry for entry in cheaper if view.judged(entry) != "no"]:
        rival = min(hopeful, key=lambda entry: (entry["chance"] < aim.chance, entry["cost"]))
        why = "More --runs may settle it" if rival["finalist"] else "It was no finalist"
        yield (
            f"A cheaper bundle may meet it too: {_name(rival)}. It did so in "
            f"{_record(rival, view)}. {why}."
        )


def _share(chance: float) -> str:
    return f"{chance:.0%}" if chance in (0, 1) else percent(min(chance, 0.999))


def _ends(entry: BundleResult) -> str:
    return f"{_share(entry['chance_low'])} to {_share(round(entry['chance_high'], 3))}"


def _record(entry: BundleResult, view: SearchView) -> str:
    return (
        f"{_share(entry['chance'])} of {view.voyages} (95% interval {_ends(entry)}), at a mean "
        f"cost of {money(entry['cost'])}"
    )


def _parts(view: SearchView) -> Iterator[Grid]:
    """The chosen bundle, less each of its measures in turn."""
    chosen, rows = view.chosen, []
    for measure, number in zip(chosen["measures"], view.search["without"], strict=True):
        less = view.fresh[number]
        rows.append([measure, money(chosen["cost"] - less["cost"])])
        rows[-1] += [_share(less["chance"]), _ends(less), view.show(less["mean"])]
    header = ["Part", "Adds to the cost", "Chance without it", "95% interval"]
    caption = (
        f"Each row leaves out one part and keeps the rest. With them all, the chance is "
        f"{_share(chosen['chance'])}, and a mean of {view.show(chosen['mean'])} "
        f"{OUTCOMES[view.aim.outcome]}. A part that prevents cases can save more than it costs."
    )
    if rows:
        yield Grid("What each part adds", [*header, f"{view.heading}, without it"], rows, caption)


def _front(view: SearchView) -> Picture:
    from matplotlib.ticker import FuncFormatter, PercentFormatter

    from shipsim._views import style

    tried, figure = view.findings.table("bundles").sort_values("cost"), style.new_figure(7.6, 6.4)
    upper, lower = figure.subplots(2, sharex=True)
    style.style_axes(upper, title="What money buys", ylabel=f"{view.heading}, mean")
    style.style_axes(lower, xlabel="Mean cost", ylabel="Chance of meeting the aim")
    leading, chosen = tried[tried["on_front"] == 1], view.chosen
    marks: dict[str, Any] = {}
    for ax, column, best in ((upper, "mean", chosen["mean"]), (lower, "chance", chosen["chance"])):
        (marks["Tried"],) = ax.plot(tried["cost"], tried[column], "o", color=style.PALE, ms=3.5)
        (marks["The front"],) = ax.plot(
            leading["cost"], leading[column], "o-", color=style.BLUE, ms=4, lw=1.2, ds="steps-post"
        )
        (marks[f"{'Best' if view.met else 'Nearest'}, on a fresh seed"],) = ax.plot(
            chosen["cost"], best, "*", color=style.VERMILION, ms=14, mec=style.PAPER
        )
    marks["The aim"] = lower.axhline(view.aim.chance, color=style.INK, lw=1, ls="--")
    lower.set_ylim(-0.04, 1.06)
    upper.set_ylim(bottom=0)
    for ax in [lower, upper][: 1 + view.aim.is_share]:
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    paid = tried["cost"][tried["cost"] > 0]
    if wide := bool(len(paid) and paid.max() > _WIDE * paid.min()):
        lower.set_xscale("symlog", linthresh=10 ** len(f"{paid.min():.0f}") / 10, linscale=0.4)
        lower.set_xlim(tried["cost"].min() / 1.5 or -paid.min() / 10, 1.5 * paid.max())
    lower.xaxis.set_major_formatter(FuncFormatter(lambda value, _: money(value)))
    style.add_legend(figure, marks, loc="outside lower center", ncols=len(marks))
    caption = f"Each dot is a bundle, from {counted(view.search['search_runs'], 'run')}."
    caption += " The scale of cost is logarithmic." * wide
    return Picture("front", "Cost against illness", caption, figure)
