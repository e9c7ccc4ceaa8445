"""Turn what is asked of a problem into the kernel's tables and programs."""

from dataclasses import dataclass
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Literal

import numpy as np

from psalm.kinematics.dyads import Real
from psalm.kinematics.kernel import row_starts, step_table
from psalm.measures.model import BRANCH, INPUT
from psalm.measures.program import LOAD, RECALL, Assembler, Instruction
from psalm.measures.terms import Term, leaf, leaves, varies
from psalm.synthesis.asked.constraints import Constraint, transmission
from psalm.synthesis.optimizer.kernels import tables as kinds
from psalm.synthesis.optimizer.kernels.tables import (
    Leg,
    Limit,
    Memory,
    Part,
    Piece,
    Reduction,
    Row,
    Scan,
    Station,
    Tables,
    Timing,
    table,
)
from psalm.synthesis.optimizer.problem import Problem

JOINT = -1
"""The leg that joins the others."""


@dataclass(frozen=True)
class Aim:
    """What one run of an optimizer is asked. The objective is the sum of the targets' terms, or the worst of them."""

    objective: Literal["squares", "worst"] | None
    constraints: tuple[Constraint, ...]


def tabulated(problem: Problem, aim: Aim) -> tuple[Tables, Memory]:
    return _Tabulation(problem, aim).tables()


class _Tabulation:
    def __init__(self, problem: Problem, aim: Aim) -> None:
        self.problem, self.aim = problem, aim
        self.scans: list[Scan] = []
        self.reductions: list[Reduction] = []
        self.series: list[tuple[Real, int]] = []
        self.limits: list[tuple[Real, Limit]] = []
        self.pieces: list[Piece] = []
        self._add_constraints()
        if aim.objective == "worst":
            self._add_worst()

    def _add_reduction(self, kind: int, series: list[Real], **cosine: float) -> Term:
        # Groups only spare work, so two may share a bit.
        group = 1 << len(self.reductions) % 62
        self.reductions.append(Reduction(kind, len(self.series), len(self.series) + len(series), group, **cosine))  # type: ignore[arg-type]
        self.series += [(one, group) for one in series]
        return leaf("reduction", len(self.reductions) - 1)

    def _add_limit(self, level: Real, loop: int, **fields: float) -> None:
        self.limits.append((level, Limit(0, 0, 0, 0, 0, loop, False, 1.0, 0.0)._replace(**fields)))  # type: ignore[arg-type]

    def _add_constraints(self) -> None:
        problem, constraints = self.problem, list(self.aim.constraints)
        limited = {constraint.loop for constraint in constraints}
        constraints += [transmission(problem.model, loop) for loop in range(problem.plan.loops) if loop not in limited]
        later = [index for index, leg in enumerate(problem.legs) if leg.after_dead_point]
        for leg in (JOINT, *later):
            first = len(self.reductions)
            for constraint in constraints:
                for rank, level in enumerate(constraint.levels):
                    if varies(level) or leg == JOINT:
                        self._add_level(constraint, rank, level)
            if later and leg == JOINT:
                self._add_limit(self._add_reduction(kinds.SHORTFALL, []), 0)
            wanted = reduce(or_, (reduction.group for reduction in self.reductions[first:]))
            branch = problem.legs[max(leg, 0)].branch
            self.scans.append(Scan(leg, first, len(self.reductions), wanted, problem.turns_fully, False, False, branch))

    def _add_level(self, constraint: Constraint, rank: int, level: Real) -> None:
        loop, cosine = constraint.loop, {}
        if constraint.cosines:
            cosine = dict(zip(("loop", "sign", "bound"), (loop, *constraint.cosines[rank]), strict=True))
        else:
            slots = {term.operands[0] for term in leaves([level], "slot")}
            loops = [variable.loop for variable in self.problem.variables if variable.slot in slots]
            loop = min(max(loops, default=0), self.problem.plan.loops - 1)
        reduction = self._add_reduction(kinds.BOUND if varies(level) else kinds.STILL_BOUND, [level], **cosine)
        self._add_limit(reduction, loop, first_part=len(self.limits), last_part=len(self.limits) + 1)

    def _add_worst(self) -> None:
        timings, first, row = (
            {one.first_row: rank for rank, one in enumerate(self.problem.timings)},
            len(self.pieces),
            0,
        )
        for _, rows in groupby(self.problem.rows, key=lambda residual: residual.lane):
            self.pieces.append(Piece(row, row + len(list(rows)), timings.get(row, -1), 1.0))
            row = self.pieces[-1].last_row
        self._add_limit(0.0, 0, first_piece=first, last_piece=len(self.pieces), is_objective=True, backoff=0.0)

    def _fetch(self, term: Term) -> tuple[int, Real, int, int]:
        if term.operation == "reduction":
            return RECALL, 0.0, term.operands[0], 0
        if term.operation == "regular":
            return LOAD, 0.0, self.problem.one, 0
        return LOAD, 0.0, term.operands[0] + self.problem.closure_slot * (term.operation == "closure"), 0

    def _assembler(self) -> Assembler:
        starts, registers = row_starts(self.problem.plan), self.problem.model.registers
        solved = enumerate([*registers.x, *registers.y, *registers.cosines])
        known = {term: row for row, term in solved if varies(term)} | {BRANCH: starts[2], INPUT: starts[3]}
        return Assembler(known, starts[4], self._fetch)

    def tables(self) -> tuple[Tables, Memory]:
        problem, assembler = self.problem, self._assembler()
        targets = assembler.program([row.measure for row in problem.rows])
        series = assembler.program(*zip(*self.series, strict=True))
        bare = {leaf("reduction", index): -1 - index for index in range(len(self.reductions))}
        levels = assembler.program([1.0, *(0.0 if level in bare else level for level, _ in self.limits)])
        unit = levels.outputs[0]
        registers = [bare.get(level, row) for (level, _), row in zip(self.limits, levels.outputs[1:], strict=True)]
        programs = [[], targets.instructions, series.instructions, levels.instructions]
        self.scans[-1] = self.scans[-1]._replace(completes=True)
        tables = Tables(
            step_table(problem.plan),
            problem.variable_table,
            table(Timing, problem.timings),
            table(Leg, problem.legs),
            table(Station, problem.stations),
            table(Row, [(register, *row[1:]) for register, row in zip(targets.outputs, problem.rows, strict=True)]),
            table(Scan, self.scans),
            table(Reduction, self.reductions),
            np.array(series.outputs, dtype=np.int64),
            table(
                Limit, [limit._replace(register=row) for row, (_, limit) in zip(registers, self.limits, strict=True)]
            ),
            table(Part, [Part(index, unit) for index in range(len(self.reductions))]),
            table(Piece, self.pieces),
            table(Instruction, [instruction for program in programs for instruction in program]),
            tuple(np.cumsum([len(program) for program in programs[:3]]).tolist()),
            1,
            np.array(problem.plan.loop_ends, dtype=np.int64),
            problem.closure_slot,
            float(self.aim.objective == "squares"),
            problem.turns_fully,
            False,
            problem.spread,
            *problem.input_limits,
        )
        return tables, Memory(assembler.rows, assembler.constants, [])
