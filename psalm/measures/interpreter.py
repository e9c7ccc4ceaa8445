"""The compiled interpreter of programs. One compilation serves every formula."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from psalm.algebra.reals import Floats
from psalm.kinematics.compiling import inner, part
from psalm.kinematics.kernel import WIDTH, Records
from psalm.measures import program
from psalm.measures.notes import ADDRESS, ANGLES, FIRST, REPEATS, SAMPLES, SCAN, STEP
from psalm.measures.program import ARCTAN2, COS, EXP, FLOOR, LOAD, LOG, SIN, SOLVE, STORE, UNWRAP

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_ZEROS, _ONES = (ir.Constant(_VECTOR, [number] * WIDTH) for number in (0.0, 1.0))
_FUSED = ("contract",)


def _root(code: Any, x: Any, _y: Any, _z: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return code.call(cgutils.get_or_insert_function(code.module, kind, f"llvm.sqrt.v{WIDTH}f64"), [x])


_ARITHMETIC: dict[int, Callable[[Any, Any, Any, Any], Any]] = {
    program.ADD: lambda code, x, y, _: code.fadd(x, y),
    program.SUBTRACT: lambda code, x, y, _: code.fsub(x, y),
    program.MULTIPLY: lambda code, x, y, _: code.fmul(x, y),
    program.DIVIDE: lambda code, x, y, _: code.fdiv(x, y),
    program.MAXIMUM: lambda code, x, y, _: code.select(code.fcmp_ordered("<", x, y), y, x),
    program.MINIMUM: lambda code, x, y, _: code.select(code.fcmp_ordered(">", x, y), y, x),
    program.SQRT: _root,
    program.AT_LEAST: lambda code, x, y, _: code.select(code.fcmp_ordered(">=", x, y), _ONES, _ZEROS),
    program.WHERE: lambda code, x, y, z: code.select(code.fcmp_unordered("!=", x, _ZEROS), y, z),
    program.PRODUCT_PLUS: lambda code, x, y, z: code.fadd(code.fmul(x, y, flags=_FUSED), z, flags=_FUSED),
    program.PRODUCT_LESS: lambda code, x, y, z: code.fsub(code.fmul(x, y, flags=_FUSED), z, flags=_FUSED),
    program.LESS_PRODUCT: lambda code, x, y, z: code.fsub(z, code.fmul(x, y, flags=_FUSED), flags=_FUSED),
}


def _arithmetic(_: Any, memory: Any, operation: Any, rows: Any, start: Any, stop: Any) -> Any:
    """Run one arithmetic instruction on whole vectors of lanes.

    Left to itself, LLVM wraps each of these short loops in checks that double both its time and the first compile.
    """

    def generate(context: Any, code: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, code, arguments[0])
        width = cgutils.unpack_tuple(code, array.shape)[1]
        starts = [code.gep(array.data, [code.mul(row, width)]) for row in cgutils.unpack_tuple(code, arguments[2])]
        done = code.append_basic_block()
        switch = code.switch(arguments[1], done)
        for number, formula in _ARITHMETIC.items():
            code.position_at_end(block := code.append_basic_block())
            switch.add_case(number, block)
            with cgutils.for_range_slice(code, arguments[3], arguments[4], width.type(WIDTH)) as (lane, _):
                output, *operands = (code.bitcast(code.gep(row, [lane]), _VECTOR.as_pointer()) for row in starts)
                code.store(formula(code, *(code.load(operand, align=8) for operand in operands)), output, align=8)
            code.branch(done)
        code.position_at_end(done)
        return context.get_dummy_value()

    return numba.void(memory, numba.int64, numba.types.UniTuple(numba.int64, 4), numba.int64, numba.int64), generate


def _solving(_: Any, address: Any, memory: Any, notes: Any, candidate: Any, details: Any) -> Any:
    """Call the solver of higher groups by its address, so that it is compiled only for a linkage that has one."""

    def generate(context: Any, code: Any, signature: Any, arguments: Any) -> Any:
        arrays = [context.make_array(signature.args[rank])(context, code, arguments[rank]) for rank in (1, 2, 3)]
        width = cgutils.unpack_tuple(code, arrays[0].shape)[1]
        given = [arrays[0].data, width, arrays[1].data, arrays[2].data, *cgutils.unpack_tuple(code, arguments[4])]
        code.call(
            code.inttoptr(arguments[0], ir.FunctionType(ir.VoidType(), [one.type for one in given]).as_pointer()), given
        )
        return context.get_dummy_value()

    return numba.void(numba.int64, memory, notes, candidate, numba.types.UniTuple(numba.int64, 5)), generate


_vectorized, _solve = intrinsic(_arithmetic), intrinsic(_solving)


@inner
def run_program(
    instructions: Records,
    wanted: int,
    memory: Floats,
    start: int,
    stop: int,
    candidate: Floats,
    reductions: Floats,
    notes: Floats,
    scan: int,
) -> None:
    """Run the instructions that the `wanted` groups use, on the lanes from `start` up to `stop`.

    If those lanes sample a whole motion, `scan` has the bits of the `notes` that they fill for other lanes.
    """
    for one in instructions:
        if not one.users & wanted:
            continue
        code = one.code
        if code < SIN:
            _vectorized(memory, code, (one.output, one.first, one.second, one.third), start, stop)
            continue
        output, first = memory[one.output], memory[one.first]
        if code == STORE:
            candidate[one.second] = first[start]
        elif code == UNWRAP:
            _unwrap(first, memory[one.second], notes[one.third], start, stop, scan, output)
        elif code == SOLVE:
            _solve(
                int(notes[one.third, ADDRESS]),
                memory,
                notes[one.third],
                candidate,
                (one.first, one.second, start, stop, scan),
            )
        elif code >= LOAD:
            value = candidate[one.second] if code == LOAD else reductions[one.second]
            for lane in range(start, stop):
                output[lane] = value
        else:
            # Many operands are the same on every lane, and these functions are slow.
            x = y = value = math.nan
            for lane in range(start, stop):
                if first[lane] != x or code == ARCTAN2:
                    x, y = first[lane], memory[one.second, lane]
                    value = _function(code, x, y)
                output[lane] = value


@part
def _function(code: int, x: float, y: float) -> float:
    if code == SIN:
        return math.sin(x)
    if code == COS:
        return math.cos(x)
    if code == EXP:
        return math.exp(x)
    if code == LOG:
        return math.log(x)
    return float(np.floor(x)) if code == FLOOR else math.atan2(x, y)


@part
def _unwrap(raw: Floats, inputs: Floats, noted: Floats, start: int, stop: int, scan: int, output: Floats) -> None:
    """An angle's continuous value at the nearest sample of the motion."""
    if scan & int(noted[SCAN]):
        noted[SAMPLES], noted[FIRST], noted[STEP], angle = stop, inputs[0], inputs[1] - inputs[0], 0.0
        for lane in range(stop):
            angle = raw[lane] + 360.0 * np.rint((angle - raw[lane]) / 360.0) if lane else raw[lane]
            output[lane] = noted[ANGLES + lane] = angle
        return
    steps = max(int(noted[SAMPLES]) - 1, 1)
    for lane in range(start, stop):
        place = (inputs[lane] - noted[FIRST]) / noted[STEP] + 0.5
        turns = np.floor(place / steps) if noted[REPEATS] else 0.0
        place -= turns * steps
        nearest = noted[ANGLES + (int(min(place, steps)) if place > 0.0 else 0)]
        output[lane] = nearest + turns * (noted[ANGLES + steps] - noted[ANGLES])
