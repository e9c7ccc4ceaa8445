"""Turn what is asked of a problem into the kernel's tables and programs."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import Derivatives, Term, leaf, leaves, run, varies
from psalm.kinematics.kernel import row_starts, step_table, table
from psalm.measures.model import GRAIN, SIDE
from psalm.measures.notes import Note, angle_note, system_note
from psalm.measures.program import LOAD, RECALL, STORE, UNWRAP, Assembler, Instruction
from psalm.measures.reductions import KINDS, motions_of, whole, within
from psalm.synthesis.asked.constraints import Constraint, transmission
from psalm.synthesis.asked.requirements import Allowance, Requirement
from psalm.synthesis.optimizer.aims import Aim, Steered
from psalm.synthesis.optimizer.kernels import tables as kinds
from psalm.synthesis.optimizer.kernels.tables import (
    JOINT,
    REACH,
    Leg,
    Limit,
    Memory,
    Part,
    Piece,
    Reduction,
    Row,
    Scan,
    Station,
    Sweep,
    Tables,
    Timing,
)
from psalm.synthesis.optimizer.problem import Problem, Residual

_NOTING = 1 << 62
"""The group of instructions that fills the notes."""

_KINDS = {"peak": kinds.PEAK, "mean": kinds.MEAN, "at": kinds.AT, "crest": kinds.CREST}
_SIDES = {"peak": (1.0, -1.0), "at": (1.0,)}
"""A peak at the edge of a load may lie on either side of that, and a mean must not gain by a ramp."""


class Switch(NamedTuple):
    """A limit, with its reduction, that holds only in the orders of stacking that have this crossing."""

    crossing: int
    limit: int
    reduction: int


def tabulated(problem: Problem, aim: Aim) -> tuple[Tables, Memory, list[Switch]]:
    tabulation = _Tabulation(problem, aim)
    return *tabulation.tables(), tabulation.switches


def switched_off(tables: Tables, off: list[int]) -> Tables:
    """With these reductions left out, and the work for them."""
    reductions, scans = tables.reductions.copy(), tables.scans.copy()
    reductions["last"][off] = reductions["first"][off]
    is_scanned = (reductions["last"] > reductions["first"]) & (reductions["kind"] < kinds.MEAN)
    groups = reductions["group"] * is_scanned
    scans["wanted"] &= [_NOTING | np.bitwise_or.reduce(groups[scan["first"] : scan["last"]]) for scan in scans]
    return tables._replace(reductions=reductions, scans=scans)


def _sided(reduction: Term) -> list[Real]:
    series = reduction.operands[2:]
    sides = _SIDES.get(reduction.operation, (0.0,)) if leaves(series, "side") else ()
    both = (one for side in sides for one in run(series, lambda term: side if term is SIDE else term))  # noqa: B023
    return list(dict.fromkeys(both)) or list(series)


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
        self.motions = [None, *problem.spec.motions]
        self.notes: dict[Term, Note] = {}  # of each system and each continuous angle
        self.switches: list[Switch] = []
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

    def _add_scan(self, leg: int, first: int, repeats: bool, branch: float = 1.0, notes: int = 0) -> None:
        """For the reductions from `first` on. It is made one with the last scan if that is of the same leg."""
        if self.scans and self.scans[-1].leg == leg and not self.scans[-1].completes:
            first, notes = self.scans[-1].first, notes | self.scans.pop().notes
        wanted = reduce(
            or_, (one.group for one in self.reductions[first:] if one.kind < kinds.MEAN), _NOTING * bool(notes)
        )
        self.scans.append(Scan(leg, first, len(self.reductions), wanted, repeats, notes, False, branch))

    def _add_constraints(self) -> None:
        """The way from the drawing comes first, since that scan says how each higher group is assembled."""
        problem, later = self.problem, [index for index, leg in enumerate(self.problem.legs) if leg.after_dead_point]
        is_reaching = problem.assemblies.drawn_slot >= 0
        legs = [(REACH, None)] * is_reaching + [(leg, None) for leg in (JOINT, *later)]
        for leg, motion in legs + [(problem.windows[whole(motion)], motion) for motion in problem.spec.motions]:
            model, first = problem.model.during(motion), len(self.reductions)
            constraints = [one for one in self.aim.constraints if one.motion == motion and leg != REACH]
            limited = {constraint.loop for constraint in constraints}
            # Bars that lie in line are rigid, so only the verifier's test is fine enough for a fixed triangle.
            groups = (one for one in model.linkage.groups if one.loop not in limited and not one.has_spare)
            constraints += [
                transmission(model, one.loop)
                for one in groups
                if one.transmits or isinstance(model.registers.cosines[one.loop], Term)
            ]
            for constraint in constraints:
                for rank, level in enumerate(constraint.levels):
                    if varies(level) or leg == JOINT or motion:
                        self._add_level(constraint, rank, level)
            if problem.spacing and self.aim.is_spaced and leg != REACH:
                for crossing, level in enumerate(problem.spacing.levels[motion]):
                    self.switches.append(Switch(crossing, len(self.limits), len(self.reductions)))
                    self._add_limit(
                        self._add_reduction(kinds.BOUND if varies(level) else kinds.STILL_BOUND, [level]),
                        max(problem.plan.loops - 1, 0),
                    )
            if later and leg == JOINT:
                self._add_limit(self._add_reduction(kinds.SHORTFALL, []), 0)
            notes = self._add_systems(motion) if motion or leg == legs[0][0] else 0
            repeats = model.spec.repeats if motion else problem.turns_fully
            self._add_scan(leg, first, repeats, problem.legs[leg].branch if leg >= 0 else problem.legs[0].branch, notes)

    def _add_systems(self, motion: str | None) -> int:
        """Returns the bit of the scan that is to follow them."""
        model, assemblies, bit = (
            self.problem.model.during(motion),
            self.problem.assemblies,
            1 << 2 * self.motions.index(motion),
        )
        for roots in model.plan.roots:
            from psalm.measures.roots import solver  # few linkages need it

            system = model.registers.of(roots.results[:1])[0].operands[0]
            is_kept = not motion and any(group.loop == roots.key for group in assemblies.kept)
            slots = assemblies.drawn_slots[motion], assemblies.roots[roots.key] if is_kept else -1  # type: ignore[index]
            inputs = row_starts(self.problem.plan)[3]
            self.notes[system] = system_note(roots.system, bit, model.linkage.wraps, solver().address, inputs, *slots)
        return bit * bool(model.plan.roots)

    def _note(self, term: Term) -> int:
        return list(self.notes).index(term)

    def _add_level(self, constraint: Constraint, rank: int, level: Real) -> None:
        loop = constraint.loop
        cosine: dict[str, Any] = {}
        if constraint.cosines:
            is_stepped = loop in self.problem.plan.loop_steps and not constraint.motion
            cosine = (
                dict(zip(("loop", "sign", "bound"), (loop, *constraint.cosines[rank]), strict=True))
                if is_stepped
                else {}
            )
        else:
            slots = {term.operands[0] for term in leaves([level], "slot")}
            loops = [variable.loop for variable in self.problem.variables if variable.slot in slots]
            loop = max(min(max(loops, default=0), self.problem.plan.loops - 1), 0)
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
        noting = dict.fromkeys((problem.windows.get(whole(motion), JOINT) for motion in self.motions), 0)
        for angle in leaves([one for term in depths for one in term.operands[2:]], "unwrapped"):
            motion = motions_of(angle.operands)[0]
            bit = 2 << 2 * self.motions.index(motion)
            self.notes[angle] = angle_note(bit, problem.spec.during(motion).repeats)
            noting[problem.windows.get(whole(motion), JOINT)] |= bit
        repeats = {
            problem.windows.get(whole(motion), JOINT): problem.spec.during(motion).repeats for motion in self.motions
        }
        self.stages = 1 + max(depths.values(), default=0)
        for depth in range(self.stages):
            for leg in dict.fromkeys([*noting, *problem.windows.values()]):
                first, notes = len(self.reductions), 0 if depth else noting.get(leg, 0)
                for term in (one for one in depths if (depths[one], problem.windows[one.operands[:2]]) == (depth, leg)):
                    self._add_reduction(_KINDS[term.operation], _sided(term), term)
                if notes or first < len(self.reductions):
                    self._add_scan(leg, first, repeats.get(leg, False), notes=notes)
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
            return UNWRAP, term.operands[0], row_starts(problem.plan)[3], self._note(term)
        if term.operation in ("regular", "smooth"):
            return LOAD, 0.0, problem.one, 0
        if term.operation == "guess":
            return LOAD, 0.0, problem.assemblies.roots[term.operands[1]] + term.operands[2], 0
        return LOAD, 0.0, term.operands[0] + problem.closure_slot * (term.operation == "closure"), 0

    def tables(self) -> tuple[Tables, Memory]:
        problem, assembler = self.problem, Assembler.of(self.problem.model, self._fetch, self._note)
        grain, has_ramps = assembler.reserve(GRAIN), bool(leaves((one for one, _ in self.series), "grain"))
        setup = assembler.program(list(problem.formula_slots.values()))
        stores = [Instruction(STORE, 0, *pair) for pair in zip(setup.outputs, problem.formula_slots, strict=True)]
        targets = assembler.program([row.measure for row in problem.rows])
        outputs = [*self.series, *((term, _NOTING) for term in self.notes)]
        series = assembler.program([term for term, _ in outputs], [group for _, group in outputs])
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
            table(
                Row,
                [(register, *row[1:5]) for register, row in zip(targets.outputs, problem.rows, strict=True)],
            ),
            table(Sweep, problem.sweeps),
            np.array(problem.corners).reshape(-1, 3),
            table(Scan, self.scans),
            table(Reduction, self.reductions),
            np.array(series.outputs, dtype=np.int64),
            table(Limit, limits),
            table(Part, parts),
            table(Piece, self.pieces),
            table(Instruction, [instruction for program in programs for instruction in program]),
            tuple(np.cumsum([len(program) for program in programs[:3]]).tolist()),
            self.stages,
            np.array([problem.plan.loop_steps.get(loop, -1) + 1 for loop in range(problem.plan.loops)], dtype=np.int64),
            problem.closure_slot,
            float(self.aim.objective == "squares"),
            problem.turns_fully,
            problem.spec.drive.period,
            problem.assemblies.drawn_slot,
            problem.backwards,
            1.0 if isinstance(self.aim.objective, Steered) else problem.spread,
            *problem.input_limits,
        )
        return tables, Memory(assembler.rows, assembler.constants, list(self.notes.values()), grain, has_ramps)
