"""shipsim's grid rules as anyone would write them in Mesa, to time the kernel against.

It keeps the steepest free step, the time gap, the door's rate and the contacts. It is given its
floor field and each cell's neighbours ready-made, visits only those who are still walking, and
leaves out walls between neighbours, seats and changing places, all of which favours it.
"""

import math

import mesa
from mesa.discrete_space import Cell, CellAgent, OrthogonalMooreGrid

CELL_M, TICK_S, TIME_GAP_S, DOOR_FLOW_PER_M_S, CONTACT_M = 0.4, 0.2, 1.2, 1.25, 1.0

Place = tuple[int, int]


class Walker(CellAgent):
    """Steps down the floor field, and leaves at its foot."""

    def __init__(self, model: "Floor", cell: Cell, speed_m_s: float) -> None:
        super().__init__(model)
        self.cell, self.speed_m_s, self.ready_s = cell, speed_m_s, 0.0
        self.close_since: dict[Walker, float] = {}

    def step(self) -> None:
        """Take the steepest free step, if the last one is over."""
        floor, here = self.model, self.cell
        if self.ready_s > floor.now_s:
            return
        best, steepest, length_m = None, 0.25, 0.0
        for cell, slope, step_m in floor.ways[here]:
            if slope > steepest and cell.is_empty and floor.free_at_s[cell] <= floor.now_s:
                best, steepest, length_m = cell, slope, step_m
        at_door = best is not None and here.coordinate[0] < floor.door_column <= best.coordinate[0]
        if best is None or (at_door and floor.door_free_at_s > floor.now_s + TICK_S):
            self.ready_s = floor.now_s + TICK_S
            return
        if at_door:
            floor.door_free_at_s = max(floor.door_free_at_s, floor.now_s) + floor.headway_s
        floor.free_at_s[here] = floor.now_s + TIME_GAP_S
        self.cell = best
        self.ready_s += length_m * max(steepest, 0.9) / self.speed_m_s
        floor.movers.append(self)

    def update_contacts(self) -> None:
        """Open and close contacts around a new place, or close them all on arrival."""
        floor = self.model
        arrived = floor.field[self.cell.coordinate] == 0
        near = set() if arrived else {a for cell in floor.reach[self.cell] for a in cell.agents}
        for other in self.close_since.keys() - near:
            floor.contacts.append((self, other, self.close_since.pop(other), floor.now_s))
            del other.close_since[self]
        for other in near - self.close_since.keys():
            self.close_since[other] = other.close_since[self] = floor.now_s
        if arrived:
            floor.walked_s += floor.now_s
            self.remove()


class Floor(mesa.Model):
    """`field` has the metres to the goal from each cell that can be walked on."""

    def __init__(
        self,
        field: dict[Place, float],
        starts: list[tuple[Place, float]],
        door_column: int,
        door_m: float,
    ) -> None:
        super().__init__(rng=1)
        size = tuple(max(axis) + 1 for axis in zip(*field, strict=True))
        grid = OrthogonalMooreGrid(size, capacity=1, random=self.random)
        self.field, self.door_column = field, door_column
        self.headway_s = 1 / (DOOR_FLOW_PER_M_S * door_m)
        self.now_s = self.door_free_at_s = self.walked_s = 0.0
        self.movers: list[Walker] = []
        self.contacts: list[tuple[Walker, Walker, float, float]] = []
        self.free_at_s, self.ways, self.reach = {}, {}, {}
        for place in field:
            around = {
                grid[other]: CELL_M * math.hypot(dx, dy)
                for dx in range(-2, 3)
                for dy in range(-2, 3)
                if (dx or dy) and (other := (place[0] + dx, place[1] + dy)) in field
            }
            self.free_at_s[grid[place]] = 0.0
            self.reach[grid[place]] = [cell for cell, m in around.items() if m <= CONTACT_M]
            self.ways[grid[place]] = [
                (cell, (field[place] - field[cell.coordinate]) / m, m)
                for cell, m in around.items()
                if m < 2 * CELL_M
            ]
        for place, speed_m_s in starts:
            Walker(self, grid[place], speed_m_s)

    def step(self) -> None:
        """One tick."""
        self.now_s += TICK_S
        self.agents.shuffle_do("step")
        for walker in self.movers:
            walker.update_contacts()
        self.movers.clear()
