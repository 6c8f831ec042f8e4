"""What people know of themselves.

Unlike a property, each of these lets a subclass keep an attribute of its own under the same name.
"""

from typing import Any


class Fact:
    """Runs share their walked days, so a plan may not depend on what one run's infection did."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner, self._name = owner, name

    def __get__(self, person: Any, kind: type) -> Any:
        if person is None:
            return self
        if hasattr(mixed_in := super(self._owner, person), self._name):
            return getattr(mixed_in, self._name)
        programme = vars(person).get("_programme")
        if programme is None or programme.facts is None:
            return self._while_planning(person)
        return programme.facts(self._name, person._number)

    def _while_planning(self, person: Any) -> Any:
        raise AttributeError(
            f"A person knows their {self._name!r} only between the steps of a shipsim.Voyage. "
            "In plan_day, use self.symptomatic."
        )


class Symptoms(Fact):
    """The one fact that a plan may depend on, since whoever shares days learns that it did."""

    def _while_planning(self, person: Any) -> bool:
        return person._programme.is_ill(person._number)
