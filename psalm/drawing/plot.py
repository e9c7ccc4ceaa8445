"""Pictures as SVG, PNG, PDF and animated GIF. No display is needed."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D
from PIL import Image

from psalm.drawing.arcs import PANEL_SHAPE, draw_loop
from psalm.drawing.canvas import draw_background, draw_linkage, set_view, untangle
from psalm.drawing.charts import Charts, charts_figure, draw_charts, draw_distances, trade_off_figure
from psalm.drawing.curves import draw_selection
from psalm.drawing.motion import Motion, motion_of, with_position
from psalm.drawing.mutawe import draw_spreads
from psalm.drawing.scene import Scene
from psalm.drawing.subject import Showable, Subject, subjects_of, trade_off
from psalm.drawing.topologies import draw_topologies
from psalm.errors import NoAnswerError, PsalmError
from psalm.fourbar.solve import FourBarResult, design_four_bar
from psalm.output.drives import shown_title
from psalm.output.text import printable
from psalm.spec.files import file_kind, replacing
from psalm.spec.model import Spec
from psalm.tolerance.mutawe import ShiftedSyntheses
from psalm.topology.enumeration import Topology

ENDINGS = (".svg", ".png", ".pdf", ".gif")

_FRAMES = 60
# With math parsing off, a $ in a name is just a $. The salt and the missing dates make a file repeatable.
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "psalm",
    "font.size": 9,
    "axes.formatter.useoffset": False,
}
_METADATA = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def plot(
    shown: Showable | Sequence[Showable] | ShiftedSyntheses | list[Topology],
    path: str | Path,
    *,
    at: float | None = None,
    arcs: bool = False,
    chart: str | Sequence[str] = (),
    against: str | None = None,
) -> list[str]:
    """Draw a spec, a result or a list of topologies. The file's ending picks the format. Returns any warnings.

    `at` is the input angle to draw, in degrees. `arcs` labels each loop's arcs and link axes.
    With `chart` or `against`, those formulas are charted in place of the linkage: by default the spec's measures,
    against the input. A list of designs shares such charts, and without them is drawn as a trade-off.
    """
    ending, formulas = file_kind(Path(path), ENDINGS), [chart] if isinstance(chart, str) else list(chart)
    is_chart = bool(formulas) or against is not None
    given: list[Any] = list(shown) if isinstance(shown, Sequence) else [shown]
    if isinstance(shown, ShiftedSyntheses) or all(isinstance(one, Topology) for one in given):
        if is_chart:
            raise PsalmError("only a design has a motion to chart: give a spec or a result.")
        with _style(), replacing(Path(path)) as draft:
            figure = draw_spreads(shown) if isinstance(shown, ShiftedSyntheses) else draw_topologies(given)
            _save(figure, draft, file_kind(Path(path), ENDINGS[:3]))
        return []
    with _style() as caught:
        if is_chart or len(given) > 1:
            if ending == ".gif" or arcs:
                raise PsalmError("a chart shows no linkage, so it can neither be a GIF nor have arcs.")
            if at is not None and not is_chart:
                raise PsalmError("a trade-off is of the whole motion, so it takes no input position.")
            found = _plot_charts(given, Path(path), ending, (formulas, against, at) if is_chart else None)
        else:
            found = _plot_linkage(given[0], Path(path), ending, at, arcs)
    lacking = any("missing from" in str(warning.message) for warning in caught)
    return [
        "matplotlib's font lacks some letters of the names: set font.family in matplotlibrc, or use the report"
    ] * lacking + found


def _plot_linkage(shown: Showable, path: Path, ending: str, at: float | None, arcs: bool) -> list[str]:
    if isinstance(shown, Spec) and shown.four_bar:
        shown = design_four_bar(shown)
    if ending == ".gif" and (arcs or at is not None):
        raise PsalmError("a GIF shows the whole motion, so it takes neither an input angle nor arcs. Use .svg or .png.")
    staged = _staged(shown, at)
    with replacing(path) as draft:
        if ending == ".gif" and staged:
            _animate(staged[0], draft)
        else:
            _save(_figure(shown, staged, arcs), draft, ending)
    return _warnings(staged[0].subject, staged[0].motion) if staged else []


def _plot_charts(
    given: list[Showable], path: Path, ending: str, asked: tuple[list[str], str | None, float | None] | None
) -> list[str]:
    """`asked` is what `Charts` takes, or None for the trade-off."""
    subjects = [subject for one in given for subject in subjects_of(one)[:1]]
    if len(subjects) < len(given):
        raise NoAnswerError("no four-bar was found, so there is nothing to chart.")
    designs = [Charts(subject, *asked) for subject in subjects] if asked else []
    figure = charts_figure(designs) if designs else trade_off_figure(subjects)
    untangle(figure)
    with replacing(path) as draft:
        _save(figure, draft, ending)
    if not designs:
        return [
            f"design {rank} breaks {one.name}: {one.finding}"
            for rank, result in enumerate(trade_off(subjects), start=1)
            for one in result.constraints
            if not one.met
        ]
    found = [note for one, design in zip(subjects, designs, strict=True) for note in _warnings(one, design.motion)]
    return found + [warning for design in designs for warning in design.warnings]


def _warnings(subject: Subject, motion: Motion) -> list[str]:
    return [*subject.notes, *motion.warnings]


def _save(figure: Figure, path: Path, ending: str) -> None:
    figure.savefig(path, format=ending[1:], dpi=130, metadata=_METADATA.get(ending), bbox_inches="tight")


def as_svg(shown: Showable) -> str:
    with _style(), io.StringIO() as text:
        _figure(shown, _staged(shown, None), False).savefig(text, format="svg", bbox_inches="tight")
        return text.getvalue()


@contextmanager
def _style() -> Iterator[list[warnings.WarningMessage]]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", message="Glyph .* missing")
        yield caught


def _staged(shown: Showable, at: float | None) -> tuple[Scene, int] | None:
    """The scene and the step to draw. A search for a four-bar may have found none."""
    subject = next(iter(subjects_of(shown)), None)
    if subject is None:
        return None
    motion = motion_of(subject.design)
    at = subject.first_target if at is None else at
    if at is None:
        return Scene(subject, motion), motion.clearest()
    motion, step = with_position(motion, at)
    return Scene(subject, motion), step


def _figure(shown: Showable, staged: tuple[Scene, int] | None, arcs: bool) -> Figure:
    figure = _drawn(shown, staged, arcs)
    untangle(figure)
    return figure


def _drawn(shown: Showable, staged: tuple[Scene, int] | None, arcs: bool) -> Figure:
    if isinstance(shown, FourBarResult) and not (arcs and staged):
        figure = Figure((11, 7.5), layout="constrained")
        draw_selection(figure, shown, *(staged or (None, 0)))
        figure.suptitle(printable(shown.source.title))
        return figure
    assert staged
    scene, step = staged
    spec, loops = scene.motion.design.spec, scene.motion.design.plan.loops
    if not arcs:
        has_own = spec.measures or (spec.synthesis and spec.synthesis.require)
        charts = Charts(scene.subject, at=float(scene.motion.inputs[step])) if has_own else None
        figure = _stage(scene, charts, distances=True)
        draw_linkage(figure.axes[0], scene, step)
        figure.axes[0].set_title(
            f"{shown_title(spec)}, at {spec.drive.text(float(f'{scene.motion.inputs[step]:.4g}'))}"
        )
        return figure
    if not loops:
        raise PsalmError("this linkage has no loop, so there are no arcs to label. Leave out --arcs.")
    columns, rows = min(loops, 2), math.ceil(loops / 2)
    figure = Figure((6 * columns, 6 / PANEL_SHAPE * rows), layout="constrained")
    for loop in range(loops):
        draw_loop(figure.add_subplot(rows, columns, loop + 1), scene, step, loop)
    return figure


def _stage(scene: Scene, charts: Charts | None = None, distances: bool = False) -> Figure:
    """A figure with all that does not move, and any distances from curves, charts and measures below that."""
    low, high = scene.box
    shape = min(max((high - low).imag / (high - low).real, 0.3), 1.5)
    width = 6.4 / max(shape, 1) ** 0.5
    figure = Figure((width + 1.4, width * shape + 0.9), layout="compressed")
    panels: list[tuple[float, Callable[[FigureBase], None]]] = []
    if distances and (curves := scene.subject.wanted_curves):
        panels.append((1.9 * len(curves), partial(draw_distances, subject=scene.subject)))
    if charts and charts.series:
        panels.append((2.5 * charts.rows, partial(draw_charts, designs=[charts])))
    if panels:
        heights = [figure.get_figheight(), *(height for height, _ in panels)]
        figure = Figure((width + 1.4, sum(heights)), layout="constrained")
        grid = figure.add_gridspec(len(heights), height_ratios=heights)
        axes = figure.add_subfigure(grid[0]).add_subplot()
        for row, (_, draw) in enumerate(panels, start=1):
            draw(figure.add_subfigure(grid[row]))
    else:
        axes = figure.add_subplot()
    if charts and (numbers := charts.numbers):
        figure.text(0.5, 0, numbers, ha="center", va="top", linespacing=1.5)
    set_view(axes, *scene.box, scene.motion.design.spec.units)
    draw_background(axes, scene)
    handles, names = axes.get_legend_handles_labels()
    handles += [Line2D([], [], color=body.colour, linewidth=4) for body in scene.drawn[1:]]
    names += [printable(body.link) for body in scene.drawn[1:]]
    legend = axes.legend(handles, ["-"] * len(names), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    # A legend would drop a name that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
    return figure


def _animate(scene: Scene, path: Path) -> None:
    motion, (first, last) = scene.motion, scene.motion.reached[0]
    turn = np.arange(_FRAMES) / _FRAMES
    shares = (
        (turn if scene.subject.direction > 0 else 1 - turn)
        if motion.turns_fully
        else (1 - np.cos(2 * np.pi * turn)) / 2
    )
    angles = motion.inputs[first] + shares * (motion.inputs[last] - motion.inputs[first])
    figure = _stage(scene)
    figure.set_dpi(90)
    axes, canvas = figure.axes[0], FigureCanvasAgg(figure)
    axes.set_title(shown_title(motion.design.spec))
    canvas.draw()  # type: ignore[no-untyped-call]
    background, frames = canvas.copy_from_bbox(figure.bbox), []  # type: ignore[no-untyped-call]
    for angle, following in zip(angles, np.roll(angles, -1), strict=True):
        canvas.restore_region(background)  # type: ignore[no-untyped-call]
        for artist in sorted(
            draw_linkage(
                axes, scene, int(np.argmin(np.abs(motion.inputs - angle))), None, 1 if following > angle else -1
            ),
            key=lambda artist: artist.get_zorder(),
        ):
            axes.draw_artist(artist)
            artist.remove()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))  # type: ignore[no-untyped-call]
    # One palette for all frames lets the file keep only what changes. A load may show in only some of them.
    palette = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames[::12]])).quantize(128)
    frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    frames[0].save(path, format="GIF", save_all=True, append_images=frames[1:], duration=50, loop=0)
