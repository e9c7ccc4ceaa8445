"""The commands that ask whether a linkage will work when it is made and run."""

from pathlib import Path
from typing import Any

import click

import psalm
from psalm.cli.common import (
    FILE,
    check_output,
    json_option,
    motion_option,
    output_option,
    report_option,
    show,
    show_json,
    spec_argument,
    tell,
    warn,
)
from psalm.output.text import Table, paragraphs


def _present(
    spec: "psalm.Spec",
    tables: list[Table],
    data: dict[str, object],
    as_json: bool,
    warnings: list[str],
    *written: Path | None,
) -> None:
    from psalm.output.drives import motion_data, title_text

    if as_json:
        show_json(data | motion_data(spec))
    else:
        show(paragraphs(title_text(spec), *map(str, tables)))
    warn(warnings)
    for path in filter(None, written):
        tell(f"Wrote {path}")


@click.command()
@spec_argument
@click.option("--point", "points", multiple=True, metavar="NAME", help="An output to study. It may be repeated.")
@click.option("--link", "links", multiple=True, metavar="NAME", help="A link whose angle is an output.")
@click.option("--builds", type=click.IntRange(0, 10**8), default=0, metavar="N", help="Run a Monte Carlo of N builds.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="For the Monte Carlo.")
@click.option("--distribution", type=click.Choice(["normal", "uniform"]), default="normal", show_default=True)
@click.option("--allow", type=float, metavar="ERROR", help="Propose the widest tolerances that keep within this.")
@click.option("--rss", is_flag=True, help="Propose them for a root sum of squares, not the worst case.")
@output_option("OUT.yaml", "Write the spec with the proposed tolerances.")
@click.option("--plot", type=FILE, metavar="PICTURE", help="For poses, draw the spread of the moving pivots.")
@report_option
@motion_option
@json_option
def tolerance(
    path: Path,
    allow: float | None,
    rss: bool,
    output: Path | None,
    plot: Path | None,
    report: Path | None,
    motion: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Find what tolerances and clearances do to the motion, or propose tolerances."""
    from psalm.cli.progress import shown_progress
    from psalm.output import tolerance as shown

    spec = psalm.load(path).during(motion)
    check_output(output, path)
    check_output(plot, path, endings=[".svg", ".png", ".pdf"])
    check_output(report, path, endings=[".html"])
    if (rss or output) and allow is None:
        raise click.UsageError("--rss and -o go with --allow.")
    if spec.four_bar and (allow is not None or report or options["builds"] or options["points"] or options["links"]):
        raise click.UsageError("these options need a linkage. Make one from the poses with 'psalm fourbar -o' first.")
    if plot and not spec.four_bar:
        raise click.UsageError("--plot is for a spec of poses. For a linkage's bands, use --report.")
    if spec.four_bar:
        spreads = psalm.shifted_syntheses(spec)
        if plot:
            psalm.plot(spreads, plot)
        _present(spec, shown.mutawe_tables(spreads), shown.mutawe_data(spreads), as_json, [], plot)
        return
    if allow is not None:
        if len(options["points"] + options["links"]) > 1:
            raise click.UsageError("--allow is for one output: give one --point or one --link.")
        point, link = (next(iter(options[key]), None) for key in ("points", "links"))
        spec = psalm.propose_tolerances(spec, allow, point=point, link=link, rss=rss)
    with shown_progress():
        study = psalm.analyze_tolerances(spec, **options)
    if output:
        psalm.save(spec, output)
    if report:
        psalm.report(study, report)
    tolerances = {slot.name: slot.written.tol for slot in spec.dimensions.slots if slot.written.tol}
    _present(
        spec,
        shown.tolerance_tables(study),
        shown.tolerance_data(study) | {"tolerances": tolerances},
        as_json,
        study.warnings,
        output,
        report,
    )


@click.command()
@spec_argument
@output_option("TABLE.csv", "Write every force at every step as CSV.")
@motion_option
@json_option
def forces(path: Path, output: Path | None, motion: str | None, as_json: bool) -> None:
    """Find the input torque, the joint forces and the shaking force."""
    from psalm.output import dynamics

    spec = psalm.load(path).during(motion)
    check_output(output, path, endings=[".csv"])
    found = psalm.forces(spec)
    if output:
        dynamics.write_forces(found, output)
    _present(spec, dynamics.forces_tables(found), dynamics.forces_data(found), as_json, found.warnings, output)


@click.command()
@spec_argument
@output_option("OUT.yaml", "Write the spec with its counterweights.")
@motion_option
@json_option
def balance(path: Path, output: Path | None, motion: str | None, as_json: bool) -> None:
    """Find the lightest counterweights that cancel the shaking force."""
    from psalm.output import dynamics

    spec = psalm.load(path).during(motion)
    check_output(output, path)
    found = psalm.balance(spec)
    if output:
        found.save(output)
    _present(spec, dynamics.balance_tables(found), dynamics.balance_data(found), as_json, found.warnings, output)


@click.command()
@spec_argument
@click.option("--link", metavar="NAME", help="[default: the first with a section and a pin at each end]")
@click.option("--top", type=float, metavar="RPM", help="The end of the sweep.  [default: past the first frequency]")
@output_option("SWEEP.csv", "Write the sweep over speed as CSV.")
@motion_option
@json_option
def vibration(
    path: Path, link: str | None, top: float | None, output: Path | None, motion: str | None, as_json: bool
) -> None:
    """Find a link's frequencies, deflection, and critical and unstable speeds."""
    from psalm.output import dynamics

    spec = psalm.load(path).during(motion)
    check_output(output, path, endings=[".csv"])
    found = psalm.vibration(spec, link, top_rpm=top)
    if output:
        dynamics.write_sweep(found, output)
    _present(spec, dynamics.vibration_tables(found), dynamics.vibration_data(found), as_json, found.warnings, output)
