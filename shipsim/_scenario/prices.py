"""The table of prices, which turns what the measures use into money."""

from typing import Annotated

from pydantic import Field

from shipsim._params.values import NonNegative, Section

Price = Annotated[NonNegative, Field(le=1e15)]


class Prices(Section):
    """Every default is a PLACEHOLDER: a guess in US dollars, with no source."""

    mask_day: Price = 1
    dose: Price = 50
    antigen_test: Price = 10
    pcr_test: Price = 60
    turned_away: Price = 1000
    confined_day: Price = 150
    evacuation: Price = 2000
    reporting_day: Price = 0.5
    washing_day: Price = 0.5
    cleaned_m2: Price = 0.05
    served_buffet_day: Price = 800
    extra_air_m3: Price = 0.0002
    closed_seat_day: Price = 20
    staggered_day: Price = 1

    illness: Price = 0
    admission: Price = 0
    lost_day: Price = 0


MEASURE_PRICES = {
    "mask_days": "mask_day",
    "doses": "dose",
    "antigen_tests": "antigen_test",
    "pcr_tests": "pcr_test",
    "turned_away": "turned_away",
    "confined_days": "confined_day",
    "evacuated": "evacuation",
    "reporting_days": "reporting_day",
    "washing_days": "washing_day",
    "cleaned_m2": "cleaned_m2",
    "served_buffet_days": "served_buffet_day",
    "extra_air_m3": "extra_air_m3",
    "closed_seat_days": "closed_seat_day",
    "staggered_days": "staggered_day",
}
"""By the column of runs.csv that counts it, the price of each thing that a measure uses."""
HARM_PRICES = {"symptomatic": "illness", "admitted": "admission", "lost_days": "lost_day"}
PRICES = MEASURE_PRICES | HARM_PRICES
