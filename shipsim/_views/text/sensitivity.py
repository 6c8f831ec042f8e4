"""A ranking of keys in words and as a table, with what the runs leave open."""

from collections.abc import Iterator, Mapping
from typing import Any

from shipsim._results.findings import Findings
from shipsim._views.panels import Grid
from shipsim._views.text.wording import amount, counted, listing, mean_of, percent, value_text

Key = Mapping[str, Any]
_DIRECTIONS = {
    "up": "raises it",
    "down": "lowers it",
    "mostly up": "mostly raises it",
    "mostly down": "mostly lowers it",
    "mixed": "no one way",
}
_SHARES = ("_ratio", "_share", "_percent", "took_off", "died_out")
"""The endings of outcomes whose mean is a share, of people or of runs."""
_VERDICTS = {"untested": "too few runs", "noise": "may be chance", "none": "no effect"}


class Ranking:
    """The summary's `sensitivity`, and how to show its figures."""

    def __init__(self, findings: Findings) -> None:
        self.found = found = findings.summary["sensitivity"]
        self.keys: list[Key] = [_possible(key) for key in found["keys"]]
        self.outcome: str = found["outcome"]
        self.morris: bool = found["method"] == "morris"
        self.index = "mu_star" if self.morris else "total"
        self.is_share = self.outcome.endswith(_SHARES)
        self.noun = (
            "the infection ratio" if self.outcome == "infection_ratio" else f'"{self.outcome}"'
        )
        self.unit = ", points" * self.is_share if self.morris else ""

    def having(self, effect: str) -> list[Key]:
        """The keys with this verdict, in order."""
        return [key for key in self.keys if key["effect"] == effect]

    def show(self, figure: float) -> str:
        """An index."""
        if not self.morris:
            return f"{figure:.0%}" if figure >= 0.095 or not figure else percent(figure)
        return amount(100 * figure if self.is_share else figure)

    def interval(self, key: Key, index: str) -> str:
        """The 95% interval, where there are the runs for one."""
        if key["effect"] in ("untested", "none"):
            return ""
        return f"{self.show(key[f'{index}_low'])} to {self.show(key[f'{index}_high'])}"


def _possible(key: Key) -> Key:
    """Sobol's estimates can stray below 0 or above 1, and a key's share alone above its total."""
    if "total" not in key:
        return key
    shown = dict(key)
    for end in ("", "_low", "_high"):
        shown[f"total{end}"] = total = min(key[f"total{end}"], 1)
        shown[f"first_order{end}"] = min(max(key[f"first_order{end}"], 0), total)
    return shown


def title(findings: Findings) -> str:
    """What was studied."""
    return f"{findings.summary['scenarios'][0]['name']}: what {Ranking(findings).noun} hangs on"


def finding(findings: Findings) -> Iterator[str]:
    """The leading key first, and then all that qualifies the order."""
    ranking = Ranking(findings)
    found, clear = ranking.found, ranking.having("clear")
    yield _lead(ranking)
    if open_groups := [group for group in _groups(clear) if group[1:]]:
        more = f"More --samples{' or --runs' * found['stochastic']} may settle"
        if others := [_among(group) for group in open_groups if group != _top(clear)]:
            yield f"The order is open {', and '.join(others)}. {more} it."
        else:
            yield f"{more} which comes first."
    if noise := ranking.having("noise"):
        most = max(key[f"{ranking.index}_high"] for key in noise)
        yield (
            f"What {_names(noise)} did cannot be told from chance. It could be nothing, or as much "
            f"as {_size(ranking, most)}. More --runs would narrow that."
        )
    if idle := ranking.having("none"):
        yield f"{_names(idle)} changed nothing at any setting that was tried."
    if shared := [key for key in clear if key["changes_shared_work"]]:
        yield (
            f"The few walks or graphs that the runs share change with {_names(shared)}. The "
            "intervals leave out the chance in those, so check a small effect on another --seed."
        )
    means = [
        m for r in findings.summary["results"] if (m := mean_of(r, ranking.outcome)) is not None
    ]
    show, runs = percent if ranking.is_share else amount, counted(found["runs"], "run")
    low, high = show(min(means)), show(max(means))
    each = f", each with {runs} on the same seeds" * found["stochastic"]
    yield (
        f"{found['method'].capitalize()}'s method tried {len(means):,} settings{each}. Among them "
        f"{ranking.noun} {f'is always {low}' if low == high else f'goes from {low} to {high}'}."
    )
    yield "The order holds for these ranges only: a wider range gives its key more weight."


