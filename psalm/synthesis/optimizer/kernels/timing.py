"""The input angles at which a candidate meets its targets, and over which its constraints hold."""

import math

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import formulas, inner, part, run_time
from psalm.kinematics.kernel import Lanes, run_steps, set_input
from psalm.kinematics.steps import SWINGING_SLIDE
from psalm.measures.interpreter import run_program
from psalm.measures.program import EVERYONE
from psalm.synthesis.optimizer.kernels.tables import JOINT, REACH, Tables, Workspace

LEAST_GAP = 1e-6
"""The least fraction of a leg between two targets with free timing, which keeps their order strict."""


@inner
def set_legs(tables: Tables, work: Workspace, candidate: Floats) -> None:
    """Work out the slots that are formulas, where each leg starts and stops, and the stretch that joins the legs."""
    ends, direction, start_lane = work.ends, candidate[-1], run_time(0)
    if tables.programs[0]:
        setup, memory = tables.instructions[: tables.programs[0]], work.lanes.memory
        run_program(setup, run_time(EVERYONE), memory, start_lane, run_time(1), candidate, candidate, ends, start_lane)
    low, high, first = np.inf, -np.inf, 0.0
    for index in range(len(tables.legs)):
        leg = tables.legs[index]
        start = ends[index - 1, 1] if leg.after_dead_point else leg.start + candidate[leg.start_slot]
        direction = -direction if leg.after_dead_point else candidate[-1]
        if leg.to_dead_point:
            stop = _next_dead_point(tables, work, candidate, start, direction)
        elif leg.is_span:
            stop = min(max(start + direction * candidate[leg.stop_slot], tables.least_input), tables.greatest_input)
        else:
            stop = leg.stop + candidate[leg.stop_slot]
            if leg.after_dead_point:
                stop = start + direction * (direction * (stop - start) % 360.0)
        ends[index, 0], ends[index, 1] = start, stop
        if leg.joins:
            middle = (start + stop) / 2
            apart = leg.near + (first if low < np.inf else middle) * leg.follows - middle
            turns = 360.0 * np.rint(apart / 360.0) if tables.period == 360.0 else 0.0
            first = first if low < np.inf else middle + turns
            low, high = min(low, min(start, stop) + turns), max(high, max(start, stop) + turns)
    if tables.full_rotation:
        low, high = 0.0, tables.period
    high = min(high, low + tables.period)
    ends[JOINT, 0], ends[JOINT, 1] = (high, low) if tables.backwards else (low, high)
    drawn = candidate[tables.drawn_slot] if tables.drawn_slot >= 0 else low
    drawn += 360.0 * np.rint(((low + high) / 2 - drawn) / 360.0) if tables.period == 360.0 else 0.0
    ends[REACH, 0], ends[REACH, 1] = min(low, drawn), max(high, drawn)


@inner
def _next_dead_point(tables: Tables, work: Workspace, candidate: Floats, start: float, direction: float) -> float:
    """The first loop's cosine (for a swinging slide, its inverse square) is a sinusoid of the input."""
    grid, last = work.grid, tables.loop_ends[0]
    for lane in range(3):
        set_input(grid, lane, 90.0 * lane)
    run_steps(tables.steps, candidate, candidate[tables.closure_slot :], grid, run_time(3), run_time(0), last)
    at_0, at_90, at_180 = grid.cosines[0, 0], grid.cosines[0, 1], grid.cosines[0, 2]
    swings = tables.steps[last - 1].kind == SWINGING_SLIDE
    if swings:
        at_0, at_90, at_180 = 2.0 - 1.0 / at_0**2, 2.0 - 1.0 / at_90**2, 2.0 - 1.0 / at_180**2
    mean = (at_0 + at_180) / 2
    amplitude = math.sqrt((at_0 - mean) ** 2 + (at_90 - mean) ** 2)
    phase = math.degrees(math.atan2(at_90 - mean, at_0 - mean))
    nearest, shortfall = 0.0, np.inf
    for side in range(1 if swings else 2):
        headroom = 1.0 - (1 - 2 * side) * mean
        reach = math.degrees(math.acos(max(min(headroom / amplitude, 1.0), -1.0)))
        travel = direction * (phase + 180.0 * side - direction * reach - start) % 360.0
        missing = headroom - amplitude
        if (travel < nearest and missing < 0) if shortfall < 0 else missing < shortfall:
            nearest = travel
        shortfall = min(shortfall, missing)
    work.shortfall[0] = shortfall
    return start + direction * nearest


@part
def place_targets(tables: Tables, work: Workspace, candidate: Floats) -> None:
    for lane in range(len(tables.stations)):
        station = tables.stations[lane]
        angle = candidate[station.slot] + station.shift
        if station.leg >= 0:
            angle = work.ends[station.leg, 0] + angle * (work.ends[station.leg, 1] - work.ends[station.leg, 0])
        set_input(work.lanes, lane, angle)
        work.lanes.branch[0, lane] = station.branch


def place(ends: Floats, lanes: Lanes, lane: int, leg: int, branch: float, fraction: float) -> None:
    set_input(lanes, lane, ends[leg, 0] + fraction * (ends[leg, 1] - ends[leg, 0]))
    lanes.branch[0, lane] = branch


formulas(place)


@inner
def confine(tables: Tables, candidate: Floats) -> None:
    """Bring a candidate within its bounds, and its targets into order."""
    for variable in tables.variables:
        if not variable.wraps:
            candidate[variable.slot] = min(max(candidate[variable.slot], variable.lower), variable.upper)
    timings = tables.timings
    # Two neighbours out of order meet halfway, and then each is held behind the next.
    for index in range(len(timings)):
        slot, floor = timings[index].slot, 0.0
        if index + 1 < len(timings) and timings[index + 1].leg == timings[index].leg:
            candidate[slot] = min(candidate[slot], (candidate[slot] + candidate[timings[index + 1].slot]) / 2)
        if index and timings[index - 1].leg == timings[index].leg:
            floor = candidate[timings[index - 1].slot]
        candidate[slot] = max(candidate[slot], floor + LEAST_GAP)
    for index in range(len(timings) - 1, -1, -1):
        slot, ceiling = timings[index].slot, 1.0
        if index + 1 < len(timings) and timings[index + 1].leg == timings[index].leg:
            ceiling = candidate[timings[index + 1].slot]
        candidate[slot] = min(candidate[slot], ceiling - LEAST_GAP)
