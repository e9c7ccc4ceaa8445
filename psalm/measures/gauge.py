"""Measure terms on a design with NumPy. Whatever an open loop leaves undetermined is NaN."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from psalm.algebra import terms
from psalm.algebra.reals import Floats, Real
from psalm.algebra.terms import Term
from psalm.kinematics import scan
from psalm.kinematics.design import Design
from psalm.kinematics.state import State
from psalm.kinematics.travel import unwrap
from psalm.measures.model import SMOOTH
from psalm.measures.reductions import motions_of

_CHUNK, _MOST_NUMBERS = 4096, 20_000_000
_BLIND = 4e-4
"""In half-widths of a change point at which pins meet: how far to stand back from it."""
_NODES = (np.arange(2048)[:, None] + 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)).ravel() / 2048
"""Gauss's two-point rule on each of many panels, as fractions of a window."""
_ROUGH, _MOST_ROUGH, _FINER = 0.01, 32, 128
"""The second difference, over the greatest sample, that makes a panel rough; how many get more samples; how many."""
_POLE = 1e5
"""A peak this many times nearly every sample has no top."""


class Gauge:
    """`motion` is the range that formulas speak of, if it is not the spec's `input`."""

    def __init__(self, design: Design, motion: tuple[float, float] | None = None) -> None:
        self.design, self.motion = design, motion or (design.spec.drive.start, design.spec.drive.stop)
        self.peak_inputs: dict[Term, float] = {}
        self._reduced: dict[Term, float] = {}
        self._angles: dict[Term, tuple[Floats, Floats]] = {}
        self._others = {design.spec.motion: self}

    def during(self, motion: str | None) -> "Gauge":
        if motion not in self._others:
            self._others[motion] = Gauge(self.design.during(motion))
            self._others[motion].peak_inputs = self.peak_inputs
        return self._others[motion]

    def of(self, numbers: Sequence[Real]) -> "Gauge":
        """The gauge for the motion along which these vary."""
        motions = motions_of(numbers) if self.design.spec.motions else []
        return self.during(motions[0]) if motions else self

    def value(self, number: Real) -> float:
        """Of a number that does not vary."""
        return float(terms.run([number], self._constant)[0])

    def along(self, numbers: Sequence[Real], inputs: Floats) -> Floats:
        """Shape (numbers, inputs)."""
        table = np.empty((len(numbers), len(inputs)))
        count = terms.most_held(numbers, bool(self.design.course(inputs).changes)) if len(inputs) > 256 else 0
        size = max(min(_CHUNK, _MOST_NUMBERS // (count + 1)), 256)
        for first in range(0, len(inputs), size):
            chunk = slice(first, first + size)
            for row, values in zip(table, self._at(numbers, inputs[chunk]), strict=True):
                row[chunk] = values
        return table

    def greatest(self, numbers: Sequence[Real], start: float, stop: float) -> tuple[Floats, Floats]:
        """Each number's greatest value between two inputs, and where it has it."""
        return scan.maxima(partial(self.along, numbers), min(start, stop), max(start, stop))

    def _at(self, numbers: Sequence[Real], inputs: Floats) -> list[Real]:
        state, known = self.design.at(inputs), dict[Term, Real]()
        if bridges := state.bridges:
            for change in (bridge.change for bridge in bridges if bridge.change.blind):
                offsets = state.course.offsets(change, inputs)
                inputs = (
                    inputs
                    + np.where(np.abs(offsets) < _BLIND, np.copysign(_BLIND, offsets) - offsets, 0) * change.width
                )
            state = self.design.at(inputs)
            rates = [
                term
                for term in terms.in_order(numbers)
                if not term.is_leaf and any(one is SMOOTH for one in term.operands)
            ]
            table = np.array(np.broadcast_arrays(inputs, *terms.run(rates, self._supplier(state))))[1:]
            for _, chosen, nodes, weights in bridges if rates else ():
                beside = terms.run(rates, self._supplier(self.design.at(nodes.ravel())))
                table[:, chosen] = [(weights * values.reshape(nodes.shape)).sum(axis=1) for values in beside]
            known = dict(zip(rates, table, strict=True))
        assembled = state.assembled
        return [
            np.where(assembled, values, np.nan) if terms.varies(number) else values
            for number, values in zip(numbers, terms.run(numbers, self._supplier(state), known or None), strict=True)
        ]

    def _supplier(self, state: State) -> Callable[[Term], Real]:
        def supply(term: Term) -> Real:
            kind, (closures, guesses) = term.operation, state.branch
            if kind in ("regular", "smooth"):
                margins = state.margins if kind == "smooth" else np.minimum(state.margins, state.own_margins)
                return np.where((margins > self.design.tolerance).all(axis=0), 1.0, np.nan)
            if kind == "unwrapped":
                return self._unwrapped(term.operands[0], state.inputs)
            if kind in ("closure", "guess"):
                return (
                    closures[term.operands[0]] * np.float64(1)
                    if kind == "closure"
                    else guesses[term.operands[1]][term.operands[2]]
                )
            return state.inputs if kind == "input" else self._constant(term)

        return supply

    def _constant(self, term: Term) -> np.float64:
        if term.operation in ("slot", "closure"):
            return np.float64(
                (self.design.values if term.operation == "slot" else self.design.closures)[term.operands[0]]
            )
        if term.operation == "branch":
            return np.float64(1)
        if term.operation in ("start", "stop"):
            return np.float64(self.during(term.operands[0]).motion[term.operation == "stop"])
        if term not in self._reduced:
            self._reduced[term] = self.of(term.operands[2:])._reduce(term)
        return np.float64(self._reduced[term])

    def _reduce(self, term: Term) -> float:
        """A series that has no value over part of the window has no peak or mean there."""
        (start, stop), series = map(self.value, term.operands[:2]), term.operands[2:]
        if not np.isfinite(start + stop):
            return np.nan
        if term.operation == "at":
            return float(self.along(series, np.array([start]))[0, 0])
        samples = self.along(series, start + (stop - start) * _NODES)
        if np.isnan(samples).any():
            return np.nan
        usual, highest = np.quantile(np.abs(samples), 0.99, axis=1), np.abs(samples).max()
        if term.operation != "peak":
            samples = self._mended(series[0], samples[0], start, stop)
        if term.operation == "crest":
            return float(np.cumsum(samples - samples.mean()).max() / samples.size)
        if term.operation == "mean":
            # The samples on the two sides of a pole would add up to any number at all.
            sizes = self.greatest([abs(series[0])], start, stop)[0] if highest > 10 * usual[0] else [0.0]
            return np.nan if _is_pole(sizes[0], highest, usual[0]) else float(samples.mean())
        values, inputs = self.greatest(series, start, stop)
        best = int(np.argmax(np.nan_to_num(values, nan=-np.inf)))
        self.peak_inputs[term] = float(inputs[best])
        return np.inf if _is_pole(values[best], samples[best].max(), usual[best]) else float(values[best])

    def _mended(self, number: Real, samples: Floats, start: float, stop: float) -> Floats:
        """Where a series steps or spikes, as under a brief load, each sample becomes the mean of half its panel."""
        halves = samples.reshape(-1, 2).copy()
        bends = np.convolve(np.abs(np.diff(samples, 2)), np.ones(3)).reshape(-1, 2).max(axis=1)
        rough = np.argsort(-bends)[: min(_MOST_ROUGH, np.count_nonzero(bends > _ROUGH * np.abs(samples).max()))]
        shares = (rough[:, None] + (np.arange(_FINER) + 0.5) / _FINER) / len(halves)
        finer = self.along([number], start + (stop - start) * shares.ravel()).reshape(-1, 2, _FINER // 2).mean(axis=2)
        halves[rough] = np.where(np.isnan(finer), halves[rough], finer)
        return halves.ravel()

    def _unwrapped(self, angle: Term, inputs: Floats) -> Floats:
        """Near enough to the continuous angle to tell its whole turns. Each period repeats the first."""
        (start, stop), period = self.motion, self.design.period
        way = 1 if stop >= start else -1
        if angle not in self._angles:
            grid = scan.grid(0, abs(stop - start) if period == np.inf else period)
            path = unwrap(self.along([angle], start + way * grid)[0])
            known = ~np.isnan(path)
            self._angles[angle] = (grid[known], path[known]) if known.any() else (grid[:1], np.zeros(1))
        (grid, path), gone = self._angles[angle], way * (inputs - start)
        turns, rest = (0, gone) if period == np.inf else np.divmod(gone, period)
        return np.asarray(np.interp(rest, grid, path) + turns * 360 * np.round((path[-1] - path[0]) / 360))


def _is_pole(peak: float, highest_sample: float, usual: float) -> bool:
    return bool(0 < _POLE * usual < peak and peak > 100 * highest_sample)
