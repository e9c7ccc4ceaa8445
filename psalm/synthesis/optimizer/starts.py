"""Random candidates to start from, and variations on good ones."""

import math

import numpy as np

from psalm.algebra.reals import Floats
from psalm.synthesis.asked.targets import error_weight
from psalm.synthesis.optimizer.problem import Problem

TRIES = 12
"""Spare draws of each loop's dimensions, from which one that closes is picked."""

_VARIATIONS = (0.3, 0.25, 0.15, 0.3)
"""How often one loop is redrawn, all from some loop on are, those come from the mate, or everything is shaken."""


class Sower:
    """Draws candidates, each with its spares: arrays of shape (candidates, TRIES, slots)."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self.problem, self.random = problem, random
        self.variables = problem.variable_table
        slots = problem.spec.dimensions.slots
        described = [slots[slot] if slot < len(slots) else None for slot in self.variables["slot"]]
        self.is_length = np.array([bool(slot and slot.kind == "length") for slot in described], dtype=bool)
        self.is_arc = np.array(
            [bool(slot and self.problem.spec.dimensions.is_arc_length(slot)) for slot in described],
            dtype=bool,
        )
        axes = [problem.spec.dimensions.absolute_axis(slot) if slot else None for slot in described]
        self.centres = np.array([0.0 if axis is None else problem.centre[axis] for axis in axes])

    def fresh(self, count: int) -> Floats:
        return self.drawn(count)

    def drawn(self, count: int) -> Floats:
        """Half are uniform within the bounds. The rest are scaled to the targets, where the bounds allow."""
        random, variables = self.random, self.variables
        shape = (count, TRIES, len(variables))
        uniform = variables["lower"] + (variables["upper"] - variables["lower"]) * random.random(shape)
        scale = self.problem.size * np.exp(random.uniform(-0.7, 1.6, (count, 1, 1)))
        spread = random.standard_normal(shape)
        scaled = np.where(self.is_arc, scale * np.exp(0.7 * spread), self.centres + scale * spread)
        usable = self.is_length & (scaled > variables["lower"]) & (scaled < variables["upper"])
        spares = np.tile(self.problem.blank, (count, TRIES, 1))
        spares[:, :, variables["slot"]] = np.where(usable & (random.random((count, 1, 1)) < 0.5), scaled, uniform)
        for rank, choice in enumerate(self.problem.choices):
            spares[:, :, self.problem.closure_slot + rank] = random.choice(choice, (count, 1))
        self.problem.assemblies.scatter(spares, self.problem.size, random)
        self._time(spares)
        self.problem.settle(spares)
        return spares

    def _time(self, spares: Floats) -> None:
        """Space free targets somewhere between evenly and by the distance from one to the next."""
        count, problem = len(spares), self.problem
        for index, layout in enumerate(problem.goals):
            if len(layout.fraction_slots) < 2:
                continue
            gaps, back = self._gaps(index)
            evenness = self.random.random((count, 1))
            moves = (evenness + (1 - evenness) * gaps / gaps.mean()) * np.exp(
                0.1 * self.random.standard_normal((count, len(gaps)))
            )
            for run in layout.runs:
                # A dead point is taken to lie halfway between the targets on either side of it.
                times = np.cumsum(np.pad(moves, ((0, 0), (1, 0))), axis=1)
                first, last = run.targets[0], run.targets[-1]
                start = (times[:, max(first - 1, 0)] + times[:, first]) / 2
                stop = (times[:, last] + times[:, min(last + 1, len(gaps))]) / 2
                for target in run.targets:
                    if layout.fraction_slots[target] > problem.one:
                        spares[:, :, layout.fraction_slots[target]] = ((times[:, target] - start) / (stop - start))[
                            :, None
                        ]
            span = problem.legs[layout.legs[0]].stop_slot
            # Targets that come back towards their start probably take up most of a turn.
            drive = problem.spec.drive
            is_cycle = math.isinf(problem.input_limits[0]) or problem.spec.repeats
            closed = drive.period * gaps.sum() / (gaps.sum() + back) if is_cycle else abs(drive.stop - drive.start)
            guess = np.where(self.random.random(count) < 0.6, closed, closed * self.random.uniform(0.2, 1.2, count))
            if len(layout.runs) == 1:
                spares[:, :, span] = guess[:, None]

    def _gaps(self, index: int) -> tuple[Floats, float]:
        """The scaled distance from each target to the next, and from the last back to the first."""
        synthesis = self.problem.synthesis
        targets = synthesis.goals[index].targets
        squares = np.zeros(len(targets))
        for name in ("x", "y", "distance", "angle"):
            column = np.array([target.wanted.get(name, np.nan) for target in targets])
            change = np.nan_to_num(np.roll(column, -1) - column)
            squares += (
                ((change + 180) % 360 - 180 if name == "angle" else change) * error_weight(name, synthesis, 1)
            ) ** 2
        gaps = np.sqrt(squares) + 1e-9 * (np.sqrt(squares.max()) or 1)
        return gaps[:-1], float(gaps[-1])

    def varied(self, parents: Floats, mates: Floats) -> Floats:
        """Each parent with some loops redrawn, taken from its mate, or shaken."""
        random, variables, problem = self.random, self.variables, self.problem
        count, slots, loops = len(parents), variables["slot"], problem.plan.loops
        fresh = self.drawn(count)
        spares = np.repeat(parents[:, None, :], TRIES, axis=1)
        kind = random.choice(4, count, p=_VARIATIONS)[:, None]
        pivot = random.integers(0, max(loops, 1), (count, 1))
        ranks = np.arange(loops + 1)
        changed = np.where(kind == 0, ranks == pivot, np.where(kind == 1, ranks >= np.maximum(pivot, 1), ranks > pivot))
        changed &= kind < 3
        source = np.where((kind == 2)[:, :, None], mates[:, None, :], fresh)
        units = np.where(
            self.is_length,
            problem.size + variables["is_length"] * np.abs(parents[:, slots]),
            variables["unit"],
        )
        units = np.minimum(units, variables["upper"] - variables["lower"])
        strength = np.where(kind == 3, np.exp(random.uniform(-2.5, -0.5, (count, 1))), 0.0)
        noise = (strength * units)[:, None, :] * random.standard_normal((count, TRIES, len(slots)))
        taken = changed[:, None, variables["loop"]]
        spares[:, :, slots] = np.where(taken, source[:, :, slots], spares[:, :, slots] + noise)
        for loop in range(loops):
            own = problem.assemblies.open_slots(loop)
            spares[:, :, own] = np.where(changed[:, None, [loop]], source[:, :, own], spares[:, :, own])
        closures = slice(problem.closure_slot, problem.closure_slot + loops)
        spares[:, :, closures] = np.where(changed[:, None, :loops], source[:, :, closures], spares[:, :, closures])
        return spares
