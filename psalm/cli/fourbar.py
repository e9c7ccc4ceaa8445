from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

import psalm
from psalm.cli.common import (
    FILE,
    check_output,
    json_option,
    report_option,
    show,
    show_json,
    spec_argument,
    tell,
    warn,
    warn_of_doubts,
)
from psalm.spec.files import write_text

if TYPE_CHECKING:
    from psalm.kinematics.design import Design


@click.command()
@spec_argument
@click.option("-o", "--output", type=FILE, metavar="OUT.yaml", help="Write the best linkage as an ordinary spec.")
@report_option
@click.option("--curves", type=FILE, metavar="CURVES.csv", help="Write the pivot curves of four or five poses.")
@click.option("--plot", type=FILE, metavar="PICTURE", help="Draw the curves, link lengths and transmission angle.")
@click.option(
    "--cognates", type=FILE, metavar="NAME.yaml", help="Write the two cognates, as NAME-1.yaml and NAME-2.yaml."
)
@click.option("--exact", is_flag=True, help="Never hand over to the optimizer.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="For the optimizer.")
@json_option
def fourbar(
    path: Path,
    output: Path | None,
    report: Path | None,
    curves: Path | None,
    plot: Path | None,
    cognates: Path | None,
    exact: bool,
    seed: int,
    as_json: bool,
) -> None:
    """Find the best four-bar through poses or for a function, or classify a given one."""
    from psalm.cli.progress import shown_progress
    from psalm.fourbar.solve import NoFourBarError
    from psalm.output.fourbar import fourbar_data, fourbar_text, search_text

    spec = psalm.load(path)
    said = warn_of_doubts(spec)
    cognate_paths = [cognates.with_stem(f"{cognates.stem}-{rank}") for rank in (1, 2)] if cognates else []
    for file in (output, curves, *cognate_paths):
        check_output(file, path)
    check_output(report, path, endings=[".html"])
    check_output(plot, path, endings=[".svg", ".png", ".pdf"])
    if spec.four_bar is None:
        _refuse_goals(spec)
        if output or report or curves or plot:
            raise psalm.PsalmError(f"{path} is a linkage already, with no 'four_bar' section. Only --cognates applies.")
        _classify(spec, cognate_paths, as_json)
        return
    if curves:
        _write_curves(spec, curves)
    try:
        with shown_progress() as progress:
            found = psalm.design_four_bar(spec, seed, exact=exact, progress=progress)
    except NoFourBarError as refusal:
        refusal.details = fourbar_data(refusal.found)
        if not as_json and (text := search_text(refusal.found)):
            show(text)
        if plot:
            _plot(refusal.found, plot)
        raise
    if output:
        found.save(output)
    if as_json:
        show_json(fourbar_data(found))
    else:
        show(fourbar_text(found))
    for note in found.notes:
        tell(f"note: {note}")
    warn(warning for warning in found.warnings if warning not in said)
    if output:
        tell(f"Wrote {output}")
    if plot:
        _plot(found, plot)
    if report:
        psalm.report(found, report)
        tell(f"Wrote {report}")
    _write_cognates(found.best.design, cognate_paths)


def _refuse_goals(spec: psalm.Spec) -> None:
    """A finished design is classified whatever its goals were. One that is still to be found is another command's."""
    is_open = not spec.has_linkage or any(
        spec.dimensions.slots[one].written.value is None for one in spec.dimensions.free
    )
    if spec.synthesis and is_open:
        asked = "a curve" if spec.synthesis.has_curve else "what 'synthesis' asks"
        raise spec.error(
            ("synthesis",),
            f"fourbar designs for the poses or the function of a 'four_bar' section, and not for {asked}",
            "Run 'psalm synthesize'." if spec.has_linkage else "Run 'psalm search --links 4'.",
        )


def _plot(found: psalm.FourBarResult, path: Path) -> None:
    psalm.plot(found, path)
    tell(f"Wrote {path}")


def _write_curves(spec: psalm.Spec, path: Path) -> None:
    from psalm.fourbar.curves import pivot_curves
    from psalm.output.fourbar import write_curves

    curves = pivot_curves(spec.four_bar) if spec.four_bar else None
    if curves is None:
        raise psalm.PsalmError("only four or five poses that turn have pivot curves. Leave out --curves.")
    write_curves(curves, spec.units, path)
    tell(f"Wrote {path}")


def _classify(spec: psalm.Spec, cognate_paths: list[Path], as_json: bool) -> None:
    from psalm.fourbar.classification import classify_design
    from psalm.kinematics.design import Design
    from psalm.output.fourbar import classification_data, classification_text

    design = Design.of(spec)
    classification = classify_design(design)
    _write_cognates(design, cognate_paths)
    if as_json:
        show_json(classification_data(classification))
    else:
        show(f"{spec.title}\n{classification_text(classification, spec.units)}")


def _write_cognates(design: Design, paths: list[Path]) -> None:
    from psalm.fourbar.classification import cognates

    for cognate, path in zip(cognates(design) if paths else [], paths, strict=True):
        write_text(path, cognate.text)
        tell(f"Wrote {path}")
