"""Draw one formula against another, and the trade-off between two objectives."""

import math
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from psalm.algebra.reals import Floats
from psalm.drawing.canvas import PATH, WANTED, write
from psalm.drawing.motion import motion_of, with_position
from psalm.drawing.series import Sampler, Series
from psalm.drawing.subject import Subject, trade_off
from psalm.errors import PsalmError
from psalm.output.drives import shown_title
from psalm.output.text import amount, heading, printable, shown_heading
from psalm.spec.model import Spec

_LINE = "#2f6fb3"


class Charts:
    """Formulas along one design's motion: by default its own measures. `at` is an input to mark."""

    def __init__(
        self, subject: Subject, formulas: Sequence[str] = (), against: str | None = None, at: float | None = None
    ) -> None:
        self.spec, self.motion, self.is_marked = subject.design.spec, motion_of(subject.design), at is not None
        marked, step = (self.motion, 0) if at is None else with_position(self.motion, at)
        # The mark comes last, apart from the line, since it may lie outside the motion.
        self.sampler = Sampler(subject.design, np.append(self.motion.inputs, marked.inputs[step]))
        self.series = [self.sampler.formula(text) for text in formulas] or self.sampler.own()
        self.across = self.sampler.formula("input" if against is None else against)

    @property
    def numbers(self) -> str:
        """The measures that are single numbers, as lines of text."""
        meter = self.sampler.meter
        named = (one for one in meter.named(np.empty(0)) if not np.ndim(one.values))
        return "\n".join(
            printable(f"{name} = {amount(self.spec, float(meter.settled(name, value)), unit)}")
            for name, unit, value in named
        )

    @property
    def warnings(self) -> list[str]:
        assembled = self.motion.state.assembled
        return [
            f"'{one.name}' has no value, or no bound, over part of the motion"
            for one in (self.across, *self.series)
            if not np.isfinite(one.values[:-1][assembled]).all()
        ]

    @property
    def rows(self) -> int:
        return math.ceil(len(self.series) / 2)


def draw_charts(figure: FigureBase, designs: Sequence[Charts]) -> None:
    """A panel for each formula, with a line for each design."""
    first = designs[0]
    for rank, series in enumerate(first.series):
        axes = figure.add_subplot(first.rows, min(len(first.series), 2), rank + 1)
        _label(axes, heading(first.across.name, first.across.unit), heading(series.name, series.unit))
        for index, design in enumerate(designs):
            colour, across, up = f"C{index}" if designs[1:] else _LINE, design.across, design.series[rank]
            axes.plot(_line(across), _line(up), color=colour, label="-")
            if design.is_marked:
                axes.plot(across.values[-1], up.values[-1], "o", color=colour, markersize=5)
            for draw, limits in ((axes.axhline, up.limits), (axes.axvline, across.limits)):
                for limit in limits:
                    draw(limit, color=WANTED, linestyle="--", linewidth=0.9)
        ups = np.concatenate([[*design.series[rank].values, *design.series[rank].limits] for design in designs])
        axes.set(xlim=first.across.view, ylim=series.view or _level_view(ups))
        if designs[1:] and not rank:
            # Named afterwards, since a legend would drop a name that starts with an underscore.
            names = _names([design.spec for design in designs])
            for text, name in zip(axes.legend(frameon=False).get_texts(), names, strict=True):
                text.set_text(name)


def draw_distances(figure: FigureBase, subject: Subject) -> None:
    """A panel for each wanted curve."""
    curves, units = subject.wanted_curves, subject.design.spec.units
    for rank, curve in enumerate(curves):
        axes = figure.add_subplot(len(curves), 1, rank + 1)
        _label(axes, heading("Along the curve", units), heading(f"Distance of {curve.point}", units))
        axes.plot(curve.along, curve.distances, color=_LINE)
        axes.plot(curve.along, curve.allowed, color=WANTED, linestyle="--", linewidth=0.9)
        axes.set(xlim=(0, curve.along[-1]), ylim=(0, None))


def charts_figure(designs: Sequence[Charts]) -> Figure:
    first = designs[0]
    if not first.series:
        raise PsalmError("the spec has no measure that changes along the motion. Say what to chart, with --chart.")
    headings = [[(one.name, one.unit) for one in (design.across, *design.series)] for design in designs]
    if any(other != headings[0] for other in headings):
        raise PsalmError("these designs differ in their measures or units, so they cannot share a chart.")
    figure = Figure((10, 3.4 * first.rows) if first.series[1:] else (6.4, 4.2), layout="constrained")
    draw_charts(figure, designs)
    figure.suptitle(shown_title(first.spec))
    return figure


def trade_off_figure(subjects: Sequence[Subject]) -> Figure:
    results = trade_off(subjects)
    if not results:
        raise PsalmError(
            "several designs are drawn as a trade-off, which needs the same two objectives in each. "
            "Compare a formula with --chart, or the designs with 'psalm report'."
        )
    figure = Figure((6.4, 4.4), layout="constrained")
    axes = figure.add_subplot(title=printable(results[0].spec.title))
    spec = results[0].spec
    _label(
        axes, *(f"{shown_heading(spec, one.formula, one.unit)}, to {one.sense}" for one in results[0].objectives[::-1])
    )
    axes.margins(0.2, 0.1)
    for result, name in zip(results, _names([one.spec for one in results]), strict=True):
        up, across = (one.value * spec.shown(one.unit)[0] for one in result.objectives)
        colour = _LINE if result.feasible else WANTED
        axes.plot(across, up, "o", color=colour, markerfacecolor=colour if result.feasible else "white")
        if math.isfinite(up + across):
            write(axes, name + " (broken)" * (not result.feasible), complex(across, up), 0.7 + 0.7j, color=PATH)
    return figure


def _names(specs: Sequence[Spec]) -> list[str]:
    """Designs fresh from synthesis all bear their spec's name, so those are numbered."""
    files = [printable(Path(spec.document.name).name) for spec in specs]
    return files if len(set(files)) == len(files) else [str(rank + 1) for rank in range(len(files))]


def _line(series: Series) -> Floats:
    """Broken where it leaps from one infinity to the other."""
    values = series.values[:-1].copy()
    if view := series.view:
        sides = (values > view[1]).astype(int) - (values < view[0])
        values[1:][sides[1:] * sides[:-1] < 0] = np.nan
    return values


def _level_view(values: Floats) -> tuple[float, float] | None:
    """For a line that is level but for rounding, which matplotlib would blow up to fill the chart."""
    finite = values[np.isfinite(values)]
    if not len(finite) or np.ptp(finite) >= 1e-12 * abs(finite[0]):
        return None
    return finite[0] - 0.1 * abs(finite[0]), finite[0] + 0.1 * abs(finite[0])


def _label(axes: Axes, across: str, up: str) -> None:
    axes.set(xlabel=textwrap.fill(printable(across), 50), ylabel=textwrap.fill(printable(up), 48))
    axes.grid(color="#e8eaed", linewidth=0.6)