def overview(findings: Findings) -> Grid:
    """A row for each key."""
    ranking, rows = Ranking(findings), []
    for key in ranking.keys:
        row = [key["key"], f"{value_text(key['from'])} to {value_text(key['to'])}"]
        row += [ranking.show(key[ranking.index]), ranking.interval(key, ranking.index)]
        row.append(_VERDICTS.get(key["effect"]) or _DIRECTIONS[key["direction"]])
        if ranking.morris:
            rows.append([*row, ranking.show(key["sigma"])])
        else:
            rows.append(
                [*row, ranking.show(key["first_order"]), ranking.interval(key, "first_order")]
            )
    if ranking.morris:
        first, more = f"Effect{ranking.unit}", [f"Its spread{ranking.unit}"]
        caption = (
            f"The effect (Morris's μ*) is the mean size of the change in {ranking.noun} for a step "
            "of the key, scaled up to its whole range. A spread (\N{GREEK SMALL LETTER SIGMA}) "
            "near it or above shows that the effect bends, or hangs on other keys"
            f"{' or on chance' * ranking.found['stochastic']}."
        )
    else:
        first, more = "Share of variance", ["Alone", "Its 95% interval"]
        caption = (
            f"The share of the variance of {ranking.noun} in which the key has a part (Sobol's "
            "total index), and that which it explains alone (first order). Keys that act together "
            "each count their joint share, so the totals can pass 100%."
        )
    return Grid(
        "Keys", ["Key", "Range", first, "95% interval", "A higher value", *more], rows, caption
    )


def _lead(ranking: Ranking) -> str:
    if untested := ranking.having("untested"):
        return (
            f"In these runs {untested[0]['key']} moved {ranking.noun} most, but they are too few "
            "to tell that from chance."
        )
    if not (clear := ranking.having("clear")):
        doubt = " by more than chance would" * bool(ranking.having("noise"))
        return f"No key moves {ranking.noun}{doubt}."
    first, top = clear[0], _top(clear)
    size = (
        f"{'an effect of ' * ranking.morris}{_size(ranking, first[ranking.index])} (95% interval "
    )
    size += f"{ranking.interval(first, ranking.index)})"
    rivals = [key for key in ranking.having("noise") if key["key"] in first["tied_with"]]
    among = "Of the keys whose effect is clear, " * bool(rivals)
    if top[1:]:
        return (
            f"{among}{_names(top)} matter most to {ranking.noun}, and cannot be told apart. "
            f"{first['key']} comes out first, with {size}."
        )
    return f"{among}{first['key']} matters most to {ranking.noun}, with {size}."


def _size(ranking: Ranking, figure: float) -> str:
    if ranking.morris:
        return f"{ranking.show(figure)}{' points' * ranking.is_share} over its range"
    return f"a part in {ranking.show(figure)} of the variance"


def _top(clear: list[Key]) -> list[Key]:
    """The first key, down to the last that may be its equal."""
    tied = [at for at, key in enumerate(clear) if key["key"] in clear[0]["tied_with"]]
    return clear[: max(tied, default=0) + 1]


def _groups(keys: list[Key]) -> list[list[Key]]:
    """The keys in order, cut wherever all before the cut are surely above all after it."""
    groups: list[list[Key]] = []
    for at, key in enumerate(keys):
        rest = {later["key"] for later in keys[at:]}
        if any(rest.intersection(earlier["tied_with"]) for earlier in keys[:at]):
            groups[-1].append(key)
        else:
            groups.append([key])
    return groups


def _among(keys: list[Key]) -> str:
    return f"{'among' if keys[2:] else 'between'} {_names(keys)}"


def _names(keys: list[Key]) -> str:
    return listing([key["key"] for key in keys])
