"""Terms as flat programs for the kernel's interpreter.

An instruction works on rows of the lanes' memory. The plan's own registers are rows too, so a position costs nothing.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from psalm.algebra.reals import Real
from psalm.algebra.terms import OPERATIONS, Term, in_order

(
    PRODUCT_PLUS, PRODUCT_LESS, LESS_PRODUCT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MAXIMUM, MINIMUM, SQRT, AT_LEAST, WHERE,
    SIN, COS, ARCTAN2, EXP, LOG, FLOOR,
    LOAD, RECALL, STORE, UNWRAP,
) = range(len(OPERATIONS) + 7)  # fmt: skip
"""Three codes that take in a product, the terms' operations in their order, and four that reach outside the lanes."""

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
    it reads, and two whole numbers.
    """

    def __init__(
        self, known: Mapping[Term, int], rows: int, fetch: Callable[[Term], tuple[int, Real, int, int]]
    ) -> None:
        self.known, self.rows, self.fetch = known, rows, fetch
        self.constants: dict[float, int] = {}
        self._scratch: list[int] = []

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
            spare += [rows[one] for one in dict.fromkeys(operands) if one in steps and last_read[one] is term]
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
                    steps[term] = ADD + OPERATIONS.index(term.operation), term.operands, ()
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

    def _new_scratch(self) -> int:
        self._scratch.append(self.rows)
        self.rows += 1
        return self.rows - 1

    def _constant(self, number: float) -> int:
        if number not in self.constants:
            self.constants[number] = self.rows
            self.rows += 1
        return self.constants[number]
