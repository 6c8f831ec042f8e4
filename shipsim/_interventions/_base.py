"""The base of every intervention: what it declares, when it is in force, and its hooks."""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field

from shipsim._base.errors import Caution, InputError
from shipsim._interventions._context import Aboard, Context, Orders, Place, Route, Runs, Who
from shipsim._params.values import Names, PositiveCount, Section, Share, When

Days = NDArray[np.int64]
SomePlaces = Annotated[Names, Field(min_length=1)]


class Start(Section):
    """An intervention starts on the first of `from`, `at_cases` and `at_share`, or on day 1."""

    from_: When = Field(None, alias="from")
    at_cases: PositiveCount | None = None
    at_share: Annotated[Share, Field(gt=0)] | None = None


class Period(Start):
    """The parameters of one that can be lifted. `until` is its last day."""

    until: When = None


Params = TypeVar("Params", bound=Start)


def trigger(params: Start) -> str | None:
    """The key by which an intervention waits for cases, if it does."""
    return "at_cases" if params.at_cases else "at_share" if params.at_share else None


class Resource(NamedTuple):
    """Something that an intervention uses up, and that has a price."""

    column: str
    """Of runs.csv, which counts it."""
    price: str
    """Its key in `[prices]`."""
    placeholder: float
    """The default price: a guess in US dollars, with no source."""
    label: str
    position: int = 100
    """Among the columns. Leave it out, and a new one comes after those that users know."""


class Preset(NamedTuple):
    """One strength of an intervention, which a search tries. All these values are chosen."""

    name: str
    """As it reads in a list of what a bundle holds, such as "hand washing by 80%"."""
    keys: Mapping[str, Any]
    headline: str = ""
    """If given, forecasts and the page offer this preset too, in these words. One at most may."""
    may_wait: bool = True
    """Whether a search also tries it from the day when cases appear."""


