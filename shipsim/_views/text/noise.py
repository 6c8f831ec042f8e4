"""Telling the cabins and decks that really differ from those that differ by chance."""

import pandas as pd

from shipsim._views.text.claims import stand_out


def cabins_less_noise(cabins: pd.DataFrame, runs: int) -> pd.DataFrame:
    """Each cabin keeps its risk if it is `distinct`, and else has the mean of its role's cabins."""
    usual = _usual(cabins)
    distinct = stand_out(cabins["risk"], usual, runs)
    rest = cabins["risk"].mask(distinct).groupby(_roles(cabins)).transform("mean")
    return cabins.assign(risk=cabins["risk"].where(distinct, rest), distinct=distinct)


def distinct_decks(cabins: pd.DataFrame, runs: int) -> set[str]:
    """The decks whose cabins fare otherwise than those of the same role on the whole ship."""
    by_deck = cabins.assign(usual=_usual(cabins)).groupby("deck")
    means = by_deck[["risk", "usual"]].mean()
    # Mates infect each other, so a cabin counts as one trial.
    distinct = stand_out(means["risk"], means["usual"], runs * by_deck.size())
    return set(means.index[distinct].astype(str))


def _usual(cabins: pd.DataFrame) -> pd.Series:
    return cabins["risk"].groupby(_roles(cabins)).transform("mean")


def _roles(cabins: pd.DataFrame) -> pd.Series:
    return cabins.get("role", pd.Series("", cabins.index))  # The first release gave none.
