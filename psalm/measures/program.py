"""Terms as flat programs for the kernel's interpreter.

An instruction works on rows of the lanes' memory. The plan's own registers are rows too, so a position costs nothing.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import OPERATIONS, Term, in_order, varies
from psalm.kinematics.kernel import row_starts
from psalm.kinematics.systems import Part
from psalm.measures.model import BRANCH, Model
from psalm.measures.notes import remembered

(
    PRODUCT_PLUS, PRODUCT_LESS, LESS_PRODUCT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MAXIMUM, MINIMUM, SQRT, AT_LEAST, WHERE,
    SIN, COS, ARCTAN2, EXP, LOG, FLOOR,
    LOAD, RECALL, STORE, UNWRAP, SOLVE,
) = range(len(OPERATIONS) + 8)  # fmt: skip
"""Three codes that take in a product, the terms' operations in their order, and five that reach outside the lanes."""

EVERYONE = -1


class Instruction(NamedTuple):
    """`users` has a bit for each group of outputs that needs it, so that the rest can be skipped."""

    code: int
    output: int
    first: int = 0
    second: int = 0
    third: int = 0
    users: int = EVERYONE


class Program(NamedTuple):
    instructions: list[Instruction]
    outputs: list[int]


class Assembler:
    """Writes programs that share one memory, and that run one after another.

    `known` gives the row of each term that is there already. `fetch` gives a leaf's instruction: its code, a term that
    it reads, and two whole numbers. `note` gives the row of the notes for a higher group's system.
    """

    def __init__(
        self,
        known: Mapping[Term, int],
        rows: int,
        fetch: Callable[[Term], tuple[int, Real, int, int]],
        note: Callable[[Term], int] = id,
    ) -> None:
        self.known, self.rows, self.fetch, self.note = known, rows, fetch, note
        self._blocks: dict[Term, int] = {}
        self.constants: dict[float, int] = {}
        self._scratch: list[int] = []

    @classmethod
    def of(
        cls,
        model: Model,
        fetch: Callable[[Term], tuple[int, Real, int, int]],
        note: Callable[[Term], int] = id,
        every_row: bool = False,
    ) -> "Assembler":
        """For lanes on which the model's steps have run. It reads constant rows only with `every_row`."""
        plan, registers, starts = model.plan, model.registers, row_starts(model.plan)
        solved = [*enumerate(registers.x[: plan.registers]), *enumerate(registers.y[: plan.registers], starts[0])]
        solved += [(starts[1] + loop, registers.cosines[loop]) for loop in plan.loop_steps]
        known = {term: row for row, term in solved if varies(term) or (every_row and isinstance(term, Term))}
        inputs = dict.fromkeys(
            (model.during(motion).input for motion in (model.spec.motion, *model.spec.motions)), starts[3]
        )
        return cls(known | inputs | {BRANCH: starts[2]}, starts[4], fetch, note)

    def reserve(self, term: Term) -> int:
        """A row for a leaf that whoever makes the memory fills."""
        self.known, self.rows = {**self.known, term: self.rows}, self.rows + 1
        return self.rows - 1

    def program(self, outputs: Sequence[Real], users: Sequence[int] | None = None) -> Program:
        steps = self._steps(outputs)
        needs: Counter[Real] = Counter()
        for output, bits in zip(outputs, users or [EVERYONE] * len(outputs), strict=True):
            needs[output] |= bits
        last_read: dict[Real, Term | None] = dict.fromkeys(outputs)
        for term, (_, operands, _) in reversed(steps.items()):
            for operand in operands:
                needs[operand] |= needs[term]
                last_read.setdefault(operand, term)
        rows, spare, instructions = dict(self.known), self._scratch[::-1], []

        def row(number: Real) -> int:
            return rows[number] if isinstance(number, Term) else self._constant(float(number))

        for term, (code, operands, details) in steps.items():
            spare += [
                rows[one]
                for one in dict.fromkeys(operands)
                if one in steps and last_read[one] is term and one not in self._blocks and not _is_part(one)
            ]
            if code == SOLVE:
                rows[term] = block = self._block(term)
                instructions += [
                    Instruction(ADD, block + rank, row(one), row(0.0), 0, needs[term])
                    for rank, one in enumerate(operands)
                ]
                is_exact = term.operation.results(*operands)[-1] in steps
                instructions.append(Instruction(SOLVE, block, block, is_exact, self.note(term), needs[term]))
                continue
            if _is_part(term):
                rows[term] = rows[operands[0]] + len(operands[0].operands) + term.operation.rank
                continue
            rows[term] = spare.pop() if spare else self._new_scratch()
            first, second, third, *_ = *map(row, operands), *details, 0, 0
            instructions.append(Instruction(code, rows[term], first, second, third, needs[term]))
        return Program(instructions, list(map(row, outputs)))

    def _steps(self, outputs: Sequence[Real]) -> dict[Term, tuple[int, tuple[Real, ...], tuple[int, ...]]]:
        """Each term's code, operands and whole numbers, in order. A product that is only added to is merged."""
        steps: dict[Term, tuple[int, tuple[Real, ...], tuple[int, ...]]] = {}

        def add(roots: Sequence[Real]) -> None:
            for term in in_order(roots, self.known):
                if term in steps:
                    continue
                if not term.is_leaf:
                    code = (
                        ADD + OPERATIONS.index(term.operation)
                        if term.operation in OPERATIONS
                        else SOLVE - _is_part(term)
                    )
                    steps[term] = code, term.operands, ()
                    continue
                code, operand, *details = self.fetch(term)
                add([operand])
                steps[term] = code, (operand,), tuple(details)

        add(outputs)
        reads = Counter([*outputs, *(operand for _, operands, _ in steps.values() for operand in operands)])
        for term, (code, operands, _) in list(steps.items()):
            for side, operand in enumerate(operands if code in (ADD, SUBTRACT) else ()):
                if operand in steps and operand.operation is np.multiply and reads[operand] == 1:
                    merged = PRODUCT_PLUS if code == ADD else LESS_PRODUCT if side else PRODUCT_LESS
                    steps[term] = merged, (*steps.pop(operand)[1], operands[1 - side]), ()
                    break
        return steps

    def _block(self, system: Term) -> int:
        """Rows of its own, for its operands, its results, and what the solver remembers of each lane."""
        if system not in self._blocks:
            self._blocks[system] = self.rows
            self.rows += len(system.operands) + system.operation.unknowns + 1 + remembered(system.operation)
        return self._blocks[system]

    def _new_scratch(self) -> int:
        self._scratch.append(self.rows)
        self.rows += 1
        return self.rows - 1

    def _constant(self, number: float) -> int:
        if number not in self.constants:
            self.constants[number] = self.rows
            self.rows += 1
        return self.constants[number]


def _is_part(term: Term) -> bool:
    return isinstance(term.operation, Part)
