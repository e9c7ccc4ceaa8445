"""What a program keeps from one scan of a motion, for the lanes that come later: one row of numbers for each thing.

A row starts with these fields. A continuous angle then has its value at each sample. A system has its shape, room to
work in, and its roots at each sample.
"""

from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Floats
from psalm.kinematics.systems import System

SCAN, REPEATS, SAMPLES, FIRST, STEP, ANGLES = range(6)
"""The bit of the scan that fills it, whether the motion repeats, and the count, first input and step of the samples."""

ADDRESS, ROUND, UNKNOWNS, ARMS, INPUTS, DRAWN_AT, KEPT_AT, SHAPE = range(ANGLES, ANGLES + 8)
"""The solver's address, a count of the scans, the system's size and the row of the inputs. Then the candidate's slots
of the input at which the guess holds, and of the guess itself if it is to keep up with the design. Either may be -1."""


class Note(NamedTuple):
    fields: list[float]
    each_sample: int


def angle_note(scan: int, repeats: bool) -> Note:
    return Note([scan, repeats, 0, 0, 0], 1)


def system_note(system: System, scan: int, wraps: bool, address: int, inputs: int, drawn_at: int, kept_at: int) -> Note:
    count, shape = system.unknowns, np.hstack([system.turns, system.stretches]).ravel().tolist()
    fields = [scan, wraps, 0, 0, 0, address, 0, count, len(system.turns), inputs, drawn_at, kept_at]
    return Note([*fields, *shape, *[0.0] * (2 * count * count + 6 * count + remembered(system) - 2)], count + 1)


def remembered(system: System) -> int:
    """Numbers kept for each lane: its input and round, and the roots, arms' axes and inverse of its last step."""
    return 2 + system.unknowns + 2 * len(system.turns) + system.unknowns**2


def make_notes(notes: list[Note], samples: int) -> Floats:
    table = np.zeros((len(notes), max((len(one.fields) + one.each_sample * samples for one in notes), default=0)))
    for row, note in zip(table, notes, strict=True):
        row[: len(note.fields)] = note.fields
    return table
