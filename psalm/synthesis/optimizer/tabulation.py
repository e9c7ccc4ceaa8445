"""Turn what is asked of a problem into the kernel's tables and programs."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Derivatives, Term, leaf, leaves, varies
from psalm.kinematics.kernel import row_starts, step_table
from psalm.measures.model import BRANCH, INPUT
from psalm.measures.program import LOAD, RECALL, STORE, UNWRAP, Assembler, Instruction
from psalm.measures.reductions import KINDS, MOTION, within
from psalm.synthesis.asked.constraints import Constraint, transmission
from psalm.synthesis.asked.requirements import Allowance, Requirement
from psalm.synthesis.optimizer.aims import Aim, Steered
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
from psalm.synthesis.optimizer.problem import JOINT, Problem, Residual

_ANGLES = 1 << 62
"""The group of instructions that notes the continuous angles."""

_KINDS = {"peak": kinds.PEAK, "mean": kinds.MEAN, "at": kinds.AT}


def tabulated(problem: Problem, aim: Aim) -> tuple[Tables, Memory]:
    return _Tabulation(problem, aim).tables()


class _Tabulation:
    def __init__(self, problem: Problem, aim: Aim) -> None:
        self.problem, self.aim = problem, aim
        self.scans: list[Scan] = []
        self.reductions: list[Reduction] = []
        self.places: dict[Term, int] = {}  # of each reduction's leaf
        self.series: list[tuple[Real, int]] = []
        self.limits: list[tuple[Real, Limit]] = []
        self.parts: list[tuple[int, Real]] = []
        self.pieces: list[Piece] = []
        self.angles: list[Term] = []
        self.stages = 1
        self._add_constraints()
        self._add_formulas()
        for allowance in (one for one in aim.requirements if isinstance(one, Allowance)):
            self._add_allowance(allowance)
        if aim.objective == "worst":
            self._add_pieces(
                [(rows, 1.0) for rows in self._rows_by(lambda row: row.lane)], is_objective=True, backoff=0
            )
        self.scans[-1] = self.scans[-1]._replace(completes=True)

    def _add_reduction(self, kind: int, series: Sequence[Real], term: Term | None = None, **cosine: Any) -> Term:
        # Groups only spare work, so two may share a bit.
        group, first = 1 << len(self.reductions) % 62, len(self.series)
        term = term or leaf("reduction", len(self.reductions))
        self.places[term] = len(self.reductions)
        self.reductions.append(Reduction(kind, first, first + len(series), group, **cosine))
        self.series += [(one, group) for one in series]
        return term

    def _add_limit(self, level: Real, loop: int, **fields: Any) -> None:
        first = len(self.parts)
        for term in leaves([level], "peak", "reduction"):
            self.parts.append((self.places[term], Derivatives(term)(level).first))
        self.limits.append((level, Limit(0, first, len(self.parts), 0, 0, loop, False, 1.0, 0.0)._replace(**fields)))

    def _add_scan(self, leg: int, first: int, repeats: bool, branch: float = 1.0) -> None:
        """For the reductions from `first` on. It is made one with the last scan if that is of the same leg."""
        if self.scans and self.scans[-1].leg == leg and not self.scans[-1].completes:
            first = self.scans.pop().first
        wanted = reduce(or_, (one.group for one in self.reductions[first:] if one.kind < kinds.MEAN), 0)
        self.scans.append(Scan(leg, first, len(self.reductions), wanted, repeats, False, False, branch))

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
            self._add_scan(leg, first, problem.turns_fully, problem.legs[max(leg, 0)].branch)

    def _add_level(self, constraint: Constraint, rank: int, level: Real) -> None:
        loop = constraint.loop
        cosine: dict[str, Any] = {}
        if constraint.cosines:
            cosine = dict(zip(("loop", "sign", "bound"), (loop, *constraint.cosines[rank]), strict=True))
        else:
            slots = {term.operands[0] for term in leaves([level], "slot")}
            loops = [variable.loop for variable in self.problem.variables if variable.slot in slots]
            loop = min(max(loops, default=0), self.problem.plan.loops - 1)
        reduction = self._add_reduction(kinds.BOUND if varies(level) else kinds.STILL_BOUND, [level], **cosine)
        self._add_limit(reduction, loop)

    def _levels(self) -> Iterator[tuple[Real, dict[str, Any]]]:
        for one in self.aim.requirements:
            if isinstance(one, Requirement):
                for way in (1,) if one.sign else (1, -1):
                    yield one.excess * (way / one.scale), {"backoff": float(bool(one.sign) and not one.implied)}
        if isinstance(self.aim.objective, Steered):
            yield self.aim.objective.root, {"is_objective": True, "backoff": 0.0}

    def _add_formulas(self) -> None:
        """A reduction is scanned after those within it, and all after the motion has given the angles' turns."""
        problem, levels = self.problem, list(self._levels())
        depths: dict[Term, int] = {}
        for term in within(level for level, _ in levels):
            depths[term] = max((1 + depths[inner] for inner in leaves(term.operands[2:], *KINDS)), default=0)
        self.angles = leaves([one for term in depths for one in term.operands[2:]], "unwrapped")
        self.stages, motion = 1 + max(depths.values(), default=0), problem.windows.get(MOTION, JOINT)
        for depth in range(self.stages):
            for leg in dict.fromkeys([motion, *problem.windows.values()]):
                first, notes = len(self.reductions), bool(self.angles) and leg == motion and not depth
                for term in (one for one in depths if (depths[one], problem.windows[one.operands[:2]]) == (depth, leg)):
                    self._add_reduction(_KINDS[term.operation], term.operands[2:], term)
                if notes or first < len(self.reductions):
                    self._add_scan(leg, first, leg == motion and problem.spec.repeats)
                if notes:
                    self.scans[-1] = self.scans[-1]._replace(wanted=self.scans[-1].wanted | _ANGLES, is_motion=True)
            self.scans[-1] = self.scans[-1]._replace(completes=True)
        for level, fields in levels:
            self._add_limit(level, problem.plan.loops, **fields)

    def _rows_by(self, key: Callable[[Residual], object]) -> list[list[int]]:
        rows = self.problem.rows
        return [list(group) for _, group in groupby(range(len(rows)), key=lambda index: key(rows[index]))]

    def _add_allowance(self, allowance: Allowance) -> None:
        rows, pieces, sizes = self.problem.rows, [], []
        for group in self._rows_by(lambda row: (row.lane, row.kind)):
            row = rows[group[0]]
            if (row.goal, row.kind) == (allowance.goal, allowance.kind) and row.allowed:
                pieces.append((group, 1 / (row.weight * row.allowed * allowance.factor)))
                sizes.append(row.allowed / row.usual)
        # A tight allowance would be too stiff a wall beside the other limits.
        size = min(math.sqrt(min(sizes, default=1)), 1.0)
        self._add_pieces([(group, size * scale) for group, scale in pieces], offset=-size)

    def _add_pieces(self, pieces: list[tuple[list[int], float]], **fields: Any) -> None:
        timings = {
            row: rank for rank, one in enumerate(self.problem.timings) for row in range(one.first_row, one.last_row)
        }
        first = len(self.pieces)
        self.pieces += [Piece(rows[0], rows[-1] + 1, timings.get(rows[0], -1), scale) for rows, scale in pieces]
        self._add_limit(0.0, self.problem.plan.loops, first_piece=first, last_piece=len(self.pieces), **fields)

    def _fetch(self, term: Term) -> tuple[int, Real, int, int]:
        problem = self.problem
        if term in self.places:
            return RECALL, 0.0, self.places[term], 0
        if term.operation == "unwrapped":
            return UNWRAP, term.operands[0], row_starts(problem.plan)[3], self.angles.index(term)
        if term.operation == "regular":
            return LOAD, 0.0, problem.one, 0
        return LOAD, 0.0, term.operands[0] + problem.closure_slot * (term.operation == "closure"), 0

    def _assembler(self) -> Assembler:
        starts, registers = row_starts(self.problem.plan), self.problem.model.registers
        solved = enumerate([*registers.x, *registers.y, *registers.cosines])
        known = {term: row for row, term in solved if varies(term)} | {BRANCH: starts[2], INPUT: starts[3]}
        return Assembler(known, starts[4], self._fetch)

    def tables(self) -> tuple[Tables, Memory]:
        problem, assembler = self.problem, self._assembler()
        setup = assembler.program(list(problem.formula_slots.values()))
        stores = [Instruction(STORE, 0, *pair) for pair in zip(setup.outputs, problem.formula_slots, strict=True)]
        targets = assembler.program([row.measure for row in problem.rows])
        series = assembler.program(*zip(*self.series, *((angle, _ANGLES) for angle in self.angles), strict=True))
        numbers = [0.0 if level in self.places else level for level, _ in self.limits]
        numbers += [slope for _, slope in self.parts]
        registers = iter((levels := assembler.program(numbers)).outputs)
        limits = [
            limit._replace(register=-1 - self.places[level] if level in self.places else row)
            for (level, limit), row in zip(self.limits, registers, strict=False)
        ]
        parts = [Part(reduction, row) for (reduction, _), row in zip(self.parts, registers, strict=True)]
        programs = [setup.instructions + stores, targets.instructions, series.instructions, levels.instructions]
        tables = Tables(
            step_table(problem.plan),
            problem.variable_table,
            table(Timing, problem.timings),
            table(Leg, problem.legs),
            table(Station, problem.stations),
            table(Row, [(register, *row[1:5]) for register, row in zip(targets.outputs, problem.rows, strict=True)]),
            table(Scan, self.scans),
            table(Reduction, self.reductions),
            np.array(series.outputs, dtype=np.int64),
            table(Limit, limits),
            table(Part, parts),
            table(Piece, self.pieces),
            table(Instruction, [instruction for program in programs for instruction in program]),
            tuple(np.cumsum([len(program) for program in programs[:3]]).tolist()),
            self.stages,
            np.array(problem.plan.loop_ends, dtype=np.int64),
            problem.closure_slot,
            float(self.aim.objective == "squares"),
            problem.turns_fully,
            problem.backwards,
            1.0 if isinstance(self.aim.objective, Steered) else problem.spread,
            *problem.input_limits,
        )
        return tables, Memory(assembler.rows, assembler.constants, [problem.spec.repeats] * len(self.angles))
