"""The chances that the room-level model gives each person in a day. `n` is the lane."""

from shipsim._base.jit import hot_part, part
from shipsim._modes.seaij import layout as at
from shipsim._modes.seaij.cabins import Floats
from shipsim._modes.seaij.layout import A, E, I, S, Voyage

RISK, _OUTSIDE, _EXPOSURE = range(3)
"""The rows of `spare`: the risk in a cabin, that outside, and the people who run it."""
_NOBODY = 1e-12


@hot_part
def _share(some: float, among: float) -> float:
    return min(some / among, 1.0) if among > _NOBODY else 0.0


@part
def choose_leavers(leavers: float, mu: float, people: Floats, chance: Floats, log: Floats) -> None:
    """They are drawn evenly from S and E, passengers and crew pooled."""
    for n in range(len(chance)):
        free = people[0, S, n] + people[0, E, n] + people[1, S, n] + people[1, E, n]
        chance[n] = _share(leavers + mu * free, free)
        for group in range(2):
            log[group, at.LEFT, n] = chance[n] * (people[group, S, n] + people[group, E, n])
            log[group, at.LEFT_E, n] = chance[n] * people[group, E, n]


@part
def mix(point: Floats, stage: int, people: Floats, outside: Floats) -> None:
    """The contacts a day that one person of each group has with a given person of each."""
    for n in range(point.shape[1]):
        n_p = people[0, S, n] + people[0, E, n] + people[0, A, n] + people[0, I, n]
        n_w = people[1, S, n] + people[1, E, n] + people[1, A, n] + people[1, I, n]
        per_p, per_w = 1 / n_p if n_p > _NOBODY else 0.0, 1 / n_w if n_w > _NOBODY else 0.0
        outside[0, 0, n] = point[at.C_PP + stage, n] * per_p
        outside[1, 1, n] = point[at.C_WW + stage, n] * per_w
        # As c_wp = N_p c_pw / N_w, both c_pw / N_w and c_wp / N_p are this.
        outside[0, 1, n] = outside[1, 0, n] = point[at.C_PW + stage, n] * per_w


@part
def isolate(
    point: Floats,
    voyage: Voyage,
    plan: Floats,
    people: Floats,
    group: int,
    found: Floats,
    log: Floats,
) -> None:
    """The chances that an A without onset, and an I, is isolated: at most all that there are."""
    for n in range(point.shape[1]):
        a, i = people[group, A, n], people[group, I, n]
        wanted_a = plan[group] + plan[at.EITHER] * _share(a, people[0, A, n] + people[1, A, n])
        wanted_i = plan[group] + plan[at.EITHER] * _share(i, people[0, I, n] + people[1, I, n])
        staying = (1 - point[at.ALPHA2, n]) * a
        found[0, n] = _share(plan[at.ASYMPTOMATIC] * wanted_a + voyage.gamma1 * a, staying)
        found[1, n] = _share((1 - plan[at.ASYMPTOMATIC]) * wanted_i + voyage.gamma2 * i, i)
        log[at.NEW_I, n], log[at.NEW_A, n] = a - staying, point[at.ALPHA1, n] * people[group, E, n]
        log[at.ISOLATED_A, n], log[at.ISOLATED_I, n] = found[0, n] * staying, found[1, n] * i


@part
def risk_outside(
    point: Floats, plan: Floats, people: Floats, contacts: Floats, spare: Floats
) -> None:
    for n in range(point.shape[1]):
        a_p, i_p = people[0, A, n] + plan[at.CARRIERS_A], people[0, I, n] + plan[at.CARRIERS_I]
        force_p = point[at.BETA1, n] * a_p + point[at.BETA2, n] * i_p
        force_w = point[at.BETA1, n] * people[1, A, n] + point[at.BETA2, n] * people[1, I, n]
        spare[_OUTSIDE, n] = force_p * contacts[0, n] + force_w * contacts[1, n]
        spare[_EXPOSURE, n] = 0.0


@part
def risk_inside(point: Floats, kind: Floats, counts: Floats, spare: Floats, log: Floats) -> None:
    """The risk in one composition. Past 1, each route keeps its share of a certain infection."""
    s, a, i = kind[S], kind[A], kind[I]
    for n in range(len(counts) if s else 0):
        from_a, from_i = point[at.BETA_R1, n] * a, point[at.BETA_R2, n] * i
        risk = spare[_OUTSIDE, n] + from_a + from_i
        exposure = counts[n] * s / max(risk, 1.0)
        spare[RISK, n] = min(risk, 1.0)
        spare[_EXPOSURE, n] += exposure
        log[at.BY_A, n] += exposure * from_a
        log[at.BY_I, n] += exposure * from_i
        log[at.IN_ROOM, n] += exposure * (from_a + from_i)


@part
def attribute(
    point: Floats,
    plan: Floats,
    people: Floats,
    contacts: Floats,
    group: int,
    spare: Floats,
    log: Floats,
) -> None:
    """Put a group's infections outside the cabins down to their sources."""
    for n in range(point.shape[1]):
        exposure, beta1, beta2 = spare[_EXPOSURE, n], point[at.BETA1, n], point[at.BETA2, n]
        log[group, at.INFECTED, n] = log[group, at.IN_ROOM, n] + exposure * spare[_OUTSIDE, n]
        carriers = beta1 * plan[at.CARRIERS_A] + beta2 * plan[at.CARRIERS_I]
        log[group, at.BY_CARRIERS, n] = exposure * contacts[0, n] * carriers
        for source in range(2):
            log[source, at.BY_A, n] += exposure * contacts[source, n] * beta1 * people[source, A, n]
            log[source, at.BY_I, n] += exposure * contacts[source, n] * beta2 * people[source, I, n]
