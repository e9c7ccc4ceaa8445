"""Pictures as SVG, PNG, PDF and animated GIF. No display is needed."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from psalm.drawing.arcs import PANEL_SHAPE, draw_loop
from psalm.drawing.canvas import draw_background, draw_linkage, set_view, untangle
from psalm.drawing.curves import draw_selection
from psalm.drawing.motion import motion_of, with_position
from psalm.drawing.mutawe import draw_spreads
from psalm.drawing.scene import Scene
from psalm.drawing.subject import Showable, subjects_of
from psalm.drawing.topologies import draw_topologies
from psalm.errors import PsalmError
from psalm.fourbar.solve import FourBarResult, design_four_bar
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
    shown: Showable | ShiftedSyntheses | list[Topology],
    path: str | Path,
    *,
    at: float | None = None,
    arcs: bool = False,
) -> list[str]:
    """Draw a spec, a result or a list of topologies. The file's ending picks the format. Returns any warnings.

    `at` is the input angle to draw, in degrees. `arcs` labels each loop's arcs and link axes.
    """
    ending = file_kind(Path(path), ENDINGS)
    if isinstance(shown, Spec) and shown.four_bar:
        shown = design_four_bar(shown)
    if isinstance(shown, ShiftedSyntheses | list):
        with _style(), replacing(Path(path)) as draft:
            figure = draw_topologies(shown) if isinstance(shown, list) else draw_spreads(shown)
            _save(figure, draft, file_kind(Path(path), ENDINGS[:3]))
        return []
    if ending == ".gif" and (arcs or at is not None):
        raise PsalmError("a GIF shows the whole motion, so it takes neither an input angle nor arcs. Use .svg or .png.")
    staged = _staged(shown, at)
    with _style() as caught, replacing(Path(path)) as draft:
        if ending == ".gif" and staged:
            _animate(staged[0], draft)
        else:
            _save(_figure(shown, staged, arcs), draft, ending)
    lacking = any("missing from" in str(warning.message) for warning in caught)
    found = [
        "matplotlib's font lacks some letters of the names: set font.family in matplotlibrc, or use the report"
    ] * lacking
    if staged:
        found += [*staged[0].subject.notes, *staged[0].motion.assembly.warnings(staged[0].motion.design.spec)]
    return found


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
        figure = _stage(scene)
        draw_linkage(figure.axes[0], scene, step)
        figure.axes[0].set_title(
            f"{printable(spec.title)}, at {spec.drive.text(float(f'{scene.motion.inputs[step]:.4g}'))}"
        )
        return figure
    columns, rows = min(loops, 2), math.ceil(loops / 2)
    figure = Figure((6 * columns, 6 / PANEL_SHAPE * rows), layout="constrained")
    for loop in range(loops):
        draw_loop(figure.add_subplot(rows, columns, loop + 1), scene, step, loop)
    return figure


def _stage(scene: Scene) -> Figure:
    """A figure with all that does not move."""
    low, high = scene.box
    shape = min(max((high - low).imag / (high - low).real, 0.3), 1.5)
    width = 6.4 / max(shape, 1) ** 0.5
    figure = Figure((width + 1.4, width * shape + 0.9), layout="compressed")
    axes = figure.add_subplot()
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
    motion, (first, last) = scene.motion, scene.motion.ranges[0]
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
    axes.set_title(printable(motion.design.spec.title))
    canvas.draw()  # type: ignore[no-untyped-call]
    background, frames = canvas.copy_from_bbox(figure.bbox), []  # type: ignore[no-untyped-call]
    for angle in angles:
        canvas.restore_region(background)  # type: ignore[no-untyped-call]
        for artist in sorted(
            draw_linkage(axes, scene, int(np.argmin(np.abs(motion.inputs - angle)))),
            key=lambda artist: artist.get_zorder(),
        ):
            axes.draw_artist(artist)
            artist.remove()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))  # type: ignore[no-untyped-call]
    # One palette for all frames lets the file keep only what changes.
    palette = frames[0].quantize(128)
    frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    frames[0].save(path, format="GIF", save_all=True, append_images=frames[1:], duration=50, loop=0)