class Intervention(Generic[Params]):
    """One table of a scenario. A subclass needs a `name`, a `table`, and `act` or `give_orders`.

    An instance acts on all the runs of a batch at once, for one voyage.
    """

    name: ClassVar[str]
    """Of its table in a scenario."""
    table: ClassVar[type[Start]]
    """Its parameters, with their defaults."""
    order: ClassVar[int] = 1000
    """Each morning, the lowest acts first."""
    resources: ClassVar[tuple[Resource, ...]] = ()
    """Those that it is the first to use."""
    switches: ClassVar[tuple[str, ...]] = ()
    """If given, every scenario has the table, which does nothing until one of these keys is set."""
    outbreak_defaults: ClassVar[Mapping[str, Any]] = {}
    """What the outbreak rule changes in the defaults of such a table."""

    needs_outbreak: ClassVar[bool] = True
    route: ClassVar[Route | None] = None
    """It changes nothing for a disease that lacks this route."""
    needs_room: ClassVar[str] = ""
    """Its presets are offered only on a ship with this kind of room."""
    at_the_gangway: ClassVar[bool] = False
    """Whether it acts as people board, and not each morning."""
    finds_cases: ClassVar[bool] = False
    """Whether it brings more of the infected to light, and so can raise the count of cases."""
    follows_up_cases: ClassVar[bool] = False
    """Whether it takes known cases out of the crowd."""
    moves_people: ClassVar[bool] = False
    """Whether it changes where people go, so that its days must be walked anew."""
    frees_seats: ClassVar[bool] = False
    """Whether it does that only where seats are scarce."""
    closes_rooms: ClassVar[bool] = False
    shuts_the_ship: ClassVar[bool] = False
    """Whether it ends the cruise as passengers know it."""
    is_last_resort: ClassVar[bool] = False
    """Whether a forecast adds it to all the gentler measures, to show the most that can be done."""

    def __init__(self, params: Params, context: Context) -> None:
        self.params, self.context = params, context

    # What is offered, and what is said of it.

    @classmethod
    def can_act(cls, context: Context) -> bool:
        """Whether a scenario's rule and disease give it anything to act on."""
        if context.disease is None:
            return not cls.needs_outbreak
        return cls.route is None or cls.route in context.routes

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterable[Preset]:
        """Those that suit the disease's values. It is asked only where it `can_act`."""
        return ()

    @classmethod
    def timed(cls, keys: Mapping[str, Any], start: Mapping[str, Any]) -> dict[str, Any]:
        """A preset's keys, with a start later than the voyage's."""
        return {**keys, **start}

    @classmethod
    def in_words(cls, value: Callable[[str], Any], varied: Collection[str], daily: Any) -> str:
        """The rest of a sentence that begins with its name, for the report of an outbreak.

        It is given the `value` of any dotted key, the keys that a sweep `varied`, and daily.csv.
        """
        return ""

    # Before the runs.

    def check(self, aboard: Aboard) -> None:
        """Raise InputError if it could not do what it says."""
        params, context = self.params, self.context
        where, waits = f"{context.label}: {self.name}", trigger(params)
        if context.disease is None and (self.needs_outbreak or waits):
            raise InputError(
                f'{where}{f".{waits}" * bool(waits)} needs infection.rule = "outbreak". '
                "The risk rule has no cases and no air."
            )
        first, last = params.from_, self.until
        if first and last and context.day_number(last) < context.day_number(first):
            raise InputError(f"{where}.until is {last}, before its `from`. Put it on or after.")
        aboard.places.rooms(getattr(params, "places", ()), f"{where}.places")

    def notes(self, aboard: Aboard) -> Iterable[str]:
        """What the user should know. A `Caution` stands among the result's warnings too."""
        if self.route and not self.can_act(self.context):
            how = self.route.value
            yield f"[{self.name}] changes nothing, since this disease does not pass {how}."

    def ignores(self, key: str) -> str | None:
        """If one of its own keys has no effect, the reason and the remedy, to follow its name."""
        return None

    def constants(self, aboard: Aboard) -> dict[str, Any]:
        """Its effects that hold in every run on every day: see `NO_EFFECTS` in the kernels'."""
        return {}

    @property
    def until(self) -> date | int | None:
        """Its last day, if it has one."""
        return getattr(self.params, "until", None)

    @property
    def confirms_cases(self) -> bool:
        """Whether it can confirm a case where nothing else would."""
        return False

    @property
    def needs_confirmed_cases(self) -> bool:
        """Whether it acts on confirmed cases alone."""
        return False

    @property
    def makes_seats_scarce(self) -> bool:
        """Whether a seat that someone absent holds in the walk may then keep another person out."""
        return False

    @property
    def walking_saved(self) -> float:
        """About what share of a day's walking it spares, for estimates of how long work takes."""
        return 0

    # During the runs.

    def begin(self, runs: Runs, earlier: Self | None = None) -> None:
        """Take charge of some runs. In a forecast, it may replace an `earlier` one midway."""
        self.runs = runs
        self.began: Days = np.zeros(len(runs.levers), np.int64)
        """The day on which it started in each run, or 0."""
        self.in_force = self.began > 0

    def morning(self) -> None:
        """Start where its time has come, and act where it is in force."""
        params = self.params
        timing = Timing(params.from_, self.until, params.at_cases, params.at_share)
        self.in_force = timing.in_force(self.began, self.runs, self.context)
        if self.in_force.any():
            self.act()

    def act(self) -> None:
        """Change the runs in which it is `in_force`."""

    def pull(self, lever: str, value: ArrayLike) -> None:
        """Set one of the kernels' levers for today, in those runs."""
        self.runs.levers[lever][self.in_force] = value

    def use(self, resource: Resource, amount: ArrayLike) -> None:
        """Add to what those runs have used."""
        self.runs.used[resource.column] += np.where(self.in_force, amount, 0)

    def steps(self) -> Days:
        """For each run, a number that settles its orders today. Runs with the same share a day."""
        return (self.in_force & self.moves_people).astype(np.int64)

    def give_orders(self, orders: Orders, aboard: Aboard, step: int) -> None:
        """Change where people go, in the runs that have this step, which is never 0."""


class Timing(NamedTuple):
    """When an intervention, or a user's policy, is in force."""

    start: date | int | None
    until: date | int | None
    at_cases: int | None
    at_share: float | None = None

    def in_force(self, began: Days, runs: Runs, context: Context) -> Who:
        """In which runs it is today. Today is written into `began` for those in which it starts."""
        start, until, at_cases, at_share = self
        due = np.full(len(began), start is None and at_cases is None and at_share is None)
        if start is not None:
            due |= runs.day >= context.day_number(start)
        if at_cases is not None:
            due |= runs.confirmed().sum(axis=1) >= at_cases
        if at_share is not None:
            due |= worst_share(runs.confirmed(), np.bincount(runs.aboard.crew, None, 2)) >= at_share
        began[due & (began == 0)] = runs.day
        return (began > 0) & (until is None or runs.day <= context.day_number(until))


def worst_share(known: NDArray[np.number], heads: NDArray[np.int64]) -> NDArray[np.float64]:
    """The greater of the passengers' share confirmed and the crew's, which are the last axis."""
    return (known / np.maximum(heads, 1)).max(axis=-1)


def head_count(share: float, people: int) -> int:
    """A share of so many, to the nearest person."""
    return int(share * people + 0.5 + 1e-9)


def limit_seats(orders: Orders, aboard: Aboard, place: Place, share: float) -> None:
    """Allow only a share of the seats in some rooms."""
    rooms = aboard.places.public_rooms(place, "A policy")
    orders.open_share[rooms] = np.minimum(orders.open_share[rooms], share)


def no_such_room(name: str, aboard: Aboard, place: Place) -> Iterable[Caution]:
    """A warning if an intervention's `places` mean no room on this ship."""
    if not aboard.places.public_rooms(place, name):
        yield Caution(f"the ship has no room that {name}.places names.")
